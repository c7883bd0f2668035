package demand

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"example.org/flowbed/topology"
)

// download is one flow over a fast link and then a link of this shape.
func download(neck topology.Direction) *topology.Plan {
	access := topology.Direction{Shape: topology.Shape{Rate: 10e9}}
	return &topology.Plan{
		Nodes: make([]topology.Node, 3),
		Links: []topology.Link{
			{Ends: [2]int{0, 1}, Shaped: true, Ways: [2]topology.Direction{access, access}},
			{Ends: [2]int{1, 2}, Shaped: true, Ways: [2]topology.Direction{neck, neck}},
		},
		Flows: []topology.Flow{{From: 0, To: 2, PacketSize: topology.MTU}},
	}
}

func TestTheNarrowestLinkSetsTheTraffic(t *testing.T) {
	slow := topology.Shape{Rate: 1.2e6, Delay: 50 * time.Millisecond, Queue: topology.Queue{Packets: 12}}
	assert.Equal(t, Traffic{Rate: 1.2e6, Frames: leastFrames, Held: 22}, Of(download(topology.Direction{Shape: slow})))
}

func TestALaterShapeCounts(t *testing.T) {
	neck := topology.Direction{
		Shape:   topology.Shape{Rate: 1e6, Delay: time.Second},
		Changes: []topology.Change{{At: time.Second, Shape: topology.Shape{Rate: 1e9, Delay: 5 * time.Millisecond, Jitter: time.Millisecond}}},
	}
	assert.Equal(t, Peak{Rate: 1e9, Delay: time.Second, LeastDelay: 4 * time.Millisecond}, PeakOf(neck))
	assert.Equal(t, Traffic{Rate: 1e9, Frames: mostFrames, Held: mostFrames}, Of(download(neck)))
}

func TestAWholeWindowCanWait(t *testing.T) {
	plan := download(topology.Direction{Shape: topology.Shape{Rate: 1e6}})
	plan.Flows[0].Window = 5000
	assert.GreaterOrEqual(t, Of(plan).Frames, 5000)
}
