package lowrank

import (
	"math"
	"slices"

	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/vec"
)

// The global extrema are found in three steps.
//
//  1. Each axis gets a grid that is fine enough for every peak to show as a local maximum of the
//     values on the product grid.
//  2. That grid is cut into tiles. The values at a tile's corners, and how far the factors bend
//     between them, bound the function on the tile. Tiles that cannot beat the best value known are
//     never evaluated, which is most of them when features are narrow.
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

// Limits on the work of one search, which a function needs over 100,000 peaks of nearly the same
// height to reach.
const (
	maxTiles  = 1 << 20
	maxNodes  = 1 << 29
	maxClimbs = 1 << 19
)

type extremaSearch struct {
	*climber
	tables [maxDims]factorTable
	tiles  shape
	// bounds holds, by side, an upper bound of the signed function on each tile.
	bounds [2][]float64
	// margin is by how much a tile's bound must beat the best value for it to be searched.
	margin float64
}

func (f *Tucker) findExtrema() (extrema [2]Extremum) {
	a := newArena()
	defer a.close()
	size := vec.MaxAbs(f.core.data)
	if size == 0 || !isFinite(size) {
		corner := fromUnit(f.axes, Point{-1, -1, -1})
		return [2]Extremum{{f.At(corner), corner}, {f.At(corner), corner}}
	}
	s := extremaSearch{climber: newClimber(a, f, size)}
	s.tabulate()
	s.boundTiles()
	s.limitWork()
	s.scan(0, s.core, block{})
	if s.margin > s.slack || s.climbs >= maxClimbs {
		s.searchAlongAxes()
	}
	for side, sign := range signs {
		best := s.finish(side)
		extrema[side] = Extremum{sign * best.Value * size, fromUnit(f.axes, best.Place)}
	}
	return extrema
}

// A factorTable holds the factors of an axis on its fine grid.
type factorTable struct {
	ts      []float64
	values  dense.Matrix
	tileLen int // in cells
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

func (s *extremaSearch) tabulate() {
	s.tiles = shape{1, 1, 1}
	for axis, ax := range s.f.axes {
		s.cells[axis] = s.f.fineCells(s.arena, axis)
		values, ts := tabulate(s.arena, ax.basis(), s.f.factors[axis], s.cells[axis])
		s.tables[axis] = factorTable{ts: ts, values: values, tileLen: 8}
		s.tiles[axis] = s.cells[axis] / 8
	}
	for s.tiles.size() > maxTiles {
		axis := slices.Index(s.tiles[:], slices.Max(s.tiles[:]))
		s.tiles[axis] /= 2
		s.tables[axis].tileLen *= 2
	}
}

// summarise returns each factor's values at the ends of the tiles, and on each tile bounds for its
// size and for its distance from the chord.
func (t factorTable) summarise(a *arena) (ends, sizes, bends dense.Matrix) {
	rank, n := t.values.Rows, (len(t.ts)-1)/t.tileLen
	ends, sizes, bends = a.matrix(rank, n+1), a.matrix(rank, n), a.matrix(rank, n)
	second := a.floats(len(t.ts))
	for k := range rank {
		row := t.values.Row(k)
		inner := second[1 : len(row)-1]
		vec.Add(inner, row, row[2:])
		vec.Axpy(inner, -2, row[1:])
		second[0], second[len(row)-1] = inner[0], inner[len(inner)-1]
		for i := range n {
			lo, hi := i*t.tileLen, (i+1)*t.tileLen
			// A curve strays from its chord by at most an eighth of the length squared times the
			// curvature. Second differences can understate that by a third.
			bend := vec.MaxAbs(second[lo:hi+1]) * float64(t.tileLen*t.tileLen) / 6
			ends.Row(k)[i], bends.Row(k)[i] = row[lo], bend
			sizes.Row(k)[i] = max(math.Abs(row[lo]), math.Abs(row[hi])) + bend
		}
		ends.Row(k)[n] = row[len(row)-1]
	}
	return ends, sizes, bends
}

// boundTiles fills in the bounds, and climbs from the best corners.
func (s *extremaSearch) boundTiles() {
	a, dims := s.arena, len(s.f.axes)
	ends, sizes, bends := make([]dense.Matrix, dims), make([]dense.Matrix, dims), make([]dense.Matrix, dims)
	corners := make(grid, dims)
	for axis, t := range s.tables[:dims] {
		ends[axis], sizes[axis], bends[axis] = t.summarise(a)
		for i := 0; i < len(t.ts); i += t.tileLen {
			corners[axis] = append(corners[axis], t.ts[i])
		}
	}
	magnitudes := tensor{s.core.shape, a.zeros(len(s.core.data))}
	keepLargest(magnitudes.data, 1, s.core.data)
	bend := a.zeros(s.tiles.size())
	for axis := range dims {
		mark := a.used
		factors := slices.Clone(sizes)
		factors[axis] = bends[axis]
		vec.Add(bend, bend, magnitudes.applyAll(a, factors).data)
		a.release(mark)
	}
	values := s.core.applyAll(a, ends)
	for side := range signs {
		vec.Scale(values.data, -1, values.data) // the low side comes first
		highest := 0
		for i, v := range values.data {
			if v > values.data[highest] {
				highest = i
			}
		}
		s.climb(side, corners.point(highest))
		bound := values
		for axis := range dims {
			bound = bound.pairMaxima(a, axis)
		}
		vec.Add(bound.data, bound.data, bend)
		s.bounds[side] = bound.data
	}
}

// pairMaxima returns the greater of each two neighbours along an axis.
func (t tensor) pairMaxima(a *arena, axis int) tensor {
	s := t.shape
	s[axis]--
	out := a.tensor(s)
	outer, inner := s.around(axis)
	for o := range outer {
		from, to := t.slab(axis, o).Data, out.slab(axis, o).Data
		for i := range to {
			to[i] = max(from[i], from[i+inner])
		}
	}
	return out
}

// promise returns by how much a tile might beat the best values known.
func (s *extremaSearch) promise(tile int) float64 {
	return max(s.bounds[lowSide][tile]-s.best[lowSide].Value, s.bounds[highSide][tile]-s.best[highSide].Value)
}

// limitWork sets the margin: the noise, or more if too many tiles would be left.
func (s *extremaSearch) limitWork() {
	s.margin = s.slack
	affordable := maxNodes
	for _, t := range s.tables[:len(s.f.axes)] {
		affordable /= t.tileLen
	}
	if n := s.tiles.size(); n > affordable {
		promises := make([]float64, n)
		for tile := range promises {
			promises[tile] = s.promise(tile)
		}
		slices.Sort(promises)
		s.margin = max(s.slack, promises[n-1-affordable])
	}
}

// searchAlongAxes follows a search that met its limits. It tries the whole of each fibre through the
// best point, which is enough for sums and products of functions of one variable.
func (s *extremaSearch) searchAlongAxes() {
	for side := range signs {
		for axis, t := range s.tables[:len(s.f.axes)] {
			p, values := s.best[side].Place, make([]float64, len(t.ts))
			s.f.sampleFibres(values, axis, []Point{p}, t.ts)
			for i, v := range values {
				before, after := values[max(i-1, 0)], values[min(i+1, len(values)-1)]
				if signs[side]*(v-before) >= 0 && signs[side]*(v-after) >= 0 {
					p[axis] = t.ts[i]
					s.climb(side, p)
				}
			}
		}
	}
}
