package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/flowbed/measure"
	"example.org/flowbed/results/internal/chart"
	"example.org/flowbed/results/internal/quantity"
	"example.org/flowbed/results/internal/text"
	"example.org/flowbed/topology"
)

// How much of a run is drawn over time.
const (
	mostTracedFlows = 6
	mostTracedLinks = chart.Styles - mostTracedFlows
	mostOwnSeries   = 6
	// Goodput is counted in whole packets, so fine steps show only their grain.
	goodputSteps = 100
	sharedSteps  = 2000 // for all the lines of a panel
)

var usualSeries = []string{"goodput", "window", "rate", "rtt"}

// tracedRuns chooses a run of each point, or of some spread over the sweep.
// Points that differ only in their sender are kept together.
func (s *Summary) tracedRuns(most int) []*Run {
	var senders []string
	for _, v := range s.study.testbed.swept() {
		if len(s.study.flowsChosenBy(v)) > 0 {
			senders = append(senders, v.Name)
		}
	}
	var settings []string
	runs := map[string][]*Run{}
	for _, p := range s.study.points {
		candidates := slices.DeleteFunc(slices.Concat(p.ok, p.runs), func(r *Run) bool { return r.Status != OK && r.Status != Untrusted })
		if setting := s.study.label(p.params, senders...); len(candidates) > 0 {
			if runs[setting] == nil {
				settings = append(settings, setting)
			}
			runs[setting] = append(runs[setting], candidates[0])
		}
	}
	if len(settings) == 0 {
		return nil
	}
	n := min(max(most/len(runs[settings[0]]), 1), len(settings))
	var chosen []*Run
	for i := range n {
		chosen = append(chosen, runs[settings[i*(len(settings)-1)/max(n-1, 1)]]...)
	}
	return chosen[:min(len(chosen), most)]
}

// timeline draws one run.
type timeline struct {
	measure.Histories
	run    *Run
	units  quantity.Units
	time   quantity.Scale
	warmup float64
	flows  []int
}

// timeFigures returns the usual series of a run, and those of its senders' own.
func (s *Summary) timeFigures(run *Run, h measure.Histories) (usual, own []figure) {
	network := &s.study.testbed.Network
	t := timeline{Histories: h, run: run, units: s.study.units(), warmup: network.Warmup}
	t.time, t.flows = t.units.For(topology.UnitDuration, 1), t.chooseFlows()

	caption := phrase(s.study.label(run.Params), ", ", fmt.Sprint("repeat ", run.Repeat))
	if run.Status != OK {
		caption += ", UNTRUSTED"
	}
	if len(t.flows) < len(run.Flows) {
		caption += fmt.Sprintf("; %d of %s", len(t.flows), text.Count(len(run.Flows), "flow"))
	}
	stack := func(name, caption string, panels []chart.Panel) []figure {
		if len(panels) == 0 {
			return nil
		}
		return []figure{{fmt.Sprintf("%s-p%d", name, run.Point), caption + ".", chart.Figure{Title: caption, Panels: panels, Stacked: true}.SVG}}
	}
	panels := t.flowPanels(usualSeries)
	t.markRecoveries(panels)
	return stack("time", caption+t.marksLeftOut(), append(panels, t.queuePanel()...)),
		stack("estimates", caption, t.flowPanels(t.ownSeries()))
}

// chooseFlows takes one of each group before a second of any, and cross
// traffic last.
func (t *timeline) chooseFlows() []int {
	flows, rank, seen := []int{}, map[int]int{}, map[string]int{}
	for i := range min(len(t.run.Flows), len(t.Flows)) {
		f := &t.run.Flows[i]
		flows, rank[i] = append(flows, i), 2*seen[groupOf(f)]
		if seen[groupOf(f)]++; f.Background {
			rank[i]++
		}
	}
	slices.SortStableFunc(flows, func(a, b int) int { return rank[a] - rank[b] })
	return slices.Sorted(slices.Values(flows[:min(len(flows), mostTracedFlows)]))
}

func (t *timeline) ownSeries() []string {
	var own []string
	for _, i := range t.flows {
		for _, s := range t.Flows[i].Series {
			if !slices.Contains(usualSeries, s.Name) && !slices.Contains(own, s.Name) && len(own) < mostOwnSeries {
				own = append(own, s.Name)
			}
		}
	}
	return own
}

func findSeries(h measure.History, name string) (measure.Series, bool) {
	i := slices.IndexFunc(h.Series, func(s measure.Series) bool { return s.Name == name && s.Step > 0 })
	if i < 0 {
		return measure.Series{}, false
	}
	return h.Series[i], true
}

func (t *timeline) flowPanels(names []string) []chart.Panel {
	var panels []chart.Panel
	for _, name := range names {
		var lines []chart.Series
		unit, steps := "", sharedSteps/max(len(t.flows), 2)
		if name == "goodput" {
			steps = goodputSteps
		}
		for style, i := range t.flows {
			if s, ok := findSeries(t.Flows[i], name); ok {
				f := &t.run.Flows[i]
				unit, lines = s.Unit, append(lines, chart.Series{
					Name: f.Name + " (" + f.Sender + ")", Kind: chart.Trace, Style: style, Points: t.points(s, steps),
				})
			}
		}
		if len(lines) > 0 {
			title := strings.ReplaceAll(strings.ReplaceAll(name, "_", " "), "rtt", "RTT")
			panels = append(panels, t.panel(title, unit, lines))
		}
	}
	return panels
}

