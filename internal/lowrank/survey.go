package lowrank

import (
	"math"
	"slices"

	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/vec"
)

// A box is a part of the fine grid. Its extents are powers of two.
type box struct{ first, cells [maxDims]int }

// A factorTable holds the factors of an axis on its fine grid.
type factorTable struct {
	ts     []float64
	values dense.Matrix
	// bends holds the second differences of the values.
	bends dense.Matrix
}

func newFactorTable(a *arena, f *Tucker, axis, cells int) (t factorTable) {
	t.values, t.ts = tabulate(a, f.axes[axis].basis(), f.factors[axis], cells)
	t.bends = a.matrix(t.values.Rows, cells+1)
	for k := range t.values.Rows {
		values, bends := t.values.Row(k), t.bends.Row(k)
		vec.Add(bends[1:cells], values, values[2:])
		vec.Axpy(bends[1:cells], -2, values[1:])
		bends[0], bends[cells] = bends[1], bends[cells-1]
	}
	return t
}

// every returns the factors' values at every stride-th node of a range.
func (t factorTable) every(a *arena, stride, first, cells int) dense.Matrix {
	if stride == 1 {
		return columns(t.values, first, first+cells+1)
	}
	m := a.matrix(t.values.Rows, cells/stride+1)
	for k := range m.Rows {
		from, to := t.values.Row(k)[first:], m.Row(k)
		for i := range to {
			to[i] = from[i*stride]
		}
	}
	return m
}

// A survey bounds a function, divided by its size, on boxes of a fine grid.
type survey struct {
	*jetter
	arena      *arena
	cells      [maxDims]int // of the fine grid
	tables     [maxDims]factorTable
	magnitudes tensor       // of the core's entries
	order      [maxDims]int // the axes by falling rank, the cheapest order in which to evaluate
	boxCells   int          // the cells along each side of a box's samples
}

func newSurvey(a *arena, f *Tucker, cells [maxDims]int) *survey {
	s := &survey{jetter: newJetter(a, f), arena: a, cells: cells, order: [maxDims]int{0, 1, 2}}
	for axis := range f.axes {
		s.tables[axis] = newFactorTable(a, f, axis, cells[axis])
	}
	s.magnitudes = tensor{s.core.shape, a.zeros(len(s.core.data))}
	keepLargest(s.magnitudes.data, 1, s.core.data)
	ranks := s.core.shape
	slices.SortStableFunc(s.order[:len(f.axes)], func(m, n int) int { return ranks[n] - ranks[m] })
	// Small boxes skip more, but each begins with a pass over the core.
	s.boxCells = cellsFor(ranks[s.order[1]])
	if len(f.axes) == 2 {
		s.boxCells = max(s.boxCells, 64)
	} else {
		s.boxCells = min(s.boxCells, 128)
	}
	return s
}

// fineCells returns how many cells along each axis show all of f's peaks: four to a wavelength for the
// terms that shape the function or a ripple on it, and three for a decaying tail, which could still tip
// the balance between peaks.
func (f *Tucker) fineCells(a *arena) (cells [maxDims]int) {
	const shaping, tipping, faintest = 1e-2, 1e-8, 1e-13
	for axis := range f.axes {
		envelope := f.envelope(a, axis) // made to fall all the way
		for k := len(envelope) - 2; k >= 0; k-- {
			envelope[k] = max(envelope[k], envelope[k+1])
		}
		needed := len(envelope)
		for k, size := range envelope {
			switch {
			case size > shaping*envelope[k/2] && size > faintest*envelope[0]:
				needed = max(needed, 2*k)
			case size > tipping*envelope[0]:
				needed = max(needed, 3*k/2)
			}
		}
		cells[axis] = cellsFor(needed)
	}
	return cells
}

var everyNode = [maxDims]int{1, 1, 1}

// sample returns the values on a box, at every stride-th node along each axis.
func (s *survey) sample(b box) (values tensor, strides [maxDims]int) {
	values, strides = s.core, everyNode
	for _, axis := range s.order[:len(s.f.axes)] {
		strides[axis] = max(1, b.cells[axis]/s.boxCells)
		values = values.apply(s.arena, axis, s.tables[axis].every(s.arena, strides[axis], b.first[axis], b.cells[axis]))
	}
	return values, strides
}

