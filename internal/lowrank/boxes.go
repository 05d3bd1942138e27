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

// visit searches a box. It samples it coarsely, bounds how far the function strays between those
// samples, and visits the halves that might beat the best values known.
func (s *extremaSearch) visit(b box) {
	a, dims := s.arena, len(s.f.axes)
	defer a.release(a.used)
	strides, values := [maxDims]int{1, 1, 1}, s.core
	for _, axis := range s.order[:dims] {
		strides[axis] = max(1, b.cells[axis]/s.boxCells)
		values = values.apply(a, axis, s.tables[axis].every(a, strides[axis], b.first[axis], b.cells[axis]))
	}
	s.nodesLeft -= len(values.data)
	lo, hi := vec.MinMax(values.data)
	for side, extreme := range [2]float64{lowSide: lo, highSide: hi} {
		if signs[side]*extreme > s.best[side].Value+s.slack {
			at := values.shape.index(slices.Index(values.data, extreme))
			s.climb(side, s.place(b, node{at[0] * strides[0], at[1] * strides[1], at[2] * strides[2]}, Point{}))
		}
	}
	strays := s.strays(b, strides)
	stray := strays[0] + strays[1] + strays[2]
	if !s.promising(lo, hi, stray) {
		return
	}
	if strides == [maxDims]int{1, 1, 1} {
		s.scanValues(values, b, stray)
		return
	}
	halved := axesToHalve(strays, strides)
	for child, promising := range s.promisingHalves(values, halved, stray) {
		if promising && s.nodesLeft > 0 {
			s.visit(b.half(halved, child))
		}
	}
}

// promising reports whether values from lo to hi, give or take stray, might beat the best known.
func (s *extremaSearch) promising(lo, hi, stray float64) bool {
	return hi+stray > s.best[highSide].Value+s.slack || stray-lo > s.best[lowSide].Value+s.slack
}

// strays bounds, for each axis, the error in the box of interpolating linearly between every
// stride-th node. It expands the core's magnitudes with bounds for the factors and their curvatures.
func (s *extremaSearch) strays(b box, strides [maxDims]int) (strays Point) {
	a, dims := s.arena, len(s.f.axes)
	var sizes, bends [maxDims][]float64
	for axis, t := range s.tables[:dims] {
		sizes[axis], bends[axis] = a.floats(t.values.Rows), a.floats(t.values.Rows)
		lo, hi := b.first[axis], b.first[axis]+b.cells[axis]+1
		for k := range t.values.Rows {
			bends[axis][k] = vec.MaxAbs(t.bends.Row(k)[lo:hi])
			sizes[axis][k] = vec.MaxAbs(t.values.Row(k)[lo:hi])
		}
	}
	earlier := s.magnitudes
	for axis := range dims {
		t := earlier.contract(a, axis, bends[axis])
		for later := axis + 1; later < dims; later++ {
			t = t.contract(a, later, sizes[later])
		}
		// A curve strays from a chord by at most an eighth of its length squared times the curvature.
		// Second differences can understate that by a third.
		strays[axis] = t.data[0] * float64(strides[axis]*strides[axis]) / 6
		earlier = earlier.contract(a, axis, sizes[axis])
	}
	return strays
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

// promisingHalves reports for each part of a box, numbered as for half, whether it has a promising
// sample. Samples on a cut count for both sides.
func (s *extremaSearch) promisingHalves(values tensor, halved axisSet, stray float64) (promising [1 << maxDims]bool) {
	last := len(s.f.axes) - 1
	whole := box{cells: [maxDims]int{values.shape[0] - 1, values.shape[1] - 1, values.shape[2] - 1}}
	for child := range promising {
		if axisSet(child)&^halved != 0 {
			continue
		}
		part := whole.half(halved, child)
		length := part.cells[last] + 1
		part.cells[last] = 0
		for i := part.first[0]; i <= part.first[0]+part.cells[0] && !promising[child]; i++ {
			for j := part.first[1]; j <= part.first[1]+part.cells[1] && !promising[child]; j++ {
				lo, hi := vec.MinMax(values.data[(i*values.shape[1]+j)*values.shape[2]+part.first[2]:][:length])
				promising[child] = s.promising(lo, hi, stray)
			}
		}
	}
	return promising
}

// place returns the coordinates of a node of a box, moved by parts of a cell.
func (s *extremaSearch) place(b box, at node, offsets Point) (t Point) {
	for axis, table := range s.tables[:len(s.f.axes)] {
		i := b.first[axis] + at[axis]
		t[axis] = table.ts[i]
		if offsets[axis] != 0 { // never at an edge, where the drops are mirrored
			t[axis] += offsets[axis] * (table.ts[i+1] - table.ts[i-1]) / 2
		}
	}
	return t
}
