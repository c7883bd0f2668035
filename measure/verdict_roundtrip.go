package measure

import (
	"fmt"
	"slices"
	"time"
)

// longerRoundTrip adds up what a flow's ends and links were late by. Each may be
// within its own limit, and the flow still pays for them all.
func (t Timing) longerRoundTrip() []string {
	if t.Turnaround == 0 || len(t.Path) == 0 {
		return nil
	}
	late, scale := t.Turnaround, t.scale()
	for _, hop := range t.Path {
		scale = max(scale, hop.RoundTrip) // which includes serialisation
		if hop.Lateness.Count() > 0 {
			late += hop.Lateness.Mean() + hop.Handover
		}
	}
	const ends = 2
	limit := part(meanShare, scale)
	if !t.windowSetsThePace() {
		limit = max(limit, meanFloor*time.Duration(len(t.Path)+ends))
	}
	if late <= limit {
		return nil
	}
	return []string{fmt.Sprintf("its ends and links together were late on average by %v a round trip (the limit is %v)", brief(late), brief(limit))}
}

// windowSetsThePace reports whether lateness comes straight off a flow's throughput.
func (t Timing) windowSetsThePace() bool {
	return t.Window > 0 && t.InFlight >= windowShare*t.Window && !slices.ContainsFunc(t.Path, (*Timing).full)
}
