package series

import (
	"math"
	"sync"

	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/vec"
)

// An Atlas covers a series with panels on which it is a polynomial of low degree, and so finds
// all its turning points and roots in O(n log n) operations.
//
// In the angle θ, with t = -cos θ, a Chebyshev series is a Fourier series, and equally hard
// everywhere. One transform samples it at four times the rate that it needs, or more. At that
// rate a polynomial through 41 neighbouring samples reproduces the middle two cells to rounding
// (Boyd, "A fast algorithm for Chebyshev, Fourier, and sinc interpolation onto an irregular
// grid", 1992), so one fixed matrix turns a window of samples into a panel's coefficients.
// A short Chebyshev series is its own single panel. An Atlas serves one goroutine.
type Atlas struct {
	whole   Series
	samples []float64 // with a margin of reach-1 on both sides; nil for a single panel
	panels  int
	unit    float64 // the power of two by which whole and samples were divided
	local   [panelLen]float64
}

const (
	oversampling = 4  // the fastest term turns through at most π/4 a cell
	reach        = 20 // samples on each side of a panel's centre: sin(π/8)^40 is below rounding
	panelLen     = 16 // enough for a quarter of a wave
	// negligible is the size, in units, of a local coefficient that holds only rounding errors.
	negligible = Eps / 8
	// By Bernstein's inequality a series sags between two samples by at most (π/4)²/8 of its
	// greatest magnitude, which is below 1.09 times that of the samples.
	sag = 0.085
)

// panelMatrix has, in row j, the Chebyshev coefficients on [-1, 1] of the Lagrange polynomial
// that is 1 at j-reach and 0 at the other integers from -reach to reach.
var panelMatrix = sync.OnceValue(func() dense.Matrix {
	const rows = 2*reach + 1
	stride := dense.Stride(panelLen)
	m := dense.Matrix{Rows: rows, Cols: panelLen, Stride: stride, Data: make([]float64, rows*stride)}
	// The middle row is what the others leave of the constant 1, which is then reproduced exactly.
	middle := m.Row(reach)
	for node := reach; node > 0; node-- {
		lagrange := Constant(1)
		for other := -reach; other <= reach; other++ {
			if gap := float64(node - other); gap != 0 {
				lagrange = lagrange.Mul(Series{C: []float64{-float64(other) / gap, 1 / gap}})
			}
		}
		for k, c := range lagrange.C[:panelLen] {
			mirrored := c * float64(1-2*(k%2))
			m.Row(reach + node)[k], m.Row(reach - node)[k] = c, mirrored
			middle[k] -= c + mirrored
		}
	}
	middle[0]++
	return m
})

// NewAtlas prepares the panels of s.
func NewAtlas(s Series) *Atlas {
	a := &Atlas{panels: 1, unit: Unit(s.Size())}
	s = s.Scaled(1 / a.unit)
	a.whole = s
	if len(s.C) == 1 || len(s.C) <= panelLen && !s.Periodic {
		return a
	}
	const margin = reach - 1
	cells := GridSize(max(oversampling*(len(s.C)-1), reach), true)
	a.panels = cells / 2
	a.samples = make([]float64, cells+1+2*margin)
	if s.Periodic {
		values := s.Values(cells)
		for j := range a.samples {
			a.samples[j] = values[(j-margin+cells)%cells]
		}
		return a
	}
	values := s.Values(cells + 1)
	copy(a.samples[margin:], values)
	for j := 1; j <= margin; j++ {
		a.samples[margin-j], a.samples[margin+cells+j] = values[j], values[cells-j]
	}
	return a
}

// panel returns the coefficients of one panel, which hold until the next call.
func (a *Atlas) panel(i int) []float64 {
	if a.samples == nil {
		return a.local[:copy(a.local[:], a.whole.C)]
	}
	dense.MulVecT(a.local[:], panelMatrix(), a.samples[2*i:2*i+2*reach+1])
	n := panelLen
	for n > 1 && math.Abs(a.local[n-1]) <= negligible {
		n--
	}
	return a.local[:n]
}

// coordinate returns t at the place s of a panel.
func (a *Atlas) coordinate(panel int, s float64) float64 {
	u := (float64(2*panel+1-a.panels) + s) / float64(a.panels)
	if a.samples == nil || a.whole.Periodic {
		return u
	}
	return math.Sin(math.Pi / 2 * u)
}

// locate is the inverse of coordinate, for a series of more than one panel.
func (a *Atlas) locate(t float64) (panel int, s float64) {
	u := clamp(t)
	if !a.whole.Periodic {
		u = math.Atan2(u, math.Sqrt((1-u)*(1+u))) / (math.Pi / 2)
	}
	u *= float64(a.panels)
	panel = max(0, min(a.panels-1, int(math.Floor(u/2))+a.panels/2))
	return panel, u - float64(2*panel+1-a.panels)
}

func (a *Atlas) at(t float64) float64 {
	panel, s := a.locate(t)
	return a.unit * vec.Clenshaw(a.panel(panel), s)
}

// A Knot is a point of a series. Between consecutive knots the series is monotone.
type Knot struct {
	Value float64
	Turn  bool // a turning point, as opposed to the border of a panel
	panel int32
	s     float64
}

