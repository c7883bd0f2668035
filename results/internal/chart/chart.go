// Package chart draws figures as SVG that can go into a paper: series differ by
// shape and dash as well as by colours that the colour-blind can tell apart.
package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Figure is panels under one legend.
type Figure struct {
	Title  string // for screen readers; it is not drawn
	Panels []Panel
	// Stacked panels stand over one x axis. Others form a grid with one y scale.
	Stacked bool
}

// Panel is one pair of axes.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	Shade  float64 // the background is shaded up to this x
}

// Axis is a scale that takes in the data.
type Axis struct {
	Label      string
	Log        bool
	FromZero   bool
	Top        float64  // if above 0, what is higher is cut off
	Categories []string // if there are any, the i-th is at i
}

// Kind is a way of drawing a series.
type Kind int

// The kinds.
const (
	Curve     Kind = iota // symbols with intervals, joined
	Dots                  // symbols with intervals
	Bars                  // side by side in each category
	Trace                 // a thin line, broken where Y is NaN
	Reference             // another's figures, over the series of the same Style
	Events                // symbols of the Event styles
)

// Series is points that belong together. One without a name is not in the
// legend.
type Series struct {
	Name   string
	Kind   Kind
	Style  int
	Points []Point
}

// Point is a place, with intervals if they are not zero.
type Point struct {
	X, Y         float64
	XSpan, YSpan [2]float64
}

// Sizes in points. One panel about fills a column of a two-column paper.
const (
	soloWidth, soloHeight   = 265, 200
	gridWidth, gridHeight   = 250, 185
	stackWidth, stackHeight = 400, 84
	margin                  = 6
)

// SVG draws the figure.
func (f Figure) SVG() []byte {
	columns, width, height := f.grid()
	rows := (len(f.Panels) + columns - 1) / columns
	plots := make([][]*plot.Plot, rows)
	for r := range plots {
		plots[r] = make([]*plot.Plot, columns)
	}
	shared := f.extents()
	for i, panel := range f.Panels {
		plots[i/columns][i%columns] = f.plot(i, panel, shared, width/vg.Length(columns))
	}
	key := newLegend(f.Panels, width)
	return render(f.Title, width, height+key.height(), func(c draw.Canvas) {
		key.draw(c)
		tiles := draw.Tiles{
			Rows: rows, Cols: columns, PadX: 12, PadY: 9,
			PadLeft: margin, PadRight: 2 * margin, PadBottom: margin, PadTop: key.height() + margin,
		}
		for r, row := range plot.Align(plots, tiles, c) {
			for column, canvas := range row {
				if p := plots[r][column]; p != nil {
					p.Draw(canvas)
				}
			}
		}
	})
}

func (f Figure) grid() (columns int, width, height vg.Length) {
	n, bars := len(f.Panels), 0
	for _, p := range f.Panels {
		bars = max(bars, len(p.X.Categories)*max(len(barStyles(p)), 3))
	}
	needed := vg.Length(min(60+9*bars, 3*gridWidth))
	switch {
	case f.Stacked:
		return 1, stackWidth, vg.Length(n)*stackHeight + 36
	case n == 1:
		return 1, max(soloWidth, needed), soloHeight
	case n == 2 || n == 4:
		columns = 2
	default:
		columns = 3
	}
	each := max(gridWidth, needed)
	columns = min(columns, max(int(3.2*gridWidth/each), 1))
	return columns, vg.Length(columns) * each, vg.Length((n+columns-1)/columns) * gridHeight
}

// extent is the range of some data.
type extent struct{ low, high float64 }

func (e *extent) take(values ...float64) {
	for _, v := range values {
		if drawable(v) {
			e.low, e.high = min(e.low, v), max(e.high, v)
		}
	}
}

// drawable leaves out what only a damaged file holds, and no axis could span.
func drawable(v float64) bool { return math.Abs(v) < 1e30 }

func extentsOf(panels ...Panel) [2]extent {
	x, y := extent{math.Inf(1), math.Inf(-1)}, extent{math.Inf(1), math.Inf(-1)}
	wideX, wideY := x, y
	for _, panel := range panels {
		for _, s := range panel.Series {
			for _, p := range s.Points {
				x.take(p.X)
				y.take(p.Y)
				if p.XSpan != [2]float64{} {
					wideX.take(p.XSpan[:]...)
				}
				if p.YSpan != [2]float64{} {
					wideY.take(p.YSpan[:]...)
				}
			}
		}
	}
	return [2]extent{x.widened(wideX), y.widened(wideY)}
}

// widened takes in the intervals, but not so far that one huge interval
// flattens all the means, nor below 0 for what is never negative.
func (e extent) widened(intervals extent) extent {
	if e.low > e.high {
		return extent{0, 1}
	}
	reach := max(math.Abs(e.low), math.Abs(e.high))
	wide := extent{min(e.low, max(intervals.low, e.low-reach)), max(e.high, min(intervals.high, e.high+reach))}
	if e.low >= 0 {
		wide.low = max(wide.low, 0)
	}
	return wide
}

func (f Figure) extents() [2]extent { return extentsOf(f.Panels...) }

func (f Figure) plot(index int, panel Panel, extents [2]extent, width vg.Length) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text, p.Title.Padding = fit(panel.Title, width-20, labelSize), 4
	p.Title.TextStyle.Font = face(labelSize)
	yTicks, yRoom := 6, vg.Length(gridHeight-30)
	if f.Stacked {
		extents[1], yTicks, yRoom = extentsOf(panel)[1], 4, stackHeight-14
	}
	if slices.ContainsFunc(panel.Series, Series.ticks) {
		extents[1].high *= 1.25 // room for them above the lines
	}
	p.Add(backdrop{panel.Shade})
	for _, s := range panel.Series {
		p.Add(drawing{s, barStyles(panel)})
	}
	panel.X.apply(&p.X, extents[0], 8, !f.Stacked, width-50)
	panel.Y.apply(&p.Y, extents[1], yTicks, false, yRoom)
	if f.Stacked {
		p.X.Max = max(extents[0].high, p.X.Min+1e-9)
	}
	if f.Stacked && index < len(f.Panels)-1 {
		p.X.Label.Text, p.X.Tick.Marker = "", unlabelled{p.X.Tick.Marker}
	}
	return p
}
