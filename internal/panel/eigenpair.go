package panel

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/chebgo/chebgo/cheb"
)

// Eigenpair is an eigenvalue with the parts of its eigenfunctions; Imag is nil if they are real.
type Eigenpair struct {
	Value      complex128
	Real, Imag []*cheb.Fun
	// Estimate is that of the value's error, relative to the largest of the eigenvalues found.
	Estimate float64
}

// trusted converts the candidates, as far as they are resolved and their error is within the limit.
func (e *eigenSearch) trusted() (pairs []Eigenpair, err error) {
	size := 0.0
	for _, c := range e.found {
		size = max(size, cmplx.Abs(c.value), cmplx.Abs(c.value-complex(e.shift, 0)))
	}
	for _, c := range e.found {
		distance := cmplx.Abs(c.value - complex(e.shift, 0))
		pair := Eigenpair{Value: c.value, Estimate: c.condition*(c.defect+eps)*distance/size + eps}
		if !c.resolved || !(pair.Estimate <= e.limit && c.defect <= defaultLimit) {
			break
		}
		if c.im != nil && math.Abs(imag(c.value)) <= 8*pair.Estimate*size {
			// Rounding has split a double eigenvalue. Each half takes one of the two real functions.
			if imag(c.value) > 0 {
				c.re = c.im
			}
			c.im, pair.Value = nil, complex(real(c.value), 0)
		} else if c.im == nil {
			pair.Value = complex(real(c.value), 0)
		}
		if pair.Real, pair.Imag, err = e.eigenfunctions(c); err != nil {
			return pairs, err
		}
		pairs = append(pairs, pair)
	}
	return pairs, nil
}

// eigenfunctions scales c so that its squares integrate to 1 and its largest value is positive.
func (e *eigenSearch) eigenfunctions(c candidate) (re, im []*cheb.Fun, err error) {
	e.scatter(trial, c.re, 0)
	e.combine(step, trial, -1, trial)
	if c.im != nil {
		e.scatter(step, c.im, 0)
	}
	var sum float64
	var peak complex128
	for _, p := range e.panels {
		for j := range e.Orders {
			values := slices.Clone(e.inputs(p, trial, &p.grid.nodes)[e.Derivative(j, 0)])
			for i, b := range e.inputs(p, step, &p.grid.nodes)[e.Derivative(j, 0)] {
				square := values[i]*values[i] + b*b
				// The margin keeps rounding from choosing between the peaks of a symmetric function.
				if sum += square * p.grid.nodes.weights[i] * p.width() / 2; square > 1.001*real(peak*cmplx.Conj(peak)) {
					peak = complex(values[i], b)
				}
			}
		}
	}
	factor := cmplx.Conj(peak) / complex(cmplx.Abs(peak)*math.Sqrt(sum), 0)
	least := e.heightOf(c) * cmplx.Abs(factor)
	part := func(ofRe, ofIm float64) ([]*cheb.Fun, error) {
		e.combine(spare, trial, -1, trial)
		e.combine(spare, spare, ofRe, trial)
		e.combine(spare, spare, ofIm, step)
		e.measureAlike(spare, least)
		return e.measuredFunctions(e.Periodic)
	}
	if re, err = part(real(factor), -imag(factor)); err != nil || c.im == nil {
		return re, nil, err
	}
	im, err = part(imag(factor), real(factor))
	return re, im, err
}
