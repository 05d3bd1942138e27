package cheb3

import (
	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/cheb2"
	"github.com/chebgo/chebgo/internal/lowrank"
	"github.com/chebgo/chebgo/quasimatrix"
)

// DerivativeX returns ∂f/∂x.
func (f *Fun) DerivativeX() *Fun { return &Fun{f.form.Derivative(axisX)} }

// DerivativeY returns ∂f/∂y.
func (f *Fun) DerivativeY() *Fun { return &Fun{f.form.Derivative(axisY)} }

// DerivativeZ returns ∂f/∂z.
func (f *Fun) DerivativeZ() *Fun { return &Fun{f.form.Derivative(axisZ)} }

// Gradient returns the three partial derivatives.
func (f *Fun) Gradient() (x, y, z *Fun) { return f.DerivativeX(), f.DerivativeY(), f.DerivativeZ() }

// Laplacian returns the sum of the three second derivatives.
func (f *Fun) Laplacian() (*Fun, error) {
	if err := check(f); err != nil {
		return nil, err
	}
	return wrap(f.form.Laplacian())
}

// Integral returns the integral of f over the box.
func (f *Fun) Integral() float64 { return f.form.Integral() }

// Mean returns the mean of f over the box.
func (f *Fun) Mean() float64 { return f.form.Mean() }

// Norm returns the square root of the integral of f².
func (f *Fun) Norm() float64 { return f.form.Norm() }

// Inner returns the integral of f·g.
func (f *Fun) Inner(g *Fun) (float64, error) {
	if err := check(f, g); err != nil {
		return 0, err
	}
	inner, err := f.form.Inner(g.form)
	return inner, named(err)
}

// IntegralX returns the integral of f over x, as a function of y and z.
func (f *Fun) IntegralX() (*cheb2.Fun, error) { return f.reduce(lowrank.Integrating(axisX)) }

// IntegralY returns the integral of f over y, as a function of x and z.
func (f *Fun) IntegralY() (*cheb2.Fun, error) { return f.reduce(lowrank.Integrating(axisY)) }

// IntegralZ returns the integral of f over z, as a function of x and y.
func (f *Fun) IntegralZ() (*cheb2.Fun, error) { return f.reduce(lowrank.Integrating(axisZ)) }

// SliceX returns the function of y and z that f is at the given x.
func (f *Fun) SliceX(x float64) (*cheb2.Fun, error) { return f.reduce(lowrank.Slicing(axisX, x)) }

// SliceY returns the function of x and z that f is at the given y.
func (f *Fun) SliceY(y float64) (*cheb2.Fun, error) { return f.reduce(lowrank.Slicing(axisY, y)) }

// SliceZ returns the function of x and y that f is at the given z.
func (f *Fun) SliceZ(z float64) (*cheb2.Fun, error) { return f.reduce(lowrank.Slicing(axisZ, z)) }

func (f *Fun) reduce(reduction lowrank.Reduction) (*cheb2.Fun, error) {
	if err := check(f); err != nil {
		return nil, err
	}
	plane, err := reduction(f.form)
	if err != nil {
		return nil, named(err)
	}
	var sides [2]*quasimatrix.Matrix
	for axis := range sides {
		if sides[axis], err = plane.Factors(axis); err != nil {
			return nil, named(err)
		}
	}
	g, err := cheb2.FromFactors(cheb2.Factors{X: sides[0], Y: sides[1], Weights: plane.Weights()})
	return g, named(err)
}

// Along returns t ↦ f(x(t), y(t), z(t)) for a curve in the box. The coordinates share an interval,
// and may have pieces. The result is periodic if all are.
func (f *Fun) Along(x, y, z *cheb.Fun) (*cheb.Fun, error) {
	if err := check(f); err != nil {
		return nil, err
	}
	u, err := f.form.Along(x, y, z)
	return u, named(err)
}
