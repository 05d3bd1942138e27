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
	*radauTables
	piece    *Piece
	jacobian *jacobian
	lu       shiftedLU
	h        float64
	steps    int
	failures int
	// calm counts the steps in a row that were not long on the Jacobian's time scale.
	calm int

	// The latest polynomial, from which the next is guessed: its coefficients above degree 0, its
	// width, and whether it ended where the next starts (1) or was rejected and starts there too (-1).
	modes         []lanes.Row
	width, anchor float64
	// The last accepted step: its length, and log2 of its error over the tolerance.
	previous, excess float64

	times                lanes.Row
	z, stages, f, change []lanes.Row // increments, values, slopes and corrections
	extents              []lanes.Extent
	rate                 float64 // of the last iteration
	column, slope, blur  []float64
	unit                 []float64
	extension            lanes.Matrix
}

const (
	spectralIterations = 24
	// spectralAim is as adamsAim, for the tail of a piece. What lies beyond the tail is far smaller.
	spectralAim = -3
	// spectralNewtonShare is the part of the tolerance left to the iteration. Its errors add up from
	// step to step, while those of the polynomial all but vanish at its end.
	spectralNewtonShare = 0.02
	// spectralNoise is the gain of noise in the tail, with a margin for a sample that is small.
	spectralNoise = 16
	// spectralFloor is the excess below which the tail is rounding, and says nothing of the width.
	spectralFloor = -12
	// tailDegree is the power of the width with which the tail grows.
	tailDegree = lanes.Stages - 2
	// goodRate is the contraction that the width is steered to stay below; it grows with the width.
	goodRate = 0.2
	// guessDegree bounds the degree of the polynomial that is extrapolated as a first guess.
	guessDegree = 8
	// calmSpectral is the h·|λ| below which Adams' formulas cover the step in fewer evaluations.
	calmSpectral = 4
)

func newSpectral(s *state, p *Piece, j *jacobian) *spectral {
	c := &spectral{state: s, radauTables: radau(), piece: p, jacobian: j, extents: make([]lanes.Extent, s.N)}
	rows := make([]lanes.Row, 5*s.N)
	for i, r := range []*[]lanes.Row{&c.modes, &c.z, &c.stages, &c.f, &c.change} {
		*r = rows[i*s.N:][:s.N]
	}
	vectors(s.N, &c.column, &c.slope, &c.blur, &c.unit)
	return c
}

func (c *spectral) start(h float64) {
	c.h, c.width, c.steps, c.failures, c.calm = h, 0, 0, 0, 0
}

// step makes one piece. With singular set it never trusts a single Jacobian: see solveSingular.
func (c *spectral) step(singular bool) error {
	for tries := 1; ; tries++ {
		t, h := c.fit(c.h)
		for j, x := range &c.points {
			c.times[j] = c.inside(c.t + h*x)
		}
		c.guess(h)
		solve := c.solve
		if singular {
			solve = c.solveSingular
		}
		outlook, finite, err := solve(h)
		if err != nil {
			return err
		}
		growth := -float64(min(tries, 4))
		if outlook == newton.Converged {
			excess := c.analyse()
			if excess <= 0 {
				c.accept(t, h, excess, tries)
				return nil
			}
			// Far from resolved, the tail says little of how much narrower the piece must be.
			growth = max(-4, min((spectralAim-excess)/tailDegree, 0.5*float64(1-tries)))
			c.width, c.anchor = h, -1
		} else if tries > 1 {
			c.width = 0
		}
		c.Rejected++
		c.failures++
		if err := c.stall(h, finite); err != nil {
			return err
		}
		c.h = h * exp2(growth)
	}
}

// guess sets the stages from the latest polynomial. Beyond its end the series is asymptotic at
// best, so each component's is cut where its terms are smallest.
func (c *spectral) guess(h float64) {
	clear(c.z)
	clear(c.change)
	if c.width > 0 {
		degree := guessDegree
		if c.anchor < 0 {
			degree = lanes.Stages
		}
		c.tabulateExtension(h, degree)
		for i := range c.modes {
			modes, keep := &c.modes[i], degree
			if c.anchor > 0 {
				term := func(k int) float64 { return math.Abs(modes[k] * c.extension[k][lanes.Stages-1]) }
				least := math.Inf(1)
				for k := range degree - 1 {
					if size := term(k) + term(k+1); size < least {
						keep, least = k, size
					}
				}
			}
			copy(c.change[i][:keep], modes[:keep])
		}
		lanes.Apply(c.change, c.change, &c.extension)
	}
	lanes.Advance(c.extents, c.stages, c.z, c.change, c.y)
}

