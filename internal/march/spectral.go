package march

import (
	"math"

	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/internal/lanes"
	"github.com/chebgo/chebgo/newton"
)

// spectral marches by collocation at sixteen Radau points: the Radau IIA method of order 31, which
// damps stiff modes. Each step's polynomial is a piece of the output, and the step is as long as
// chop finds that polynomial resolved, so the error is controlled all along it and not just at its
// end.
type spectral struct {
	*state
	piece    *Piece
	h        float64
	steps    int
	failures int

	// stiff selects Newton's iteration over Picard's. strain counts the signs that Picard's limits the
	// step, and calm the steps in a row that were not long on the Jacobian's time scale.
	stiff        bool
	strain, calm int
	// headroom is log2 of the growth of the step that the last iteration would bear.
	headroom float64
	lu       shiftedLU
	opening  []float64 // F at a restart, until the first step is taken
	picard

	// The latest polynomial, from which the next is guessed: its coefficients above degree 0, its
	// width, and whether it ended where the next starts (1) or was rejected and starts there too (-1).
	modes         []lanes.Row
	width, anchor float64
	// The last accepted step: its length, and log2 of its error over the tolerance.
	previous, excess float64

	times                lanes.Row
	z, stages, f, change []lanes.Row // increments, values, slopes and corrections
	extents              []lanes.Extent
	column, slope, blur  []float64
	blurStep             float64 // at which blur was measured
	blurSize             []float64
	unit                 []float64
	extension            lanes.Matrix
}

const (
	// spectralAim is as adamsAim, for the tail of a piece. What lies beyond the tail is far smaller.
	spectralAim = -3
	// spectralNoise is the gain of noise in the tail and in a correction, with a margin for a sample that is small.
	spectralNoise = 16
	// slowDecay is how many times its tail the error of a series may be if it does not decay at all.
	slowDecay = 32
	// spectralFloor is the excess below which the tail is rounding, and says nothing of the width.
	spectralFloor = -16
	// tailDegree is the power of the width with which the tail grows.
	tailDegree = lanes.Stages - 2
	// spectralReview is the number of steps between reviews of the tolerance's floors.
	spectralReview = 8
	// probePeriod is the number of steps between probes of noise, where the problem is not stiff.
	probePeriod = 4
	// guessDegree bounds the degree of the polynomial that is extrapolated as a first guess.
	guessDegree = 14
)

func newSpectral(s *state, p *Piece) *spectral {
	c := &spectral{state: s, piece: p, extents: make([]lanes.Extent, s.N)}
	rows := make([]lanes.Row, 5*s.N)
	for i, r := range []*[]lanes.Row{&c.modes, &c.z, &c.stages, &c.f, &c.change} {
		*r = rows[i*s.N:][:s.N]
	}
	c.unlink()
	vectors(s.N, &c.column, &c.slope, &c.blur, &c.blurSize, &c.unit)
	return c
}

// start begins with a step of h. If f is not nil, it is F where the march stands after a restart.
func (c *spectral) start(f []float64, h float64) {
	c.opening = append(c.opening[:0], f...)
	c.h, c.width, c.steps, c.failures, c.strain, c.calm = h, 0, 0, 0, 0, 0
}

// step makes one piece.
func (c *spectral) step(singular bool) error {
	for tries := 1; ; tries++ {
		t, h := c.fit(c.h)
		for j, x := range &radau.points {
			c.times[j] = c.inside(c.t + h*x)
		}
		c.guess(h)
		outlook, finite, err := c.solve(h, singular, tries)
		if err != nil {
			return err
		}
		growth := -float64(min(tries, 4))
		if outlook == newton.Converged {
			excess := c.analyse(h)
			if excess <= 0 {
				c.accept(t, h, excess, tries)
				return nil
			}
			// Far from resolved, the tail says little of how much narrower the piece must be.
			growth = max(-4, min((spectralAim-excess)/tailDegree, 0.5*float64(1-tries)))
			c.width, c.anchor = h, -1
		} else if c.strain += strainedSteps; tries > 1 {
			c.width, c.stiff = 0, c.stiff || finite && c.affordsNewton()
		}
		c.Rejected++
		if tries > 1 {
			c.failures++
		}
		if err := c.stall(h, finite); err != nil {
			return err
		}
		c.h = h * exp2(growth)
	}
}

func (c *spectral) solve(h float64, singular bool, tries int) (outlook newton.Outlook, finite bool, err error) {
	if !singular && !c.stiff {
		outlook, finite = c.iterate(h, tries > 1 || c.steps%probePeriod == 0)
		return outlook, finite, nil
	}
	if err := c.needJacobian(); err != nil {
		return outlook, false, err
	}
	if singular {
		return c.solveSingular(h), false, nil
	}
	return c.solveStiff(h)
}

// guess sets the stages from the latest polynomial. Beyond its end the series is asymptotic at
// best, so each component's is cut where its terms are smallest.
func (c *spectral) guess(h float64) {
	clear(c.z)
	if c.width == 0 {
		clear(c.change)
	} else if c.anchor < 0 {
		lanes.Rises(c.extension[:], &radau.points, -1, 2*h/c.width)
		lanes.Apply(c.change, c.modes, &c.extension)
	} else {
		lanes.Rises(c.extension[:guessDegree], &radau.points, 1, 2*h/c.width)
		for i := range c.modes {
			modes := &c.modes[i]
			keep, least, term := 0, math.Inf(1), math.Abs(modes[0]*c.extension[0][lanes.Stages-1])
			for k := 1; k < guessDegree; k++ {
				next := math.Abs(modes[k] * c.extension[k][lanes.Stages-1])
				if term+next < least {
					keep, least = k-1, term+next
				}
				term = next
			}
			c.change[i] = *modes
			clear(c.change[i][keep:])
		}
		lanes.Apply(c.change, c.change, &c.extension)
	}
	lanes.Advance(c.extents, c.stages, c.z, c.change, c.y)
}

// slopes sets f to F at the stages.
func (c *spectral) slopes() {
	c.Evaluations += lanes.Stages
	if c.Stages != nil {
		c.Stages(c.f, &c.times, c.stages)
		return
	}
	y, dy := c.column[:c.N], c.slope[:c.N]
	stages, f := c.stages[:len(y)], c.f[:len(dy)]
	for j, t := range &c.times {
		for i := range y {
			y[i] = stages[i][j]
		}
		c.F(dy, t, y)
		for i, x := range dy {
			f[i][j] = x
		}
	}
}

// probeFirst samples F's noise at the first stage, where the guess is good.
func (c *spectral) probeFirst(h float64) {
	c.probe(c.times[0], 1, h, c.gather(c.column, c.stages, 0), c.gather(c.slope, c.f, 0))
}

func (c *spectral) gather(dst []float64, rows []lanes.Row, stage int) []float64 {
	for i := range rows {
		dst[i] = rows[i][stage]
	}
	return dst
}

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
