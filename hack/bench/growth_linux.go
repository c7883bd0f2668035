package main

import (
	"fmt"
	"time"
)

const (
	// flat is the most that memory may grow for ten times the work, and linear
	// the most that time may.
	flat   = 1.5
	linear = 12
)

func (b *bench) length() ([]row, error) {
	var peaks [2]float64
	for i, length := range []time.Duration{3 * time.Second, 30 * time.Second} {
		s, err := b.study(download("reno", "rate: 50Mbit, delay: 20ms, queue: 1bdp", length))
		if err != nil {
			return nil, err
		}
		peaks[i] = s.peakMB
	}
	return []row{{
		what: "a run 10 times longer", target: "memory flat",
		measured: fmt.Sprintf("%.0f MB for 3 s at 50 Mbit/s, %.0f MB for 30 s", peaks[0], peaks[1]),
		met:      peaks[1] <= flat*peaks[0],
	}}, nil
}

func (b *bench) size() ([]row, error) {
	var run, report, compare [2]cost
	for i, runs := range []int{100, 1000} {
		// Both the points and the runs grow tenfold.
		delays := "20ms"
		for point := 1; point < runs/10; point++ {
			delays += fmt.Sprintf(", %dms", 20+point)
		}
		testbed := download("reno", "rate: 1.6Mbit, delay: $delay, queue: 12", time.Second)
		s, err := b.study(testbed+"repeat: 10\nsweep: {delay: ["+delays+"]}\n", "--jobs", "25")
		if err != nil {
			return nil, err
		}
		run[i] = s.cost
		if report[i], err = b.flowbed("report", s.dir); err != nil {
			return nil, err
		}
		if compare[i], err = b.flowbed("compare", s.dir, s.dir); err != nil {
			return nil, err
		}
	}
	return []row{{
		what: "a study 10 times larger", target: "memory flat; report and compare time linear",
		measured: fmt.Sprintf("100 runs and 1,000: %.0f and %.0f MB; report %.2f and %.2f s; compare %.2f and %.2f s",
			run[0].peakMB, run[1].peakMB, report[0].wall.Seconds(), report[1].wall.Seconds(), compare[0].wall.Seconds(), compare[1].wall.Seconds()),
		met: run[1].peakMB <= flat*run[0].peakMB && report[1].wall <= linear*report[0].wall && compare[1].wall <= linear*compare[0].wall,
	}}, nil
}