// tabulateExtension sets row k of the extension to the rise of T_{k+1} from the anchor to each stage.
func (c *spectral) tabulateExtension(h float64, degree int) {
	stretch := 2 * h / c.width
	for j, point := range &c.points {
		x := c.anchor + stretch*point
		before, now, atAnchor := 1.0, x, c.anchor
		for k := range degree {
			c.extension[k][j] = now - atAnchor
			before, now, atAnchor = now, 2*x*now-before, atAnchor*c.anchor
		}
	}
}

func (c *spectral) gather(dst []float64, rows []lanes.Row, stage int) []float64 {
	for i := range rows {
		dst[i] = rows[i][stage]
	}
	return dst
}

// defect sets change to the residual of the collocation equations.
func (c *spectral) defect(h float64) {
	c.Evaluations += lanes.Stages
	if c.Stages != nil {
		c.Stages(c.f, &c.times, c.stages)
	} else {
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
	lanes.Apply(c.change, c.f, &c.integrate)
	lanes.Defect(c.change, c.z, h)
}

// advance applies change, and returns its size in units of the iteration's tolerance.
func (c *spectral) advance() (size float64) {
	if !lanes.Advance(c.extents, c.stages, c.z, c.change, c.y) {
		return math.NaN()
	}
	for i, e := range c.extents {
		c.unit[i] = c.allowed(i, larger(e.Size, math.Abs(c.y[i])))
		size = larger(size, e.Change/(spectralNewtonShare*c.unit[i]+c.blur[i]+2*eps*e.Size))
	}
	return size
}

// solve runs simplified Newton steps with the Jacobian at the middle of the guess.
func (c *spectral) solve(h float64) (outlook newton.Outlook, finite bool, err error) {
	const middle = lanes.Stages / 2
	c.jacobian.update(c.times[middle], c.gather(c.column, c.stages, middle), c.gather(c.slope, c.z, middle))
	c.Factorizations++
	if err := c.lu.factor(c.jacobian, h, &c.shifts); err != nil {
		return outlook, false, err
	}
	var judge newton.Contraction
	for number := 1; outlook == newton.Converging; number++ {
		c.defect(h)
		if number == 1 {
			c.measureBlur(h)
		}
		lanes.Apply(c.change, c.change, &c.split)
		c.lu.solve(c.change)
		lanes.Apply(c.change, c.change, &c.merge)
		size := c.advance()
		outlook, finite = judge.Judge(size, number, spectralIterations), size == size
	}
	c.rate = judge.Rate
	return outlook, finite, nil
}

// measureBlur finds how far F's noise moves the solution of a step, which is little along the stiff
// directions. It probes the first stage, where the guess is good, and overwrites f.
func (c *spectral) measureBlur(h float64) {
	c.probe(c.times[0], c.gather(c.column, c.stages, 0), c.gather(c.slope, c.f, 0))
	clear(c.f)
	for i := range c.f {
		x := h * c.noise[i]
		c.f[i][0], c.f[i][lanes.Pairs] = x*c.shifts[0], x*c.shifts[lanes.Pairs]
	}
	c.lu.solve(c.f)
	for i := range c.f {
		if c.blur[i] = math.Abs(c.f[i][0]) + math.Abs(c.f[i][lanes.Pairs]); !isFinite(c.blur[i]) {
			c.blur[i] = 0
		}
	}
}

// analyse forms the piece's series, and returns log2 of the worst tail over its tolerance.
func (c *spectral) analyse() (excess float64) {
	lanes.Apply(c.modes, c.z, &c.analysis)
	p, worst := c.piece, 0.0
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
		worst = larger(worst, tail/p.Error[i])
	}
	return log2(worst)
}

func (c *spectral) accept(t, h, excess float64, tries int) {
	c.piece.From, c.piece.To, c.t = c.t, t, t
	copy(c.piece.Y, c.gather(c.y, c.stages, lanes.Stages-1))
	growth := (spectralAim - excess) / tailDegree
	if excess < spectralFloor {
		growth = 2
	} else if c.steps > 0 && c.excess >= spectralFloor {
		// Gustafsson's predictive control: the trend of the last two steps is taken to go on.
		growth += clamp(log2(h/c.previous)+(c.excess-excess)/tailDegree, -1, 1)
	}
	if c.rate > 0 {
		growth = min(growth, max(-0.3, log2(goodRate/c.rate)))
	}
	if tries > 1 {
		growth = min(growth, 0.5)
	}
	c.h = min(h*exp2(clamp(growth, -2, 2)), c.maxStep)
	c.width, c.anchor, c.excess, c.previous = h, 1, excess, h
	c.Steps[Spectral]++
	if c.steps++; c.steps%reviewPeriod == 0 {
		c.review(c.failures >= 2*roughFailures)
		c.failures = 0
	}
	c.refloor()
}
