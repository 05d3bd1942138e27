package lowrank

import (
	"math"

	"github.com/chebgo/chebgo/internal/vec"
)

// A block is a box of tiles, from lo up to but not including hi.
type block struct{ lo, hi [maxDims]int }

// The most tiles in a block along the last axis and along the others. Large blocks make for quick
// matrix products, small ones stay in the cache and skip more.
const (
	longestRun = 64
	widestRun  = 4
)

// scan searches the promising tiles whose places along the earlier axes lie in b. The core has been
// evaluated along those axes already, which gave partial.
func (s *extremaSearch) scan(axis int, partial tensor, b block) {
	if axis == len(s.f.axes) {
		s.scanValues(partial, b)
		return
	}
	limit, table := widestRun, s.tables[axis]
	if axis == len(s.f.axes)-1 {
		limit = longestRun
	}
	for lo := 0; lo < s.tiles[axis]; {
		hi := lo
		for hi < min(s.tiles[axis], lo+limit) && s.promising(b, axis, hi) {
			hi++
		}
		if hi > lo {
			mark := s.arena.used
			b.lo[axis], b.hi[axis] = lo, hi
			s.scan(axis+1, partial.apply(s.arena, axis, columns(table.values, lo*table.tileLen, hi*table.tileLen+1)), b)
			s.arena.release(mark)
		}
		lo = max(hi, lo+1)
	}
}

// promising reports whether any tile is worth a search that lies in b along the earlier axes, at
// the given place along this one, and anywhere along the later ones.
func (s *extremaSearch) promising(b block, axis, place int) bool {
	b.lo[axis], b.hi[axis] = place, place+1
	for later := axis + 1; later < maxDims; later++ {
		b.lo[later], b.hi[later] = 0, s.tiles[later]
	}
	for i := b.lo[0]; i < b.hi[0]; i++ {
		for j := b.lo[1]; j < b.hi[1]; j++ {
			for k := b.lo[2]; k < b.hi[2]; k++ {
				if s.promise((i*s.tiles[1]+j)*s.tiles[2]+k) > s.margin {
					return true
				}
			}
		}
	}
	return false
}

// scanValues looks for peaks and pits among the values on a block's nodes. A node on the block's
// edge is compared with the block's own only, so a peak inside always has a node to stand for it.
func (s *extremaSearch) scanValues(values tensor, b block) {
	n := values.shape[len(s.f.axes)-1]
	steps := s.arena.floats(n - 1)
	for first := 0; first < len(values.data); first += n {
		row := values.data[first : first+n]
		vec.Sub(steps, row[1:], row)
		// A row that is level to within the noise turns at nearly every node. A few will do.
		const levelStride = 4
		before := -steps[0] // the ends turn
		for j := range row {
			after := -before
			if j < len(steps) {
				after = steps[j]
			}
			switch {
			case math.Abs(before)+math.Abs(after) <= s.slack:
				if j%levelStride == 0 {
					s.consider(lowSide, values, first+j, b)
					s.consider(highSide, values, first+j, b)
				}
			case before*after > 0:
			case before > after:
				s.consider(highSide, values, first+j, b)
			default:
				s.consider(lowSide, values, first+j, b)
			}
			before = after
		}
	}
}

// consider climbs from a node if it is a local maximum that might lead above the best value known.
func (s *extremaSearch) consider(side int, values tensor, offset int, b block) {
	sign, data, extent := signs[side], values.data, values.shape
	height, index := sign*data[offset], extent.index(offset)
	strides := [maxDims]int{extent[1] * extent[2], extent[2], 1}
	// A parabola peaks at most an eighth of its second difference above the nearest node. A wave of
	// four nodes needs a fifth.
	const rise = 1.0 / 3
	reach := height
	for axis := range s.f.axes {
		centre := offset + (min(max(index[axis], 1), extent[axis]-2)-index[axis])*strides[axis]
		reach += rise * math.Abs(data[centre-strides[axis]]-2*data[centre]+data[centre+strides[axis]])
	}
	if s.climbs >= maxClimbs {
		reach = height
	}
	if reach <= s.best[side].Value+s.slack {
		return
	}
	for i := max(index[0]-1, 0); i < min(index[0]+2, extent[0]); i++ {
		for j := max(index[1]-1, 0); j < min(index[1]+2, extent[1]); j++ {
			for k := max(index[2]-1, 0); k < min(index[2]+2, extent[2]); k++ {
				if sign*data[i*strides[0]+j*strides[1]+k] > height+s.slack {
					return
				}
			}
		}
	}
	var start Point
	for axis, t := range s.tables[:len(s.f.axes)] {
		start[axis] = t.ts[b.lo[axis]*t.tileLen+index[axis]]
	}
	s.climb(side, start)
}