// Knots calls visit for both ends, the borders of the panels and the turning points, from left to
// right. It may leave out turning points at which the magnitude exceeds within.
func (a *Atlas) Knots(within float64, visit func(Knot)) {
	clearance := within/a.unit + sag*vec.MaxAbs(a.samples)
	var finder crossingFinder
	for i := range a.panels {
		visit(Knot{Value: a.border(i), panel: int32(i), s: -1})
		if a.samples != nil && isClear(a.samples[2*i+reach-1:], clearance) {
			continue
		}
		p := a.panel(i)
		for _, s := range finder.turns(p) {
			visit(Knot{Value: a.unit * vec.Clenshaw(p, s), Turn: true, panel: int32(i), s: s})
		}
	}
	visit(Knot{Value: a.border(a.panels), panel: int32(a.panels - 1), s: 1})
}

// Peak returns the knot at which sign times the series is greatest, to within slack.
func (a *Atlas) Peak(sign, slack float64) Knot {
	best := Knot{Value: a.border(a.panels), panel: int32(a.panels - 1), s: 1}
	consider := func(k Knot) {
		if sign*k.Value > sign*best.Value {
			best = k
		}
	}
	for i := range a.panels {
		consider(Knot{Value: a.border(i), panel: int32(i), s: -1})
	}
	var rise float64
	if a.samples != nil {
		lo, hi := vec.MinMax(a.samples)
		rise = sag * (hi - lo) / 2
	}
	var finder crossingFinder
	for i := range a.panels {
		if a.samples != nil && !a.mayExceed(i, sign, (sign*best.Value+slack)/a.unit, rise) {
			continue
		}
		p := a.panel(i)
		for _, s := range finder.turns(p) {
			consider(Knot{Value: a.unit * vec.Clenshaw(p, s), Turn: true, panel: int32(i), s: s})
		}
	}
	return best
}

// mayExceed reports whether sign times the series may pass a level on panel i, given that it rises
// no more than rise above its samples.
func (a *Atlas) mayExceed(i int, sign, level, rise float64) bool {
	window := a.samples[2*i:][:2*reach+1]
	gap := level - max(sign*window[reach-1], sign*window[reach], sign*window[reach+1])
	if gap > rise {
		return false
	}
	// Nor can it rise by twice the window's range, as the Lebesgue constant there is about 2.
	lo, hi := vec.MinMax(window)
	return gap < 2*(hi-lo)
}

// isClear reports whether the three samples of a panel lie on one side of a band around zero.
func isClear(v []float64, band float64) bool {
	return v[0] > band && v[1] > band && v[2] > band || v[0] < -band && v[1] < -band && v[2] < -band
}

// Panels returns the number of panels.
func (a *Atlas) Panels() int { return a.panels }

// border returns the value at the left end of panel i.
func (a *Atlas) border(i int) float64 {
	if a.samples == nil {
		return a.unit * a.whole.End(Side(i))
	}
	return a.unit * a.samples[2*i+reach-1]
}

// T returns the place of a knot.
func (a *Atlas) T(k Knot) float64 { return a.coordinate(int(k.panel), k.s) }

// Solve returns where the series takes a level that lies between the values of consecutive knots.
func (a *Atlas) Solve(left, right Knot, level float64) float64 {
	s, _ := a.solve(left, right, level)
	return a.coordinate(int(left.panel), s)
}

// solve returns the place in the left knot's panel, and that panel less the level.
func (a *Atlas) solve(left, right Knot, level float64) (s float64, p []float64) {
	if right.panel != left.panel {
		right.s = 1
	}
	p = a.panel(int(left.panel))
	p[0] -= level / a.unit
	return solveMonotone(p, left.s, right.s, (left.Value-level)/a.unit, (right.Value-level)/a.unit), p
}

// Root is Solve for the level 0, followed by Sharpen if the series crosses it flatly.
func (a *Atlas) Root(left, right Knot, noise float64) float64 {
	// Noise leaves a triple root the slope ∛(size·noise²), which is under one of these two bounds.
	const ofSize, ofNoise = 1e-3, 1e3
	s, p := a.solve(left, right, 0)
	t := a.coordinate(int(left.panel), s)
	if _, slope := valueAndSlope(p, s); math.Abs(slope) < max(ofSize*vec.MaxAbs(p), ofNoise*noise/a.unit) {
		// In heavy noise the centre that is found may belong to another root.
		if sharp := a.Sharpen(t, noise); a.T(left) <= sharp && sharp <= a.T(right) {
			return sharp
		}
	}
	return t
}

// Sharpen returns the centre of the multiple root near t, in a series whose values err by noise.
// It returns t if the root is simple.
func (a *Atlas) Sharpen(t, noise float64) float64 {
	// A panel gives the centre cheaply. The whole series has more accurate derivatives, and has the
	// last word unless it is too long to sum for every root.
	const (
		short, long = 256, 4096
		overlap     = 1.25 // how far a panel's polynomial holds
	)
	if len(a.whole.C) > short {
		panel, s := a.locate(t)
		t = clamp(a.coordinate(panel, Series{C: a.panel(panel)}.sharpen(s, noise/a.unit, overlap)))
	}
	if len(a.whole.C) > long {
		return t
	}
	return a.whole.sharpen(t, noise/a.unit, 1)
}
