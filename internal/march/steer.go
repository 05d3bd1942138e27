package march

import (
	"math"

	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/internal/lanes"
)

// The width of a collocation step is steered by the tail of its Chebyshev series.
const (
	// spectralAim is as adamsAim, for the tail of a piece. What lies beyond the tail is far smaller.
	spectralAim = -3
	// spectralNoise is the gain of noise in a tail or a correction, with a margin for a small sample.
	spectralNoise = 16
	// slowDecay is how many times its tail the error of a series may be if it does not decay at all.
	slowDecay = 32
	// spectralFloor is the excess below which the tail is rounding, and says nothing of the width.
	spectralFloor = -16
	// tailDegree is the power of the width with which the tail grows.
	tailDegree = lanes.Stages - 2
	// spectralReview is the number of steps between reviews of the tolerance's floors.
	spectralReview = 8
)

// analyse forms the piece's series, and returns log2 of the worst tail over its tolerance.
func (c *spectral) analyse(h float64) (excess float64) {
	lanes.Apply(c.modes, c.z, &radau.analysis)
	p, worst, flat := c.piece, 0.0, false
	for i := range c.modes {
		modes, coeffs := &c.modes[i], p.store[i][:lanes.Stages+1]
		rise := 0.0
		for k := lanes.Stages - 2; k >= 0; k -= 2 {
			rise += modes[k] - modes[k+1]
		}
		coeffs[0] = c.y[i] + rise
		copy(coeffs[1:], modes[:])
		tail, top := chop.Heights(coeffs)
		p.Coeffs[i], p.Size[i], p.Error[i] = coeffs, top, c.allowed(i, top)+spectralNoise*c.blur[i]
		if len(c.opening) > 0 {
			tail = larger(tail, c.hidden(i, h))
		}
		// A series that decays slowly, as at a singularity, has much more beyond its tail.
		// The three terms before the tail tell how slowly.
		before := larger(math.Abs(modes[10])+math.Abs(modes[11]), math.Abs(modes[12]))
		excuse := spectralNoise*c.blur[i] + 4*eps*top
		if share := tail / (c.allowed(i, top)/(1+slowDecay*tail/(before+tail+smallestNormal)) + excuse); share > worst {
			// A series that has stopped decaying by its middle shows noise, or a jump.
			worst, flat = share, math.Abs(modes[6])+math.Abs(modes[7]) < 8*tail
		}
	}
	if flat && log2(worst) > 2*spectralAim {
		c.failures++
	}
	return log2(worst)
}

// hidden bounds what F may add to component i before the first stage, unseen, from how far the
// piece's first slope is from F's. A transient that starts at a restart shows in no other way.
func (c *spectral) hidden(i int, h float64) float64 {
	slope := 0.0
	for k, mode := range &c.modes[i] {
		slope += float64((k+1)*(k+1)*(1-2*(k&1))) * mode
	}
	return radau.points[0] / 4 * math.Abs(2*slope-h*c.opening[i])
}

func (c *spectral) accept(t, h, excess float64, tries int) {
	c.piece.From, c.piece.To, c.t = c.t, t, t
	copy(c.piece.Y, c.gather(c.y, c.stages, lanes.Stages-1))
	growth := (spectralAim - excess) / tailDegree
	if excess < spectralFloor {
		growth = 2
	} else if c.steps > 0 && c.excess >= spectralFloor {
		// Gustafsson's predictive control: the trend of the last two steps is taken to go on.
		growth += clamp(log2(h/c.previous)+(c.excess-excess)/tailDegree, -1, 0.5)
	}
	c.chooseIteration(h, growth)
	growth = min(growth, c.headroom)
	if tries > 1 {
		growth = min(growth, 0.5)
	}
	c.h = min(h*exp2(clamp(growth, -2, 2)), c.maxStep)
	c.width, c.anchor, c.excess, c.previous = h, 1, excess, h
	c.opening = c.opening[:0]
	c.Steps[Spectral]++
	if c.steps++; c.steps%spectralReview == 0 {
		c.review(c.failures >= spectralReview/2, h)
		c.failures = 0
	}
	c.refloor()
}
