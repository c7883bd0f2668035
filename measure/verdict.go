package measure

import (
	"fmt"
	"slices"
	"time"
)

// The limits of a trusted run. They are the project's own choice, and
// docs/fidelity.md gives the reason for each.
const (
	// Shares of a round trip, with the least that is ever asked for.
	meanShare, meanFloor = 0.02, 200 * time.Microsecond
	tailShare, tailFloor = 0.05, time.Millisecond
	// One stall stays well below TCP's least retransmission timeout of 200 ms.
	stallShare, stallFloor, stallCeiling = 0.25, 50 * time.Millisecond, 150 * time.Millisecond

	spacingShare = 0.5  // of the gap that a sender measures
	spoiltShare  = 0.2  // of a flow's pairs
	burstShare   = 0.1  // of a queue's drops
	stalledShare = 0.02 // of the run
	lostShare    = 0.01 // of a flow's time
	windowShare  = 0.8  // of a window, in flight on average if it is what limits the flow
	stealShare   = 0.1  // of the processors' time

	// A run is short of processor time if it is this busy, at this many packets
	// a second, while no link is full.
	busyShare, idleShare, fullShare = 0.6, 0.05, 0.97
	busyPackets                     = 20_000

	mostCauses = 6
)

// Judge says whether the machine kept up with a run, from the timings of all
// its flows and links.
func Judge(timings []Timing, host Host) Fidelity {
	f := Fidelity{Steal: host.Steal}
	var all Histogram
	f.Causes = host.causes(shortestScale(timings))
	for _, t := range timings {
		all.Merge(t.Lateness)
		f.StrayDrops += t.StrayDrops
		f.SpoiltPairs += t.Pairs.Spoilt
		for _, cause := range slices.Concat(t.Faults, t.strayDrops(), t.lateness(), t.longerRoundTrip(), t.lostTime(), t.spoiltPairs(), t.bursts(timings)) {
			f.Causes = append(f.Causes, t.Source+": "+cause)
		}
	}
	f.Causes = append(f.Causes, saturation(timings, host)...)
	if more := len(f.Causes) - mostCauses; more > 1 {
		f.Causes = append(f.Causes[:mostCauses], fmt.Sprintf("and %d more", more))
	}
	f.Trusted = len(f.Causes) == 0
	if all.Count() > 0 {
		f.LatenessMedian, f.LatenessP99 = Seconds(all.Quantile(0.5)), Seconds(all.Quantile(0.99))
		f.LatenessMax = Seconds(all.Max())
	}
	if host.Stalls.Count() > 0 {
		f.LongestStall = Seconds(host.Stalls.Max())
	}
	return f
}

// scale is the time against which a part's lateness is small or large.
func (t Timing) scale() time.Duration { return max(t.RoundTrip, t.PacketTime) }

func (t Timing) full() bool { return t.Utilisation >= fullShare }

func shortestScale(timings []Timing) (shortest time.Duration) {
	for _, t := range timings {
		if t.RoundTrip > 0 && (shortest == 0 || t.scale() < shortest) {
			shortest = t.scale()
		}
	}
	return shortest
}

func part(share float64, of time.Duration) time.Duration { return time.Duration(share * float64(of)) }

func tailLimit(scale time.Duration) time.Duration { return max(part(tailShare, scale), tailFloor) }

func stallLimit(scale time.Duration) time.Duration {
	return min(max(part(stallShare, scale), stallFloor), stallCeiling)
}

func (t Timing) strayDrops() []string {
	if t.StrayDrops == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d packets were lost outside the model, in buffers that were not emptied in time", t.StrayDrops)}
}

