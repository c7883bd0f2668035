package tc

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"example.org/flowbed/measure"
	"example.org/flowbed/topology"
)

func TestAQueueLastsAsLongAsThePacketsThatCrossedIt(t *testing.T) {
	for name, c := range map[string]struct {
		queue          topology.Queue
		packets, bytes int64
		lasts          time.Duration
	}{
		"small packets":    {topology.Queue{Packets: 10}, 100, 50_000, 20 * time.Millisecond},
		"no packets":       {topology.Queue{Packets: 10}, 0, 0, 60 * time.Millisecond},
		"a limit in bytes": {topology.Queue{Bytes: 10_000}, 100, 50_000, 40 * time.Millisecond},
	} {
		link := topology.Link{Shaped: true}
		link.Ways[topology.Forward].Shape = topology.Shape{Rate: 2e6, Queue: c.queue}
		o := measure.LinkOutcome{Link: measure.Link{DeliveredPackets: &c.packets, DeliveredBytes: &c.bytes}, Timing: make([]measure.Timing, 1)}
		describe(&o, &link, topology.Forward, pathScales{})
		assert.Equal(t, c.lasts, o.Timing[0].QueueTime, name)
	}
}
