package lowrank

import (
	"slices"

	"github.com/chebgo/chebgo/internal/vec"
)

// A patch is a box's values, as one side of the search sees them.
type patch struct {
	box
	tensor
	strides [maxDims]int
	side    int
	stray   float64 // the most by which the function exceeds the nodes around it
	// crests lists the nodes whose climbs ended on a level ridge of the best height.
	crests []node
}

// A node is a place in a patch.
type node [maxDims]int

func (p *patch) offset(n node) int     { return (n[0]*p.shape[1]+n[1])*p.shape[2] + n[2] }
func (p *patch) height(n node) float64 { return signs[p.side] * p.data[p.offset(n)] }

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

// consider climbs from a node if it is a local maximum that might lead above the best value known.
func (s *extremaSearch) consider(p *patch, at node) {
	height := p.height(at)
	if height+p.stray <= s.best[p.side].Value+s.slack {
		return
	}
	reach, steepest, sharpest := height, 0.0, 4*s.slack
	var offsets Point
	for axis := range s.f.axes {
		drops := p.drops(at, axis)
		if drops[1] < -s.slack || drops[2] < -s.slack {
			return
		}
		// A wave of three nodes peaks at most a third of the fall on either side above its highest
		// node, and a longer wave less. A function that levels off on one side does not peak at all.
		reach += min(max(drops[0], drops[1]), max(drops[2], drops[3])) / 3
		steepest = max(steepest, drops[1], drops[2])
		if sum := drops[1] + drops[2]; sum > sharpest {
			// Only one axis moves to its parabola's vertex, or on a slanting ridge all would overshoot.
			offsets, sharpest = Point{}, sum
			offsets[axis] = (drops[1] - drops[2]) / (2 * sum)
		}
	}
	if s.jetsLeft <= 0 {
		reach = height
	}
	if reach <= s.best[p.side].Value+s.slack || !p.isPeak(at, s.slack) {
		return
	}
	if s.levelClimbs[p.side] >= trustedClimbs && p.joinsCrest(at, height-0.7*steepest) {
		return
	}
	if s.climb(p.side, s.place(p.box, p.strides, at, offsets)) {
		p.crests = append(p.crests, at)
	}
}

// drops returns how far the nodes two and one before, and one and two after, lie below a node. At the
// edge of the patch those on the other side stand in for them.
func (p *patch) drops(at node, axis int) (drops [4]float64) {
	_, stride := p.shape.around(axis)
	centre, sign := p.offset(at), signs[p.side]
	for i, shift := range [4]int{-2, -1, 1, 2} {
		if uint(at[axis]+shift) >= uint(p.shape[axis]) {
			shift = -shift
		}
		drops[i] = sign * (p.data[centre] - p.data[centre+shift*stride])
	}
	return drops
}

// isPeak reports whether no neighbour, diagonal ones included, is higher by more than the slack.
func (p *patch) isPeak(at node, slack float64) bool {
	limit := p.height(at) + slack
	for i := max(at[0]-1, 0); i < min(at[0]+2, p.shape[0]); i++ {
		for j := max(at[1]-1, 0); j < min(at[1]+2, p.shape[1]); j++ {
			for k := max(at[2]-1, 0); k < min(at[2]+2, p.shape[2]); k++ {
				if p.height(node{i, j, k}) > limit {
					return false
				}
			}
		}
	}
	return true
}

// A function like cos(50xy) takes its maximum along whole curves, which show on the grid as chains of
// thousands of peaks. But nothing that the grid resolves rises out of the noise and sinks back within
// a few cells. So a ridge that is level at one place is level nearby, and needs only sparse climbs.
const (
	// trustedClimbs is how many climbs must have ended level at the best height to show such a ridge.
	trustedClimbs = 8
	crestReach    = 12 // in cells
)

// joinsCrest reports whether a short straight path above the floor leads to a node known to be on a
// level ridge.
func (p *patch) joinsCrest(at node, floor float64) bool {
	distance := func(i, j int) int { return max(i-j, j-i) }
	for _, crest := range slices.Backward(p.crests) {
		if at[0]-crest[0] > crestReach {
			break
		}
		steps := max(at[0]-crest[0], distance(at[1], crest[1]), distance(at[2], crest[2]))
		if steps <= crestReach && p.staysAbove(at, crest, steps, floor) {
			return true
		}
	}
	return false
}

func (p *patch) staysAbove(from, to node, steps int, floor float64) bool {
	for step := 1; step < steps; step++ {
		var between node
		for axis := range between {
			between[axis] = (from[axis]*(steps-step) + to[axis]*step + steps/2) / steps
		}
		if p.height(between) < floor {
			return false
		}
	}
	return true
}