// lateness gives the gravest way in which a part was late.
func (t Timing) lateness() []string {
	h := t.Lateness
	if h.Count() == 0 {
		return nil
	}
	for _, c := range []struct {
		what        string
		late, limit time.Duration
	}{
		{"late by up to", h.Max(), stallLimit(t.scale())},
		{"late on average by", h.Mean(), max(part(meanShare, t.scale())/time.Duration(max(t.Hops, 1)), meanFloor)},
		{"1 time in 20 late by", h.Quantile(0.95), tailLimit(t.scale())},
		{"the gaps that a sender measures were blurred by", t.blur(), part(spacingShare, t.Spacing)},
	} {
		if c.late > c.limit {
			return []string{fmt.Sprintf("%s %v (the limit is %v)", c.what, brief(c.late), brief(c.limit))}
		}
	}
	return nil
}

func (t Timing) lostTime() []string {
	if t.Lost <= max(part(lostShare, t.Length), 0) {
		return nil
	}
	return []string{fmt.Sprintf("late wake-ups cost its sender %v of its %v", brief(t.Lost), brief(t.Length))}
}

// blur is how much lateness varies, if a sender would notice.
func (t Timing) blur() time.Duration {
	if t.Spacing == 0 {
		return 0
	}
	return t.Lateness.Quantile(0.9) - t.Lateness.Quantile(0.1)
}

// Spoils reports whether a pair says nothing of the network once the machine has
// held up one of its packets, or of their ACKs, for so long.
func Spoils(late, gap time.Duration) bool { return late >= max(gap/8, meanFloor) }

func (t Timing) spoiltPairs() []string {
	switch p := t.Pairs; {
	case float64(p.Spoilt) > spoiltShare*float64(p.Count):
		return []string{fmt.Sprintf("%d of its %d pairs were held up, and measured nothing", p.Spoilt, p.Count)}
	case p.Waited > part(stalledShare, t.Length):
		return []string{fmt.Sprintf("a pair that it waited for was held up, which cost %v of its %v", brief(p.Waited), brief(t.Length))}
	}
	return nil
}

func (h Host) causes(scale time.Duration) (causes []string) {
	if h.Stalls.Count() > 0 {
		_, stalled := h.Stalls.beyond(max(tailLimit(scale), heartbeat))
		if longest, limit := h.Stalls.Max(), stallLimit(scale); longest > limit {
			causes = append(causes, fmt.Sprintf("the process stood still for %v (the limit is %v)", brief(longest), brief(limit)))
		} else if stalled > part(stalledShare, h.Length) {
			causes = append(causes, fmt.Sprintf("the process stood still for %v in all, of a run of %v", brief(stalled), brief(h.Length)))
		}
	}
	if h.Steal != nil && *h.Steal > stealShare {
		causes = append(causes, fmt.Sprintf("the hypervisor took %.0f%% of the processors' time", 100**h.Steal))
	}
	return causes
}

// saturation catches what lateness cannot: senders that are short of processor
// time offer fewer packets, and each of those may well leave on time.
func saturation(timings []Timing, host Host) []string {
	var busiest Timing
	var packets int64
	for _, t := range timings {
		packets = max(packets, t.Packets)
		if t.Busy > busiest.Busy {
			busiest = t
		}
	}
	// A full link that little of the traffic crosses explains nothing.
	explains := func(t Timing) bool { return t.full() && 4*t.Packets >= packets }
	if slices.ContainsFunc(timings, explains) || float64(packets) < busyPackets*host.Length.Seconds() || packets == 0 {
		return nil
	}
	const doubt = "while no link was full, so the processor may have set the pace"
	if busiest.Busy > part(busyShare, host.Length) {
		return []string{fmt.Sprintf("%s was busy %.0f%% of the time %s", busiest.Source, 100*busiest.Busy.Seconds()/host.Length.Seconds(), doubt)}
	}
	if host.Idle != nil && *host.Idle < idleShare {
		return []string{"the machine had no time to spare " + doubt}
	}
	return nil
}

// brief rounds to three digits.
func brief(d time.Duration) time.Duration {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}

// Disturbed reports whether the run met a stall or a hypervisor that took its
// time. Those mostly come from outside, and not from the runs beside it.
func (f *Fidelity) Disturbed() bool {
	return f != nil && (f.GivenUp || f.Steal != nil && *f.Steal > stealShare)
}
