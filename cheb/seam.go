package cheb

import (
	"math"
	"slices"
)

// Samples place a faint edge only roughly. Once there is a series on each side, the two tell where
// they meet.

// sliverRatio is the share of its neighbours' width below which a part may be a sliver.
const sliverRatio = 1.0 / 8

// A jump is the change in one derivative from a piece to the next, with its likely error.
type jump struct{ size, noise float64 }

// derivativeJumps returns the jumps up to an order between pieces whose values err by noise. They are
// taken at the end of p, to which q is continued if there is a narrow gap.
func derivativeJumps(p, q *piece, noise float64, order int) []jump {
	jumps := make([]jump, order+1)
	before, after := p.Series, q.Series
	growth := max(float64(len(p.C)*len(p.C))/p.half(), float64(len(q.C)*len(q.C))/q.half()) // Markov's inequality
	start := -1 - (q.a-p.b)/q.half()
	for k := range jumps {
		value := after.End(left)
		if start < -1 {
			value = after.At(start)
		}
		jumps[k] = jump{value - before.End(right), noise}
		before, after = before.Derivative(1/p.half()), after.Derivative(1/q.half())
		noise *= growth / float64(2*k+1)
	}
	return jumps
}

// polishEdges moves each jump in a second or third derivative to where the pieces beside it say
// that it is. Samples place it only to the square or cube root of their rounding, but the lower
// derivative that should be continuous crosses there at an angle.
func (b *builder) polishEdges(parts []part) {
	const significant = 100
	for i := 1; i < len(parts); i++ {
		p, q := &parts[i-1], &parts[i]
		if !b.mayMove(p, q) {
			continue
		}
		noise := max(p.estimate, q.estimate, eps*b.Scale)
		jumps := derivativeJumps(&p.piece, &q.piece, noise, stencil-1)
		for order := stencil - 1; order >= 2; order-- {
			lower, upper := jumps[order-1], jumps[order]
			shift, change := -lower.size/upper.size, 0.0
			for k, j := range jumps {
				change += math.Abs(j.size * math.Pow(shift, float64(k)))
			}
			// The move must be called for, and be one that the samples could not have seen.
			if math.Abs(upper.size) > significant*upper.noise && math.Abs(lower.size) > lower.noise && change < significant*noise {
				if x := simplest(p.b+shift, lower.noise/math.Abs(upper.size)); x != p.b {
					b.moveEdge(p, q, x)
				}
				break
			}
		}
	}
}

// mayMove reports whether the meeting place of two neighbours is free to move.
func (b *builder) mayMove(p, q *part) bool {
	_, given := slices.BinarySearch(b.Breakpoints, p.b)
	return !given && !p.singular() && !q.singular()
}

// closeSlivers removes each narrow part that only hides the edge between its neighbours.
func (b *builder) closeSlivers(parts []part) []part {
	kept := parts[:1]
	for i := 1; i < len(parts); i++ {
		if i+1 < len(parts) && b.closeSliver(&kept[len(kept)-1], &parts[i], &parts[i+1]) {
			i++
		}
		kept = append(kept, parts[i])
	}
	return kept
}

func (b *builder) closeSliver(p, sliver, q *part) bool {
	if sliver.width() > sliverRatio*min(p.width(), q.width()) || !b.mayMove(p, sliver) || !b.mayMove(sliver, q) {
		return false
	}
	noise := max(p.estimate, q.estimate, eps*b.Scale)
	jumps := derivativeJumps(&p.piece, &q.piece, noise, stencil-1)
	for order := stencil - 1; order >= 1; order-- {
		lower, upper := jumps[order-1], jumps[order]
		x := simplest(p.b-lower.size/upper.size, lower.noise/math.Abs(upper.size))
		if sliver.a <= x && x <= sliver.b && b.moveEdge(p, q, x, sliver.seen...) {
			return true
		}
	}
	return false
}

// moveEdge rebuilds two parts so that they meet at x, unless that makes them worse. They must also
// agree with the samples that lay between them.
func (b *builder) moveEdge(p, q *part, x float64, between ...sample) bool {
	if !(math.Abs(x-p.b) < min(p.half(), q.half())) {
		return false
	}
	var moved [2]attempt
	for i, half := range (job{span: span{interval: interval{p.a, q.b}}}).cut(x, finalCut, between) {
		half.minLen = len([]*part{p, q}[i].C)
		_, result, err := b.attemptSpan(half.span, min(b.MaxLen, 2*max(len(p.C), len(q.C), splitLen)))
		if moved[i] = result; err != nil || !result.resolved || result.singular() {
			return false
		}
	}
	if max(moved[0].estimate, moved[1].estimate) > 4*max(p.estimate, q.estimate, eps*b.Scale) {
		return false
	}
	p.attempt, q.attempt = moved[0], moved[1]
	return true
}
