package machine

import (
	"time"

	"example.org/flowbed/topology"
)

// roundTrip bounds a flow's propagation delay until plans can give it.
func roundTrip(plan *topology.Plan, _ topology.Flow) (d time.Duration) {
	for _, l := range plan.Links {
		d += l.Ways[0].Delay + l.Ways[1].Delay
	}
	return d
}
