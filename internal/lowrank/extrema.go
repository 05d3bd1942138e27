package lowrank

import (
	"slices"

	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/vec"
)

// The global extrema are found in three steps.
//
//  1. Each axis gets a grid that is fine enough for every peak to show as a local maximum of the
//     values on the product grid.
//  2. That grid is searched by branch and bound. Coarse samples of a box, and how sharply the
//     factors bend in it, bound the function there. Boxes that cannot beat the best value known are
//     never evaluated in full.
//  3. In the others, Newton's method starts from every local maximum that might lead higher than
//     the best value known, so that of many nearly equal peaks the highest is found.
//
// Minima are the maxima of the negated function, and share the evaluation.

// An Extremum is a least or greatest value with its place.
type Extremum struct {
	Value float64
	Place Point
}

// The two sides of a search, and the signs that make each a search for a maximum.
const (
	lowSide = iota
	highSide
)

var signs = [2]float64{lowSide: -1, highSide: 1}

// Min returns the global minimum.
func (f *Tucker) Min() Extremum { return f.extremum(lowSide) }

// Max returns the global maximum.
func (f *Tucker) Max() Extremum { return f.extremum(highSide) }

func (f *Tucker) extremum(side int) Extremum {
	f.extrema.once.Do(func() { f.extrema.bySide = f.findExtrema() })
	return f.extrema.bySide[side]
}

// Limits on the work of one search, each worth a few seconds. It takes some hundred thousand peaks
// of nearly the same height to reach them.
const (
	maxNodes     = 1 << 30
	maxClimbWork = 1 << 34 // multiplications
)

type extremaSearch struct {
	*climber
	tables     [maxDims]factorTable
	magnitudes tensor       // of the core's entries
	order      [maxDims]int // the axes by falling rank, the cheapest order in which to evaluate
	boxCells   int          // the cells along each side of a box's samples
	nodesLeft  int
}

func (f *Tucker) findExtrema() (extrema [2]Extremum) {
	a := newArena()
	defer a.close()
	size := vec.MaxAbs(f.core.data)
	if size == 0 || !isFinite(size) {
		corner := fromUnit(f.axes, Point{-1, -1, -1})
		return [2]Extremum{{f.At(corner), corner}, {f.At(corner), corner}}
	}
	s := newExtremaSearch(newClimber(a, f, size))
	// In a deep search, a good value found early saves more than it costs.
	if slices.Max(s.cells[:]) > 4*s.boxCells {
		s.searchAlongAxes()
	}
	s.visit(box{cells: s.cells})
	if s.nodesLeft <= 0 || s.jetsLeft <= 0 {
		s.searchAlongAxes()
	}
	for side, sign := range signs {
		best := s.finish(side)
		extrema[side] = Extremum{sign * best.Value * size, fromUnit(f.axes, best.Place)}
	}
	return extrema
}

func newExtremaSearch(c *climber) *extremaSearch {
	a, f := c.arena, c.f
	s := &extremaSearch{climber: c, order: [maxDims]int{0, 1, 2}, nodesLeft: maxNodes}
	for axis := range f.axes {
		s.cells[axis] = f.fineCells(a, axis)
		s.tables[axis] = newFactorTable(a, f, axis, s.cells[axis])
	}
	s.magnitudes = tensor{s.core.shape, a.zeros(len(s.core.data))}
	keepLargest(s.magnitudes.data, 1, s.core.data)
	ranks := s.core.shape
	slices.SortStableFunc(s.order[:len(f.axes)], func(m, n int) int { return ranks[n] - ranks[m] })
	// Small boxes skip more, but each begins with a pass over the core.
	s.boxCells = max(cellsFor(ranks[s.order[1]]), [...]int{2: 64, 3: 16}[len(f.axes)])
	return s
}

// fineCells returns how many cells along an axis show all of f's peaks: four to a wavelength for the
// terms that shape the function, and three for ripples that could tip the balance between peaks.
func (f *Tucker) fineCells(a *arena, axis int) int {
	const shaping, ripple = 1e-2, 1e-8
	envelope := f.envelope(a, axis)
	top := vec.MaxAbs(envelope)
	degreeAbove := func(share float64) int {
		k := len(envelope) - 1
		for k > 0 && !(envelope[k] > share*top) {
			k--
		}
		return k
	}
	return cellsFor(max(len(envelope), 2*degreeAbove(shaping), 3*degreeAbove(ripple)/2))
}

// searchAlongAxes moves the best points to the best node on each fibre through them in turn. That
// alone finds the extrema of most sums and products of functions of one variable.
func (s *extremaSearch) searchAlongAxes() {
	a := s.arena
	defer a.release(a.used)
	for side, sign := range signs {
		for axis, table := range s.tables[:len(s.f.axes)] {
			p, weights := s.best[side].Place, s.core
			for other := range s.f.axes {
				if other != axis {
					weights = weights.contract(a, other, s.f.factorsAt(a, other, p[other]))
				}
			}
			heights := a.floats(len(table.ts))
			dense.MulVecT(heights, table.values, weights.data)
			vec.Scale(heights, sign, heights)
			_, highest := vec.MinMax(heights)
			p[axis] = table.ts[max(slices.Index(heights, highest), 0)]
			s.climb(side, p)
		}
	}
}
