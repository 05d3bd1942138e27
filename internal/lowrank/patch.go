package lowrank

import (
	"math"
	"slices"
)

// A patch is a box's values, as one side of the search sees them.
type patch struct {
	box
	tensor
	strides [maxDims]int
	side    int
	stray   float64 // the most by which the function exceeds the nodes around it
	// starts lists the nodes climbed from, and crests those whose climbs ended on a level ridge of
	// the best height.
	starts, crests []start
}

// A start is a node with the ground where the climb from it ended.
type start struct {
	node
	// bends is the Hessian there, in cells, over its greatest curvature. It is zero but on a crest.
	bends [maxDims]Point
}

// inLine reports whether a node lies along the crest, and not on the next one. Nodes alone cannot tell:
// a diagonal step may pass over a saddle.
func (s start) inLine(at node, strides [maxDims]int) bool {
	const aside = 1.5 // in cells; crests are at least two apart along two axes
	var d Point
	for axis := range d {
		d[axis] = float64((at[axis] - s.node[axis]) * strides[axis])
	}
	square := 0.0
	for m, row := range s.bends {
		for n, bend := range row {
			square -= d[m] * bend * d[n]
		}
	}
	return square <= aside*aside
}

// A node is a place in a patch.
type node [maxDims]int

func (p *patch) offset(n node) int     { return (n[0]*p.shape[1]+n[1])*p.shape[2] + n[2] }
func (p *patch) height(n node) float64 { return signs[p.side] * p.data[p.offset(n)] }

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

// highestAround returns the greatest height of a node and its neighbours, diagonal ones included.
func (p *patch) highestAround(at node) float64 {
	highest := math.Inf(-1)
	for i := max(at[0]-1, 0); i < min(at[0]+2, p.shape[0]); i++ {
		for j := max(at[1]-1, 0); j < min(at[1]+2, p.shape[1]); j++ {
			for k := max(at[2]-1, 0); k < min(at[2]+2, p.shape[2]); k++ {
				if height := p.height(node{i, j, k}); height > highest {
					highest = height
				}
			}
		}
	}
	return highest
}

// joins reports whether a straight path above the floor, of at most reach cells, leads to one of some
// nodes that the scan has passed.
func (p *patch) joins(passed []start, at node, reach int, floor float64) bool {
	distance := func(i, j int) int { return max(i-j, j-i) }
	for _, start := range slices.Backward(passed) {
		other := start.node
		if at[0]-other[0] > reach {
			break
		}
		steps := max(at[0]-other[0], distance(at[1], other[1]), distance(at[2], other[2]))
		if steps <= reach && start.inLine(at, p.strides) && p.staysAbove(at, other, steps, floor) {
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