// sampleCost returns about how many multiplications it is worth to compute and examine samples.
func (s *survey) sampleCost(values tensor) int64 {
	const examining = 64
	ranks := s.core.shape
	return int64(len(values.data)) * int64(examining+ranks[0]+ranks[1]+ranks[2])
}

// strays bounds, for each axis, the error of interpolating linearly between the samples of a box.
func (s *survey) strays(b box, values tensor, strides [maxDims]int) Point {
	strays, coarse := s.factorStrays(b, strides), 0.0
	for axis, stride := range strides {
		if stride > 1 {
			coarse += strays[axis]
		}
	}
	// The factors' bound knows nothing of cancellation, such as keeps a bump out of the rest of its
	// slab. Where no node is skipped the samples show the real curvature, up to the coarse axes' error.
	for axis, stride := range strides[:len(s.f.axes)] {
		if stride == 1 && strays[axis] > coarse {
			strays[axis] = min(strays[axis], chordShare*(values.largestBend(s.arena, axis)+4*coarse))
		}
	}
	return strays
}

// A curve strays from a chord by at most an eighth of its length squared times the curvature. Second
// differences understate that. Where the nodes miss the crests of waves of four cells along three axes at
// once, it strays by 0.31 of them along each.
const chordShare = 1.0 / 3

// factorStrays expands the core's magnitudes with bounds for the factors and for their own strays.
func (s *survey) factorStrays(b box, strides [maxDims]int) (strays Point) {
	a, dims := s.arena, len(s.f.axes)
	var sizes, own [maxDims][]float64
	for axis, t := range s.tables[:dims] {
		sizes[axis], own[axis] = a.floats(t.values.Rows), a.floats(t.values.Rows)
		first, end := b.first[axis], b.first[axis]+b.cells[axis]+1
		for k := range t.values.Rows {
			lo, hi := vec.MinMax(t.values.Row(k)[first:end])
			bend := chordShare * vec.MaxAbs(t.bends.Row(k)[first:end])
			sizes[axis][k] = max(-lo, hi)
			own[axis][k] = min(bend*float64(strides[axis]*strides[axis]), bend+hi-lo)
		}
	}
	earlier := s.magnitudes
	for axis := range dims {
		t := earlier.contract(a, axis, own[axis])
		for later := axis + 1; later < dims; later++ {
			t = t.contract(a, later, sizes[later])
		}
		strays[axis] = t.data[0]
		earlier = earlier.contract(a, axis, sizes[axis])
	}
	return strays
}

// largestBend returns the largest second difference along an axis.
func (t tensor) largestBend(a *arena, axis int) float64 {
	defer a.release(a.used)
	outer, inner := t.shape.around(axis)
	slab, bends := t.shape[axis]*inner, a.floats(len(t.data))
	inside := bends[:len(bends)-2*inner]
	vec.Add(inside, t.data, t.data[2*inner:])
	vec.Axpy(inside, -2, t.data[inner:])
	for o := 1; o < outer; o++ {
		clear(bends[o*slab-2*inner : o*slab]) // these straddle two slabs
	}
	return vec.MaxAbs(inside)
}

// An axisSet has one bit for each axis.
type axisSet uint

func (set axisSet) has(axis int) bool { return set>>axis&1 == 1 }

// axesToHalve picks those of the axes that can be refined along which the function strays most.
func axesToHalve(strays Point, strides [maxDims]int) (halved axisSet) {
	most := 0.0
	for axis, stride := range strides {
		if stride > 1 {
			most = math.Max(most, strays[axis])
		}
	}
	for axis, stride := range strides {
		if stride > 1 && !(strays[axis] < most/4) { // halving gains a factor of 4
			halved |= 1 << axis
		}
	}
	return halved
}

// half returns one part of a box: the upper half along the axes in child, and the lower half along
// the other halved ones.
func (b box) half(halved axisSet, child int) box {
	for axis := range maxDims {
		if halved.has(axis) {
			b.cells[axis] /= 2
		}
		if axisSet(child).has(axis) {
			b.first[axis] += b.cells[axis]
		}
	}
	return b
}
