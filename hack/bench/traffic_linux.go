package main

import (
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/flowbed/results"
)

// crowd runs the same hundred seeds all at once and a few at a time.
func (b *bench) crowd() ([]row, error) {
	const runs, few, length = 100, 10, 10 * time.Second
	testbed := download("reno", wireless, length) + fmt.Sprintf("tcp: classic\nrepeat: %d\n", runs)
	together, err := b.study(testbed, "--jobs", fmt.Sprint(runs))
	if err != nil {
		return nil, err
	}
	apart, err := b.study(testbed, "--jobs", fmt.Sprint(few))
	if err != nil {
		return nil, err
	}
	crowded, calm := together.trustedAtOnce(), apart.trustedAtOnce()
	var sumCrowded, sumCalm float64
	for repeat, g := range crowded {
		if other, ok := calm[repeat]; ok {
			sumCrowded, sumCalm = sumCrowded+g, sumCalm+other
		}
	}
	change, compared := math.Inf(1), "no seed was trusted both ways"
	if sumCalm > 0 {
		change = sumCrowded/sumCalm - 1
		compared = fmt.Sprintf("goodput %+.2f%%", 100*change)
	}
	return []row{{
		what:   "wireless runs of 1.6 Mbit/s at once",
		target: "100, all trusted, in 200 MB; goodput within 2% of 10 at a time",
		measured: fmt.Sprintf("%d at once, %d trusted, in %.0f MB and %.2f cores; %s",
			mostAtOnce(together, length), len(crowded), together.peakMB, together.cpu.Seconds()/together.wall.Seconds(), compared),
		met: mostAtOnce(together, length) == runs && len(crowded) == runs && together.peakMB <= 200 && math.Abs(change) <= 0.02,
	}, {
		what: "untrusted runs on an idle machine", target: "fewer than 1 in 50",
		measured: fmt.Sprintf("%d of %d", runs-len(calm), runs), met: 50*(runs-len(calm)) < runs,
	}}, nil
}

// mostAtOnce counts the first attempts that began before the earliest ended.
func mostAtOnce(s study, length time.Duration) (n int) {
	first := slices.MinFunc(s.attempts, func(a, b results.Run) int { return a.Started.Compare(b.Started) })
	for _, r := range s.attempts {
		if r.Attempt == 1 && r.Started.Sub(first.Started) < length {
			n++
		}
	}
	return n
}

// rate raises one link's rate until a run is untrusted or misses its goodput.
func (b *bench) rate() ([]row, error) {
	const (
		// Two nodes and one link, as the bare veth pair has.
		pair    = "nodes: [a, b]\nflows: [{name: download, from: a, to: b, sender: cubic}]\nduration: 6s\nwarmup: 2s\n"
		payload = 1448.0 / 1500 // with TCP timestamps
		near    = 0.97
	)
	var rows []row
	var ceiling, best float64
	for _, gbit := range []float64{1, 1.25, 1.5, 1.6, 1.75, 2, 2.5, 3, 4} {
		s, err := b.study(pair + fmt.Sprintf("links: [{between: [a, b], rate: %gGbit, delay: 5ms, queue: 2bdp}]\n", gbit))
		if err != nil {
			return rows, err
		}
		r := s.last()
		share := goodput(r) / (gbit * 1e9 * payload)
		good := r.Status == results.OK && share >= near
		if gbit == 1 {
			rows = append(rows, row{
				what: "one TCP flow over a user-space link of 1 Gbit/s", target: "trusted, within 3% of the ideal goodput",
				measured: fmt.Sprintf("%s at attempt %d, %.0f Mbit/s, %.1f%% of the ideal", r.Status, r.Attempt, goodput(r)/1e6, 100*share),
				met:      good,
			})
		}
		if !good {
			break
		}
		ceiling, best = gbit, goodput(r)
	}
	bare, err := b.study(pair + "links: [{between: [a, b]}]\n")
	if err != nil {
		return rows, err
	}
	veth := goodput(bare.last())
	measured := fmt.Sprintf("below 1 Gbit/s; a bare veth pair carries %.1f Gbit/s", veth/1e9)
	if ceiling > 0 {
		measured = fmt.Sprintf("%g Gbit/s; its goodput is %.2f of a bare veth pair's %.1f Gbit/s", ceiling, best/veth, veth/1e9)
	}
	return append(rows, row{what: "the fastest such link", target: "above 1.5 Gbit/s", measured: measured, met: ceiling > 1.5}), nil
}

func (b *bench) lateness() ([]row, error) {
	s, err := b.study(download("reno", wireless, 15*time.Second))
	if err != nil {
		return nil, err
	}
	f, cores := s.last().Fidelity, s.cpu.Seconds()/s.wall.Seconds()
	median, p99 := *f.LatenessMedian*1e6, *f.LatenessP99*1e6
	return []row{{
		what: "packet lateness, one light run", target: "median 25 µs, p99 250 µs, without spinning a core",
		measured: fmt.Sprintf("median %.0f µs, p99 %.0f µs, on %.0f%% of a core", median, p99, 100*cores),
		met:      median <= 25 && p99 <= 250 && cores < 0.25,
	}}, nil
}