// points averages a series down to at most so many steps. A line goes on over
// a short gap, since a slow flow has no sample in many steps.
func (t *timeline) points(s measure.Series, steps int) []chart.Point {
	const longGap = 0.02 // of the run
	var points []chart.Point
	each, last := max((len(s.Values)+steps-1)/steps, 1), 0
	for from := 0; from < len(s.Values); from += each {
		values := s.Values[from:min(from+each, len(s.Values))]
		sum, n := 0.0, 0.0
		for _, v := range values {
			if v != nil {
				sum, n = sum+*v, n+1
			}
		}
		x := (float64(from) + float64(len(values))/2) * s.Step / t.time.Is
		if n > 0 {
			points, last = append(points, chart.Point{X: x, Y: sum / n}), from
		} else if float64(from-last) > longGap*float64(len(s.Values)) {
			points = append(points, chart.Point{X: x, Y: math.NaN()})
		}
	}
	return points
}

// panel puts lines in the unit that suits them.
func (t *timeline) panel(title, unit string, lines []chart.Series) chart.Panel {
	most := 0.0
	for _, line := range lines {
		for _, p := range line.Points {
			if p.Y > most {
				most = p.Y
			}
		}
	}
	scale := quantity.Scale{Name: unit, Is: 1}
	if kind, ok := map[string]topology.Unit{"bit/s": topology.UnitRate, "s": topology.UnitDuration}[unit]; ok {
		scale = t.units.For(kind, most)
	}
	for _, line := range lines {
		for i := range line.Points {
			line.Points[i].Y /= scale.Is
		}
	}
	return chart.Panel{
		X: chart.Axis{Label: t.time.Label("time"), FromZero: true}, Y: chart.Axis{Label: scale.Label(title), FromZero: true},
		Series: lines, Shade: t.warmup / t.time.Is,
	}
}

// events returns the marks of a kind, each on a line where it was just before.
func (t *timeline) events(h measure.History, kind measure.MarkKind, name string, style int, line []chart.Point) chart.Series {
	s := chart.Series{Name: name, Kind: chart.Events, Style: style}
	for _, mark := range h.Marks {
		if mark.Kind != kind {
			continue
		}
		at := chart.Point{X: mark.At / t.time.Is}
		i, _ := slices.BinarySearchFunc(line, at.X, func(p chart.Point, x float64) int { return cmp.Compare(p.X, x) })
		if i > 0 && !math.IsNaN(line[i-1].Y) {
			at.Y = line[i-1].Y
		}
		s.Points = append(s.Points, at)
	}
	return s
}

// markRecoveries marks each flow's on its window, or else on its next line.
func (t *timeline) markRecoveries(panels []chart.Panel) {
	for style, i := range t.flows {
		for n := range panels {
			panel := &panels[(n+1)%len(panels)] // goodput, the first, is the last resort
			j := slices.IndexFunc(panel.Series, func(s chart.Series) bool { return s.Kind == chart.Trace && s.Style == style })
			if j >= 0 {
				line := panel.Series[j].Points
				panel.Series = append(panel.Series,
					t.events(t.Flows[i], measure.MarkFastRetransmit, "fast retransmit", chart.EventTriangle, line),
					t.events(t.Flows[i], measure.MarkTimeout, "timeout", chart.EventCross, line))
				break
			}
		}
	}
}

// chooseLinks takes the directions that dropped or queued the most.
func (t *timeline) chooseLinks() []int {
	var links []int
	weight := map[int]float64{}
	for i := range min(len(t.run.Links), len(t.Links)) {
		weight[i] = float64(len(t.Links[i].Marks))
		if queue := t.run.Links[i].QueueMean; queue != nil {
			weight[i] += 100 * *queue
		}
		if _, ok := findSeries(t.Links[i], "queue"); ok {
			links = append(links, i)
		}
	}
	slices.SortStableFunc(links, func(a, b int) int { return cmp.Compare(weight[b], weight[a]) })
	n := min(len(links), mostTracedLinks)
	for n > 1 && weight[links[n-1]] < 1 {
		n--
	}
	return links[:n]
}

func (t *timeline) queuePanel() []chart.Panel {
	var lines []chart.Series
	for n, i := range t.chooseLinks() {
		h, link := t.Links[i], &t.run.Links[i]
		queue, _ := findSeries(h, "queue")
		lines = append(lines,
			chart.Series{Name: "queue of " + link.Name + " " + link.Direction, Kind: chart.Trace, Style: mostTracedFlows + n, Points: t.points(queue, sharedSteps/2)},
			t.events(h, measure.MarkQueueDrop, "queue drop", chart.EventTickAbove, nil),
			t.events(h, measure.MarkLossDrop, "loss", chart.EventTickBelow, nil),
			t.events(h, measure.MarkDownDrop, "loss", chart.EventTickBelow, nil))
	}
	if len(lines) == 0 {
		return nil
	}
	slices.Reverse(lines) // the busiest on top
	return []chart.Panel{t.panel("queue", "packets", lines)}
}

func (t *timeline) marksLeftOut() string {
	var n int64
	for _, i := range t.flows {
		n += t.Flows[i].MarksLeftOut
	}
	for _, i := range t.chooseLinks() {
		n += t.Links[i].MarksLeftOut
	}
	if n == 0 {
		return ""
	}
	return "; the marks stop early, and " + text.Count(int(n), "later one") + " went unrecorded"
}
