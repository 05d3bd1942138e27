package chebplot

import (
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// outlinedText is a canvas that draws letters as filled shapes. gonum writes the text of a PDF file
// in code page 1252, which has neither Greek letters nor a minus sign.
type outlinedText struct{ vg.CanvasWriterTo }

func (c outlinedText) FillString(face font.Face, at vg.Point, s string) {
	var (
		buffer sfnt.Buffer
		path   vg.Path
	)
	em := fixed.Int26_6(face.Face.UnitsPerEm()) // at this size, coordinates are the font's own units
	unit := face.Font.Size / vg.Length(em)
	for _, r := range s {
		// A letter that the font lacks has index 0, the font's empty box, and one that it cannot
		// outline has no segments.
		glyph, _ := face.Face.GlyphIndex(&buffer, r)
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		var pen vg.Point
		for _, segment := range segments {
			var p [len(segment.Args)]vg.Point
			for i, arg := range segment.Args {
				p[i] = vg.Point{X: at.X + unit*vg.Length(arg.X), Y: at.Y - unit*vg.Length(arg.Y)}
			}
			switch segment.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p[0])
				pen = p[0]
			case sfnt.SegmentOpLineTo:
				path.Line(p[0])
				pen = p[0]
			case sfnt.SegmentOpQuadTo:
				// PDF has only cubic curves. This one is the same parabola.
				control := p[0].Scale(2.0 / 3)
				path.CubeTo(pen.Scale(1.0/3).Add(control), p[1].Scale(1.0/3).Add(control), p[1])
				pen = p[1]
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(p[0], p[1], p[2])
				pen = p[2]
			}
		}
		at.X += face.Width(string(r))
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}
