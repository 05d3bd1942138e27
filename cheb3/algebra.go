package cheb3

import "github.com/chebgo/chebgo/internal/lowrank"

// apply runs an operation of the engine on functions that have been checked.
func apply(op func(f, g *lowrank.Tucker) (*lowrank.Tucker, error), f, g *Fun) (*Fun, error) {
	if err := check(f, g); err != nil {
		return nil, err
	}
	return wrap(op(f.form, g.form))
}

// Add returns f + g, compressed to the least ranks that the accuracy of the two allows.
func (f *Fun) Add(g *Fun) (*Fun, error) { return apply((*lowrank.Tucker).Add, f, g) }

// Sub returns f - g, compressed as by [Fun.Add].
func (f *Fun) Sub(g *Fun) (*Fun, error) { return apply((*lowrank.Tucker).Sub, f, g) }

// Mul returns f·g. It is built as [New] would build it, with samples wherever f or g has detail.
func (f *Fun) Mul(g *Fun) (*Fun, error) { return apply((*lowrank.Tucker).Mul, f, g) }

// Div returns f/g, built as by [Fun.Mul]. A g that has a zero gives ErrNotFinite.
func (f *Fun) Div(g *Fun) (*Fun, error) { return apply((*lowrank.Tucker).Div, f, g) }

// Scale returns c·f. If that is not finite, operations on the result give ErrNotFinite or NaN.
func (f *Fun) Scale(c float64) *Fun { return &Fun{f.form.Scale(c)} }

// AddConstant returns f + c.
func (f *Fun) AddConstant(c float64) (*Fun, error) {
	if err := check(f); err != nil {
		return nil, err
	}
	return wrap(f.form.AddConstant(c))
}

// Compose returns g(f(x, y, z)), built as by [Fun.Mul]. It is periodic where f is, whatever opts says.
// For a cheb function as the outer one, pass its At method.
func (f *Fun) Compose(g func(float64) float64, opts *Options) (*Fun, error) {
	if err := check(f); err != nil {
		return nil, err
	}
	return wrap(f.form.Compose(g, orDefaults(opts).config()))
}

// Restrict returns f on a box that lies in its own. It stays periodic in a
// variable whose interval is unchanged.
func (f *Fun) Restrict(x0, x1, y0, y1, z0, z1 float64) (*Fun, error) {
	if err := check(f); err != nil {
		return nil, err
	}
	return wrap(f.form.Restrict([]lowrank.Axis{{A: x0, B: x1}, {A: y0, B: y1}, {A: z0, B: z1}}))
}
