package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const legendLine, swatch = 13, 20

// legend stands above the panels, where it can hide no data.
type legend struct {
	lines [][]Series
}

func entryWidth(s Series) vg.Length { return swatch + textWidth(s.Name, tickSize) + 14 }

func newLegend(panels []Panel, width vg.Length) legend {
	var entries []Series
	for _, p := range panels {
		for _, s := range p.Series {
			if s.Name != "" && len(s.Points) > 0 && !slices.ContainsFunc(entries, func(e Series) bool { return e.Name == s.Name }) {
				entries = append(entries, s)
			}
		}
	}
	slices.SortStableFunc(entries, func(a, b Series) int { return int(a.Kind - b.Kind) })
	var l legend
	used := width
	for _, s := range entries {
		s.Name = fit(s.Name, width/2, tickSize)
		if used += entryWidth(s); used > width-2*margin {
			l.lines, used = append(l.lines, nil), entryWidth(s)
		}
		l.lines[len(l.lines)-1] = append(l.lines[len(l.lines)-1], s)
	}
	return l
}

func (l legend) height() vg.Length { return vg.Length(len(l.lines))*legendLine + 4 }

func (l legend) draw(c draw.Canvas) {
	for i, line := range l.lines {
		at := vg.Point{X: c.Center().X + 14, Y: c.Max.Y - 4 - (vg.Length(i)+0.5)*legendLine}
		for _, s := range line {
			at.X -= entryWidth(s) / 2
		}
		for _, s := range line {
			middle := at.Add(vg.Point{X: swatch / 2})
			if s.Kind == Curve || s.Kind == Trace {
				style := s.line()
				style.Width = 1.4
				c.StrokeLine2(style, at.X, at.Y, at.X+swatch, at.Y)
			}
			if s.Kind == Bars {
				box(&c, s.colour(), middle.Add(vg.Point{X: -2, Y: -4}), middle.Add(vg.Point{X: 8, Y: 4}))
			} else if s.Kind != Trace {
				s.symbol(&c, middle)
			}
			write(&c, s.Name, at.Add(vg.Point{X: swatch + 3}), tickSize, draw.XLeft)
			at.X += entryWidth(s)
		}
	}
}
