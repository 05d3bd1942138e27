package lowrank

import (
	"math"

	"github.com/chebgo/chebgo/internal/vec"
)

// scanValues looks for peaks and pits among the values on a box's nodes. A node on the box's
// edge is compared with the box's own only, so a peak inside always has a node to stand for it.
func (s *extremaSearch) scanValues(values patch) {
	patches := [2]patch{values, values}
	patches[lowSide].side, patches[highSide].side = lowSide, highSide
	last := len(s.f.axes) - 1
	n := values.shape[last]
	for first := 0; first < len(values.data); first += n {
		row := values.data[first : first+n]
		if lo, hi := vec.MinMax(row); !s.promising(lo, hi, values.stray) {
			continue
		}
		at := node(values.shape.index(first))
		// The row last rose or fell by more than the noise on its way to the node at from. Between
		// there and a step in the other direction lies a peak or a pit, which may be level on top.
		rising, falling, from := false, false, 0
		for j, slack := 1, s.slack; j < n; j++ {
			switch step := row[j] - row[j-1]; {
			case step > slack:
				if !rising {
					s.considerStretch(&patches[lowSide], at, from, j)
				}
				rising, falling, from = true, false, j
			case step < -slack:
				if !falling {
					s.considerStretch(&patches[highSide], at, from, j)
				}
				rising, falling, from = false, true, j
			}
		}
		if !rising {
			s.considerStretch(&patches[lowSide], at, from, n)
		}
		if !falling {
			s.considerStretch(&patches[highSide], at, from, n)
		}
		s.considerRidges(&patches, at)
	}
}

// considerStretch considers the middle of a level stretch of a row, or of each part of a long one.
func (s *extremaSearch) considerStretch(p *patch, at node, lo, hi int) {
	const longest = 32
	for ; lo < hi; lo += longest {
		at[len(s.f.axes)-1] = (lo + min(lo+longest, hi)) / 2
		s.consider(p, at)
	}
}

// considerRidges considers the nodes of a row that stand above the rows on both sides, or below. A
// ridge that runs along the row need never turn in it.
func (s *extremaSearch) considerRidges(patches *[2]patch, at node) {
	p, last := &patches[highSide], len(s.f.axes)-1
	first, n := p.offset(at), p.shape[last]
	for axis := range last {
		_, stride := p.shape.around(axis)
		before, after := first-stride, first+stride
		if at[axis] == 0 {
			before = after
		} else if at[axis] == p.shape[axis]-1 {
			after = before
		}
		for j := 1; j < n; j += ridgeGap {
			v := p.data[first+j]
			if up, down := v-p.data[before+j], v-p.data[after+j]; up*down >= 0 && math.Abs(up+down) > faintestRidge*s.slack {
				at[last] = j
				if up+down > 0 {
					s.consider(&patches[highSide], at)
				} else {
					s.consider(&patches[lowSide], at)
				}
			}
		}
	}
}

// On a ridge the heights of the nodes tell how near they are to the crest, not how high the crest is.
// If it drifts slowly across the grid, one local maximum may stand for a long stretch with many low
// peaks. So climbs also start every ridgeGap cells from nodes that fall short of a neighbour by only
// ridgeShare of the rise to the crest that they might have.
const (
	ridgeGap   = 3
	ridgeShare = 1.0 / 4
	// faintestRidge, in units of the noise, leaves out the ridges that the noise itself makes.
	faintestRidge = 256
)

// A relief describes the ground around a node.
type relief struct {
	rise      float64 // how much higher it may get nearby
	steepest  float64 // the largest drop to a neighbour along an axis
	shortfall float64 // and the largest step up
	sharpest  float64 // the largest second difference along an axis on which the node is highest
	// vertex is the offset of that parabola's top. Only that axis moves, since on a slanting ridge
	// all together would overshoot.
	vertex Point
}

func (s *extremaSearch) relief(p *patch, at node) (r relief) {
	for axis := range s.f.axes {
		drops := p.drops(at, axis)
		least, most := min(drops[1], drops[2]), max(drops[1], drops[2])
		if r.steepest = max(r.steepest, most); least < -s.slack {
			r.shortfall = max(r.shortfall, -least)
			continue
		}
		// A wave of three nodes peaks at most a third of the fall on either side above its highest
		// node, and a longer wave less. A function that levels off on one side does not peak at all.
		r.rise += min(max(drops[0], drops[1]), max(drops[2], drops[3])) / 3
		if sum := least + most; sum > max(r.sharpest, 4*s.slack) {
			r.sharpest, r.vertex = sum, Point{}
			r.vertex[axis] = (drops[1] - drops[2]) / (2 * sum)
		}
	}
	return r
}

// consider climbs from a node if it is on a peak or a ridge that might lead above the best value known.
func (s *extremaSearch) consider(p *patch, at node) {
	height, target := p.height(at), s.best[p.side].Value+s.slack
	if height+p.stray <= target || s.jetsLeft <= 0 && height <= target {
		return
	}
	r := s.relief(p, at)
	tolerated := s.slack
	if r.rise > faintestRidge*s.slack {
		tolerated = ridgeShare * r.rise
	}
	if height+r.rise <= target || r.shortfall > tolerated {
		return
	}
	shortfall := p.highestAround(at) - height
	if shortfall > s.slack && (shortfall > tolerated || p.joins(p.starts, at, ridgeGap-1, math.Inf(-1))) {
		return
	}
	const saddle = 0.7 // of the steepest drop: more than a ridge's nodes sink, less than a trough's
	if s.levelClimbs[p.side] >= trustedClimbs && p.joins(p.crests, at, s.crestReach(), height-saddle*r.steepest) {
		return
	}
	p.starts = append(p.starts, start{node: at})
	if bends, level := s.climb(p.side, s.place(p.box, p.strides, at, r.vertex)); level {
		p.crests = append(p.crests, start{at, bends})
	}
}

// A function like cos(50xy) takes its maximum along whole curves, which show on the grid as chains of
// thousands of peaks. But nothing that the grid resolves rises out of the noise and sinks back within
// a few cells. So a ridge that is level at one place is level nearby, and needs only sparse climbs.
const (
	// trustedClimbs is how many climbs must have ended level at the best height to show such a ridge.
	trustedClimbs = 8
	// narrowest is the width, in cells of a grid with one for each coefficient, of the narrowest bump
	// that stands a thousand times above the noise.
	narrowest = 10
)

// crestReach returns how many cells of a level ridge one climb vouches for.
func (s *extremaSearch) crestReach() int {
	reach := 4 * narrowest
	for axis := range s.f.axes {
		reach = min(reach, narrowest*s.cells[axis]/s.f.Len(axis))
	}
	return reach
}
