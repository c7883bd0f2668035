// Package crosscheck holds the testbeds and the comparisons by which flowbed's
// own link engine and algorithms are checked against the kernel's. The tests
// run them short, and hack/crosscheck in full.
package crosscheck

import (
	_ "embed"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.org/flowbed/measure"
	"example.org/flowbed/results"
	"example.org/flowbed/topology"
)

// Paths is a testbed that sweeps path and sender.
//
//go:embed paths.yaml
var Paths string

// Scripted is a testbed that sweeps sender under one loss pattern.
//
//go:embed scripted.yaml
var Scripted string

// The greatest differences that count as agreement.
const (
	GoodputTolerance = 0.05
	WindowTolerance  = 2 // segments
)

// Algorithms are those that have a sender NAME-module and a sender NAME-bpf.
var Algorithms = []string{"vegas", "veno"}

// Sample is the goodputs of one point, in bit/s.
type Sample struct {
	Mean, Error float64 // the standard error is 0 for one run
	Runs        int
}

// Goodput returns a sender's sample on a path. Every run of it must be ok, and
// must have had the engine that is named.
func Goodput(f *results.Folder, engine, path, sender string) (Sample, error) {
	runs, err := runsOf(f, engine, topology.Assignment{bind("path", path), bind("sender", sender)})
	if err != nil {
		return Sample{}, err
	}
	values := make([]float64, len(runs))
	for i, r := range runs {
		values[i] = *r.Flows[0].Goodput
	}
	s := Sample{Mean: stat.Mean(values, nil), Runs: len(runs)}
	if s.Runs > 1 {
		s.Error = stat.StdErr(stat.StdDev(values, nil), float64(s.Runs))
	}
	return s, nil
}

// String returns the sample in kbit/s.
func (s Sample) String() string {
	if s.Runs == 1 {
		return fmt.Sprintf("%.0f", s.Mean/1e3)
	}
	return fmt.Sprintf("%.0f ± %.0f", s.Mean/1e3, s.Error/1e3)
}

// Against returns by what fraction a sample is above a reference, and the
// standard error of that if the two are independent.
func (s Sample) Against(reference Sample) (difference, standardError float64) {
	return s.Mean/reference.Mean - 1, math.Hypot(s.Error, reference.Error) / reference.Mean
}

// Counts is what a flow's losses cost it.
type Counts struct{ Retransmits, FastRetransmits, Timeouts int64 }

// Trace is how a sender went under the scripted losses.
type Trace struct {
	Counts
	Window []*float64
}

// TraceOf returns a sender's trace from the results of Scripted.
func TraceOf(f *results.Folder, sender string) (Trace, error) {
	runs, err := runsOf(f, "userspace", topology.Assignment{bind("sender", sender)})
	if err != nil {
		return Trace{}, err
	}
	histories, err := f.Histories(&runs[0])
	if err != nil {
		return Trace{}, err
	}
	flow, series := runs[0].Flows[0], histories.Flows[0].Series
	window := slices.IndexFunc(series, func(s measure.Series) bool { return s.Name == "window" })
	if window < 0 || flow.Retransmits == nil || flow.FastRetransmits == nil || flow.Timeouts == nil {
		return Trace{}, fmt.Errorf("%s has no window or no counts: %q", sender, flow.Notes)
	}
	return Trace{Counts{*flow.Retransmits, *flow.FastRetransmits, *flow.Timeouts}, series[window].Values}, nil
}

// Apart returns the greatest difference between two windows at one time, in
// segments, and at how many times they could be compared.
func (t Trace) Apart(other Trace) (segments float64, steps int) {
	for i := range min(len(t.Window), len(other.Window)) {
		if a, b := t.Window[i], other.Window[i]; a != nil && b != nil {
			segments, steps = max(segments, math.Abs(*a-*b)), steps+1
		}
	}
	return segments, steps
}

func bind(name, text string) topology.Binding {
	return topology.Binding{Name: name, Value: topology.Value{Text: text}}
}

func runsOf(f *results.Folder, engine string, where topology.Assignment) ([]results.Run, error) {
	runs := slices.DeleteFunc(slices.Clone(f.Runs), func(r results.Run) bool { return !r.Params.Matches(where) })
	if len(runs) == 0 {
		return nil, fmt.Errorf("%s has no run with %v", f.Dir, where)
	}
	for _, r := range runs {
		if r.Status != results.OK {
			return nil, fmt.Errorf("%v, repeat %d, is %s: %s %+v", r.Params, r.Repeat, r.Status, r.Error, r.Fidelity)
		}
		if r.Links[0].Engine != engine {
			return nil, fmt.Errorf("%v ran on the engine %s, not on %s", r.Params, r.Links[0].Engine, engine)
		}
	}
	return runs, nil
}
