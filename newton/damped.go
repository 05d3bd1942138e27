package newton

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/chebgo/chebgo/internal/fault"
)

var (
	// ErrInvalid marks a problem or an option that is wrong in itself.
	ErrInvalid = fault.ErrInvalid
	// ErrNotFinite marks a NaN or an infinity in the map or in its derivative.
	ErrNotFinite = fault.ErrNotFinite
	// ErrSingular marks a derivative that cannot be inverted.
	ErrSingular = fault.ErrSingular
	// ErrNoConvergence marks an iteration that stalled or ran out of steps.
	ErrNoConvergence = errors.New("no convergence")
)

// Iterate is the current point of Newton's method, together with the means to correct it. All sizes
// are norms relative to the point's own scale.
type Iterate interface {
	// Correct computes the Newton correction at the current point and returns its size. With reuse
	// set, an earlier linearisation may serve.
	Correct(reuse bool) (size float64, err error)
	// Try forms the trial point, which lies the fraction damping along the correction, and there the
	// simplified correction: the one that the same linearisation gives. It returns the size of that,
	// and of its difference from (1 - damping) times the correction. NaN rejects the trial.
	Try(damping float64) (size, deviation float64)
	// Accept moves to the last trial point. With polish set it adds the simplified correction.
	Accept(polish bool)
}

// Iteration describes one accepted step.
type Iteration struct {
	// Step is the relative size of the whole Newton correction.
	Step float64
	// Damping is the fraction of it that was taken.
	Damping float64
	// Contraction is the size of the next, simplified correction over that of this one.
	Contraction float64
}

// Options adjust the iteration. Nil, and a zero field, mean the default.
type Options struct {
	// Tol is the relative size of correction at which to stop. The default is 1e-10. That last
	// correction is applied, so the error is usually far smaller.
	Tol float64
	// MaxSteps bounds the number of steps. The default is 100.
	MaxSteps int
	// MinDamping is the fraction of a step below which the iteration gives up. The default is 1e-8.
	MinDamping float64
	// Progress, if not nil, is called after each step.
	Progress func(Iteration)
}

const (
	// reuseContraction is the contraction below which a linearisation is kept for the next step:
	// a step without factoring costs about a quarter of one with it.
	reuseContraction = 0.02
	// noiseCeiling is the size up to which a correction that will not shrink is put down to rounding.
	// Newton's method proper would square it.
	noiseCeiling = 1e-7
)

func (o *Options) withDefaults() (Options, error) {
	var s Options
	if o != nil {
		s = *o
	}
	if !(s.Tol >= 0 && s.Tol < 1) || !(s.MinDamping >= 0 && s.MinDamping <= 1) || s.MaxSteps < 0 {
		return s, fault.Invalid("newton: need Tol in [0, 1), MinDamping in [0, 1] and MaxSteps ≥ 0, not %g, %g and %d",
			s.Tol, s.MinDamping, s.MaxSteps)
	}
	s.Tol, s.MaxSteps, s.MinDamping = cmp.Or(s.Tol, 1e-10), cmp.Or(s.MaxSteps, 100), cmp.Or(s.MinDamping, 1e-8)
	return s, nil
}

// ConvergenceError tells where an iteration gave up. It matches ErrNoConvergence.
type ConvergenceError struct {
	// Steps is the number of steps taken.
	Steps int
	// Step is the relative size of the last correction, and Damping the last fraction of it tried.
	Step, Damping float64
}

func (e *ConvergenceError) Error() string {
	return fmt.Sprintf("newton: the iteration did not converge: after %d steps the correction is %.1e of the solution, with damping %.1e",
		e.Steps, e.Step, e.Damping)
}

// Unwrap returns ErrNoConvergence.
func (e *ConvergenceError) Unwrap() error { return ErrNoConvergence }

// Run drives x to a zero and returns the steps that it took; x is left at the last accepted point.
// It also stops, without an error, when rounding keeps a correction below 1e-7 from shrinking: the
// last Iteration then shows by how much Tol was missed.
func Run(ctx context.Context, x Iterate, opts *Options) ([]Iteration, error) {
	o, err := opts.withDefaults()
	if err != nil {
		return nil, err
	}
	if ctx == nil || x == nil {
		return nil, fault.Invalid("newton: the context and the iterate must not be nil")
	}
	var history []Iteration
	d := damper{x: x, Options: o}
	for len(history) < o.MaxSteps {
		if err := ctx.Err(); err != nil {
			return history, err
		}
		if d.last.Step, err = x.Correct(d.reuse); err != nil {
			return history, err
		}
		outcome := d.search()
		if outcome == rejected {
			if !d.reuse {
				break
			}
			d.reuse = false
			continue
		}
		x.Accept(outcome == converged)
		history = append(history, d.last)
		if o.Progress != nil {
			o.Progress(d.last)
		}
		if outcome != accepted {
			return history, nil
		}
		d.reuse = d.last.Damping == 1 && d.last.Contraction < reuseContraction
	}
	return history, &ConvergenceError{Steps: len(history), Step: d.last.Step, Damping: d.last.Damping}
}

type outcome int

const (
	rejected outcome = iota
	accepted
	converged
	atNoiseLevel
)

// damper chooses the fraction of each correction to take.
type damper struct {
	Options
	x     Iterate
	last  Iteration
	reuse bool
	// curvature estimates the affine-invariant Lipschitz constant of the derivative. The best
	// damping is the reciprocal of its product with the step.
	curvature float64
}

func (d *damper) search() outcome {
	step := d.last.Step
	damping := 1.0
	if !d.reuse && step > noiseCeiling && d.curvature*step > 1 {
		damping = max(1/(d.curvature*step), d.MinDamping, d.last.Damping/16)
	}
	for mayGrow := true; damping >= d.MinDamping; {
		size, deviation := d.x.Try(damping)
		d.last.Damping, d.last.Contraction = damping, 0
		if size != 0 {
			d.last.Contraction = size / step
		}
		best := damping * damping * step / (2 * deviation)
		switch {
		case damping == 1 && size <= d.Tol && (size <= step/2 || step <= d.Tol):
			return converged
		case damping == 1 && !d.reuse && max(step, size) <= noiseCeiling && size > 0.9*step:
			return atNoiseLevel
		case size <= (1-damping/4)*step && mayGrow && min(best, 1) >= 4*damping:
			damping, mayGrow = min(best, 1), false
		case size <= (1-damping/4)*step:
			d.curvature = 1 / (best * step)
			return accepted
		case d.reuse:
			return rejected
		case math.IsNaN(best):
			damping, mayGrow = damping/4, false
		default:
			// A wild overshoot, as into an exponential, makes the quadratic model far too timid.
			damping, mayGrow = max(min(best, damping/2), damping/10), false
		}
	}
	return rejected
}
