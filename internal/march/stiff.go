package march

import (
	"math"

	"github.com/chebgo/chebgo/internal/lanes"
	"github.com/chebgo/chebgo/newton"
)

const (
	stiffIterations = 24
	// goodRate is the contraction that the step is steered to stay below; it grows with the step.
	goodRate = 0.2
)

// defect sets change to the residual of the collocation equations.
func (c *spectral) defect(h float64) {
	c.slopes()
	lanes.Apply(c.change, c.f, &radau.integrate)
	lanes.Defect(c.change, c.z, h)
}

// advance applies change, and returns its size.
func (c *spectral) advance() (size float64) {
	return c.measure(lanes.Advance(c.extents, c.stages, c.z, c.change, c.y))
}

// solveStiff solves the collocation equations by simplified Newton steps, with the Jacobian at the
// middle of the guess.
func (c *spectral) solveStiff(h float64) (outlook newton.Outlook, finite bool, err error) {
	const middle = lanes.Stages / 2
	c.jacobian.update(c.times[middle], c.gather(c.column, c.stages, middle), c.gather(c.slope, c.z, middle))
	c.Factorizations++
	if err := c.lu.factor(c.jacobian, h); err != nil {
		return outlook, false, err
	}
	var judge newton.Contraction
	for number := 1; outlook == newton.Converging; number++ {
		c.defect(h)
		if number == 1 {
			c.measureBlur(h)
		}
		lanes.Apply(c.change, c.change, &diagonal.split)
		c.lu.solve(c.change)
		lanes.Apply(c.change, c.change, &diagonal.merge)
		size := c.advance()
		outlook, finite = judge.Judge(size, number, stiffIterations), size == size || judge.Rate > 0.9
	}
	c.headroom = max(-0.3, log2(goodRate/judge.Rate))
	return outlook, finite, nil
}

// measureBlur finds how far F's noise moves the solution of a step, which is little along the stiff
// directions. It overwrites f.
func (c *spectral) measureBlur(h float64) {
	c.probeFirst(h)
	clear(c.f)
	for i := range c.f {
		x := h * c.noise[i]
		c.f[i][0], c.f[i][lanes.Pairs] = x*diagonal.shifts[0], x*diagonal.shifts[lanes.Pairs]
	}
	c.lu.solve(c.f)
	for i := range c.f {
		if c.blur[i] = math.Abs(c.f[i][0]) + math.Abs(c.f[i][lanes.Pairs]); !isFinite(c.blur[i]) {
			c.blur[i] = 0
		}
	}
}
