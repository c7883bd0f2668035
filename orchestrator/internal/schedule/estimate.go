package schedule

import (
	"time"

	"example.org/flowbed/topology"
)

const (
	// packetCost is the processor time that a packet takes to cross one shaped
	// link at a low rate, where each has a wake-up of its own.
	packetCost = 12 * time.Microsecond
	// flowCost is what a flow takes when it sends nothing.
	flowCost Load = 0.0005
	// unshaped stands for a flow that only the processor limits.
	unshaped Load = 2
)

// Estimate guesses a run's load from its plan. It is only where the scheduler
// starts: the load that it measures corrects it.
func Estimate(plan *topology.Plan) Load {
	// Flows that share their slowest direction share its packets too.
	busiest := map[topology.Hop]Load{}
	load := flowCost * Load(len(plan.Flows))
	for _, flow := range plan.Flows {
		path := plan.Path(flow.From, flow.To)
		hop, rate := bottleneck(plan, path)
		perBit := Load(packetCost.Seconds()) * Load(shapedLinks(plan, path)) / Load(8*flow.PacketSize)
		switch {
		case flow.Rate > 0:
			load += Load(flow.Rate) * perBit
		case rate > 0:
			busiest[hop] = max(busiest[hop], 2*Load(rate)*perBit) // and as many ACKs
		default:
			return unshaped
		}
	}
	for _, l := range busiest {
		load += l
	}
	return load
}

// bottleneck returns a path's slowest hop, each at its fastest; a rate of 0 if
// none has a limit.
func bottleneck(plan *topology.Plan, path []topology.Hop) (slowest topology.Hop, rate topology.Rate) {
	for _, hop := range path {
		direction := plan.Links[hop.Link].Ways[hop.Way]
		peak := direction.MeanRate()
		for _, c := range direction.Changes {
			peak = max(peak, c.MeanRate())
		}
		if peak > 0 && (rate == 0 || peak < rate) {
			slowest, rate = hop, peak
		}
	}
	return slowest, rate
}

// shapedLinks counts a path's shaped links, and one more for its two hosts.
func shapedLinks(plan *topology.Plan, path []topology.Hop) int {
	n := 1
	for _, hop := range path {
		if plan.Links[hop.Link].Shaped {
			n++
		}
	}
	return n
}
