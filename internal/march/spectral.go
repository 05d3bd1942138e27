package march

import (
	"math"

	"github.com/chebgo/chebgo/internal/fault"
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
	extension            lanes.Matrix // from modes to a guess
	column, slope        []float64    // scratch for one stage
	opening, closing     []float64    // the slopes at the ends of the step; NaN where not known
	unit                 []float64    // the error allowed in each component
	// blur is how far F's noise moves each component in a step. The last two are of the step before.
	blur, lastBlur, lastSize []float64
}

const (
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
	vectors(s.N, &c.column, &c.slope, &c.blur, &c.lastBlur, &c.lastSize, &c.unit, &c.opening, &c.closing)
	return c
}

// start begins with a step of h. f is F where the march stands.
func (c *spectral) start(f []float64, h float64) {
	clear(c.lastBlur)
	for i, f := range f {
		c.opening[i] = f + 0*f // NaN for an infinite slope
	}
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
	if singular && tries > singularTries {
		return outlook, false, fault.ErrNotFinite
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
