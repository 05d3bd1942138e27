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

// analyse forms the piece's series, and returns log2 of the worst error over its tolerance.
func (c *spectral) analyse(h float64) (excess float64) {
	lanes.Apply(c.modes, c.z, &radau.analysis)
	p, worst, flat := c.piece, 0.0, false
	for i := range c.modes {
		modes, coeffs := &c.modes[i], p.store[i][:lanes.Stages+1]
		rise, first, last := ends(modes)
		coeffs[0], c.closing[i] = c.y[i]+rise, 2*last/h
		copy(coeffs[1:], modes[:])
		tail, top := chop.Heights(coeffs)
		allowed, blur := c.allowed(i, top), spectralNoise*c.blur[i]
		p.Coeffs[i], p.Size[i], p.Error[i] = coeffs, top, allowed+blur

		// A series that decays slowly, as at a singularity, has much more beyond its tail. The three
		// terms before the tail tell how slowly.
		before := larger(math.Abs(modes[10])+math.Abs(modes[11]), math.Abs(modes[12]))
		excuse := blur + 4*eps*top
		if share := tail / (allowed/(1+slowDecay*tail/(before+tail+smallestNormal)) + excuse); share > worst {
			// One that has stopped decaying by its middle shows noise, or a jump.
			worst, flat = share, math.Abs(modes[6])+math.Abs(modes[7]) < 8*tail
		}
		// No stage sees a jump or a transient that comes before the first. It shows as a break in the
		// slope, which bounds what it may add. That can reject a step, but is too noisy to steer by.
		if hidden := radau.points[0] / 4 * math.Abs(2*first-h*c.opening[i]); hidden > allowed+excuse {
			worst = larger(worst, hidden/(allowed+excuse))
		}
	}
	if flat && log2(worst) > 2*spectralAim {
		c.failures++
	}
	return log2(worst)
}

// ends returns, for a series without its constant term, minus its value at -1 and its slopes at ∓1.
func ends(modes *lanes.Row) (rise, first, last float64) {
	var odd, even float64
	for k := lanes.Stages - 2; k >= 0; k -= 2 {
		rise += modes[k] - modes[k+1]
		odd += float64((k+1)*(k+1)) * modes[k]
		even += float64((k+2)*(k+2)) * modes[k+1]
	}
	return rise, odd - even, odd + even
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
	if clear(c.lastBlur); c.stiff {
		copy(c.lastBlur, c.blur)
		copy(c.lastSize, c.piece.Size)
	}
	c.chooseIteration(h, growth)
	growth = min(growth, c.headroom)
	if tries > 1 {
		growth = min(growth, 0.5)
	}
	c.h = min(h*exp2(clamp(growth, -2, 2)), c.maxStep)
	c.width, c.anchor, c.excess, c.previous = h, 1, excess, h
	c.opening, c.closing = c.closing, c.opening
	c.Steps[Spectral]++
	if c.steps++; c.steps%spectralReview == 0 {
		c.review(c.failures >= spectralReview/2, h)
		c.failures = 0
	}
	c.refloor()
}
