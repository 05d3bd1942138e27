package cheb2

import (
	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/internal/lowrank"
)

// DerivativeX returns ∂f/∂x.
func (f *Fun) DerivativeX() *Fun { return &Fun{f.form.Derivative(axisX)} }

// DerivativeY returns ∂f/∂y.
func (f *Fun) DerivativeY() *Fun { return &Fun{f.form.Derivative(axisY)} }

// Gradient returns both partial derivatives. Their [Fun.Roots] are the critical points of f.
func (f *Fun) Gradient() (x, y *Fun) { return f.DerivativeX(), f.DerivativeY() }

// Laplacian returns ∂²f/∂x² + ∂²f/∂y².
func (f *Fun) Laplacian() (*Fun, error) {
	if err := check(f); err != nil {
		return nil, err
	}
	return wrap(f.form.Laplacian())
}

// Integral returns the integral of f over the rectangle.
func (f *Fun) Integral() float64 { return f.form.Integral() }

// Mean returns the mean of f over the rectangle.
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

// IntegralX returns the integral of f over x, as a function of y.
func (f *Fun) IntegralX() (*cheb.Fun, error) { return f.reduce(lowrank.Integrating(axisX)) }

// IntegralY returns the integral of f over y, as a function of x.
func (f *Fun) IntegralY() (*cheb.Fun, error) { return f.reduce(lowrank.Integrating(axisY)) }

// SliceX returns the function of y that f is at the given x.
func (f *Fun) SliceX(x float64) (*cheb.Fun, error) { return f.reduce(lowrank.Slicing(axisX, x)) }

// SliceY returns the function of x that f is at the given y.
func (f *Fun) SliceY(y float64) (*cheb.Fun, error) { return f.reduce(lowrank.Slicing(axisY, y)) }

func (f *Fun) reduce(reduction lowrank.Reduction) (*cheb.Fun, error) {
	if err := check(f); err != nil {
		return nil, err
	}
	line, err := reduction(f.form)
	if err != nil {
		return nil, named(err)
	}
	u, err := line.Fun()
	return u, named(err)
}

// Along returns t ↦ f(x(t), y(t)) for a curve in the rectangle. The coordinates share an interval,
// and may have pieces. The result is periodic if both are.
func (f *Fun) Along(x, y *cheb.Fun) (*cheb.Fun, error) {
	if err := check(f); err != nil {
		return nil, err
	}
	u, err := f.form.Along(x, y)
	return u, named(err)
}
