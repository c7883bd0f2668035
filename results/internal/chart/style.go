package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// palette is Okabe and Ito's, with grey for their yellow, which is lost on white.
var palette = [Styles]color.NRGBA{
	rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xcc79a7), rgb(0xe69f00), rgb(0x56b4e9), rgb(0x000000), rgb(0x999999),
}

// Styles is how many series can be told apart.
const Styles = 8

// The styles of Events.
const (
	EventTriangle = iota
	EventCross
	EventTickAbove // at the top of the panel, whatever its Y
	EventTickBelow
)

var (
	ink, faint, paper = rgb(0x222222), rgb(0xe6e6e6), rgb(0xffffff)

	dashes = [Styles][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}, {3, 3}, {8, 2}, {1, 3}, {4, 1}}
)

// shape is a regular polygon.
type shape struct {
	corners    int
	turn, size float64
}

var shapes = [4]shape{{12, 0, 2.6}, {4, 45, 3.3}, {3, 90, 3.6}, {4, 0, 3.4}}

func (s shape) draw(c *draw.Canvas, at vg.Point, edge, fill color.Color) {
	var path vg.Path
	for i := range s.corners {
		sin, cos := math.Sincos((s.turn/180 + 2*float64(i)/float64(s.corners)) * math.Pi)
		corner := rounded(at.Add(vg.Point{X: vg.Length(s.size * cos), Y: vg.Length(s.size * sin)}))
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	if fill != nil {
		c.SetColor(fill)
		c.Fill(path)
	}
	if edge != nil {
		c.SetLineStyle(draw.LineStyle{Color: edge, Width: 0.9})
		c.Stroke(path)
	}
}

// rounded keeps files small. A tenth of a point is finer than print.
func rounded(p vg.Point) vg.Point {
	return vg.Point{X: vg.Length(math.Round(float64(p.X)*10) / 10), Y: vg.Length(math.Round(float64(p.Y)*10) / 10)}
}

func (s Series) ticks() bool {
	return s.Kind == Events && s.Style >= EventTickAbove && len(s.Points) > 0
}

func (s Series) colour() color.NRGBA { return palette[s.Style%Styles] }

func (s Series) line() draw.LineStyle {
	if s.Kind == Trace {
		return draw.LineStyle{Color: s.colour(), Width: 0.8}
	}
	return draw.LineStyle{Color: s.colour(), Width: 1.2, Dashes: dashes[s.Style%Styles]}
}

func (s Series) symbol(c *draw.Canvas, at vg.Point) {
	stroke := func(colour color.Color, width, dx, dy vg.Length) {
		d := vg.Point{X: dx, Y: dy}
		c.StrokeLines(draw.LineStyle{Color: colour, Width: width}, []vg.Point{rounded(at.Sub(d)), rounded(at.Add(d))})
	}
	switch {
	case s.Kind == Reference:
		shape{4, 0, 3.4}.draw(c, at, ink, paper)
	case s.Kind != Events && s.Style%Styles < len(shapes):
		shapes[s.Style%len(shapes)].draw(c, at, nil, s.colour())
	case s.Kind != Events:
		shapes[s.Style%len(shapes)].draw(c, at, s.colour(), paper)
	case s.Style == EventTriangle:
		shape{3, 270, 2.4}.draw(c, at, nil, ink)
	case s.Style == EventCross:
		stroke(palette[1], 1.6, 3, 3)
		stroke(palette[1], 1.6, 3, -3)
	case s.Style == EventTickAbove:
		stroke(palette[1], 0.7, 0, 3)
	default:
		stroke(palette[2], 0.7, 0, 3)
	}
}
