package nodes

import (
	"time"

	"example.org/flowbed/topology"
)

const (
	firstSendBuffer topology.Bytes = 128 << 10
	leastBuffer     topology.Bytes = 16 << 20
	largestBuffer   topology.Bytes = 1 << 30 // TCP's own largest window

	// unlimited stands for the rate of a link that has none.
	unlimited topology.Rate = 10e9
	// traceSlot is what one line of a trace lets through.
	traceSlot topology.Bytes = 1504
)

// socketBuffer returns a size at which a TCP buffer cannot be what limits a
// flow. No path holds more than every delay at the fastest rate, plus every
// queue. A window is twice that when slow start overshoots and may double
// again during recovery, and the kernel counts about two bytes for each one.
func socketBuffer(plan *topology.Plan) topology.Bytes {
	var fastest topology.Rate
	var delays time.Duration
	var queues float64
	for _, link := range plan.Links {
		if !link.Shaped {
			continue
		}
		for _, way := range link.Ways {
			peak := peakOf(way)
			fastest = max(fastest, peak.Rate)
			delays += peak.Delay
			queues += float64(peak.Queue)
		}
	}
	held := float64(fastest)/8*delays.Seconds() + queues
	return topology.Bytes(min(max(8*held, float64(leastBuffer)), float64(largestBuffer)))
}

// envelope is the most that a direction is at any time in a run.
type envelope struct {
	Rate  topology.Rate
	Delay time.Duration
	Queue topology.Bytes
}

func peakOf(d topology.Direction) envelope {
	var e envelope
	widen := func(s topology.Shape) {
		rate := s.Rate
		if t := s.Trace; t != nil {
			mean := float64(len(t.Millis)) * float64(traceSlot) * 8000 / float64(t.Millis[len(t.Millis)-1])
			rate = topology.Rate(4 * mean) // a trace's bursts are well above its mean
		} else if rate == 0 {
			rate = unlimited
		}
		e.Rate = max(e.Rate, rate)
		e.Delay = max(e.Delay, s.Delay+s.Jitter)
		e.Queue = max(e.Queue, s.Queue.Bytes, topology.Bytes(s.Queue.Packets)*topology.MTU)
	}
	widen(d.Shape)
	for _, c := range d.Changes {
		widen(c.Shape)
	}
	return e
}
