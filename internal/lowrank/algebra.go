package lowrank

import (
	"math"
	"slices"

	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/vec"
)

// commonAxes returns the box of a result of the operands, which must share theirs.
func commonAxes(operands []*Tucker) ([]Axis, error) {
	if slices.Contains(operands, nil) {
		return nil, fault.Invalid("an operand is nil")
	}
	axes := slices.Clone(operands[0].axes)
	for _, f := range operands[1:] {
		for m, other := range f.axes {
			ax := axes[m]
			if !ax.Contains(other.A) || !ax.Contains(other.B) || !other.Contains(ax.A) || !other.Contains(ax.B) {
				return nil, fault.Invalid("the intervals of the %s variable differ: [%v, %v] and [%v, %v]", ordinals[m], ax.A, ax.B, other.A, other.B)
			}
			axes[m].Periodic = ax.Periodic && other.Periodic
		}
	}
	return axes, nil
}

// on returns f in the kinds of series that the axes have.
func (f *Tucker) on(axes []Axis) *Tucker {
	g := f.with(f.core, f.noise)
	g.axes = axes
	for axis, ax := range axes {
		if f.axes[axis].Periodic && !ax.Periodic {
			// A wave needs π Chebyshev points, and a layer of coefficients in which it dies away.
			waves := float64(f.Len(axis)/2) * math.Pi
			a := newArena()
			ts := a.floats(cellsFor(int(waves+12*math.Cbrt(waves))) + 1)
			ax.basis().nodes(ts)
			g.factors[axis] = toSeries(ax, f.factorsOn(a, axis, ts))
			a.close()
		}
	}
	return g
}

// Add returns f + c·g, compressed.
func (f *Tucker) Add(c float64, g *Tucker) (*Tucker, error) {
	axes, err := commonAxes([]*Tucker{f, g})
	if err != nil {
		return nil, err
	}
	f, g = f.on(axes), g.Scale(c).on(axes)
	sum := &Tucker{axes: axes, noise: max(f.noise, g.noise, valueUlps*eps*max(vec.MaxAbs(f.core.data), vec.MaxAbs(g.core.data)))}
	ranks := shape{1, 1, 1}
	for axis := range axes {
		ranks[axis] = f.core.shape[axis] + g.core.shape[axis]
	}
	if ranks.size() > 4*maxGridSize {
		return nil, fault.New(fault.ErrUnresolved, "not resolved: the ranks of the sum, %v, are too high", ranks[:len(axes)])
	}
	sum.core = lasting.tensor(ranks)
	var corner [maxDims]int
	for axis := range axes {
		sum.factors = append(sum.factors, lasting.matrix(ranks[axis], max(f.Len(axis), g.Len(axis))))
	}
	for _, term := range []*Tucker{f, g} {
		for offset, v := range term.core.data {
			i := term.core.shape.index(offset)
			sum.core.data[((corner[0]+i[0])*ranks[1]+corner[1]+i[1])*ranks[2]+corner[2]+i[2]] = v
		}
		for axis, factor := range term.factors {
			for k := range factor.Rows {
				copy(sum.factors[axis].Row(corner[axis]+k), factor.Row(k))
			}
			corner[axis] += factor.Rows
		}
	}
	if !isFinite(4 * vec.MaxAbs(sum.core.data)) {
		return nil, errOverflow
	}
	return sum.compressed(), nil
}

// Mul returns f·g.
func (f *Tucker) Mul(g *Tucker) (*Tucker, error) {
	return Combine(func(first, second []float64) { vec.Mul(first, first, second) }, Config{}, f, g)
}

// Div returns f/g. It refuses a g that has a zero.
func (f *Tucker) Div(g *Tucker) (*Tucker, error) {
	if _, err := commonAxes([]*Tucker{f, g}); err != nil {
		return nil, err
	}
	if lo, hi := g.Min().Value, g.Max().Value; lo <= g.noise && hi >= -g.noise {
		return nil, fault.New(fault.ErrNotFinite, "the quotient is not finite: the divisor has a zero, for it ranges from %.3g to %.3g", lo, hi)
	}
	return Combine(func(first, second []float64) { vec.Div(first, first, second) }, Config{}, f, g)
}

// Compose returns outer(f).
func (f *Tucker) Compose(outer func(float64) float64, config Config) (*Tucker, error) {
	if outer == nil {
		return nil, fault.Invalid("the outer function is nil")
	}
	return Combine(func(values, _ []float64) {
		for i, v := range values {
			values[i] = outer(v)
		}
	}, config, f)
}

// Derivative returns the partial derivative along an axis.
func (f *Tucker) Derivative(axis int) *Tucker {
	ax, old := f.axes[axis], f.factors[axis]
	factor := lasting.matrix(old.Rows, old.Cols)
	g := f.with(tensor{f.core.shape, slices.Clone(f.core.data)}, f.noise/ax.half())
	outer, _ := g.core.shape.around(axis)
	for k := range factor.Rows {
		row := factor.Row(k)
		ax.basis().derivative(row, old.Row(k))
		size := vec.MaxAbs(row)
		if size > 0 {
			divide(row, row, size)
		}
		for o := range outer {
			slice := g.core.slab(axis, o).Row(k)
			vec.Scale(slice, size/ax.half(), slice)
		}
	}
	g.factors[axis] = factor
	if !g.IsFinite() {
		return g
	}
	// The error of a series of length n grows by about n under differentiation, but not its terms.
	g.noise = max(g.noise, valueUlps*eps*vec.MaxAbs(g.core.data))
	return g.compressed()
}

// Laplacian returns the sum of the second partial derivatives.
func (f *Tucker) Laplacian() (sum *Tucker, err error) {
	sum = f.Derivative(0).Derivative(0)
	for axis := 1; axis < len(f.axes) && err == nil; axis++ {
		sum, err = sum.Add(1, f.Derivative(axis).Derivative(axis))
	}
	return sum, err
}

// Slice returns the function of the other variables that f is where one has the value x.
func (f *Tucker) Slice(axis int, x float64) (*Tucker, error) {
	ax := f.axes[axis]
	if !ax.Contains(x) {
		return nil, fault.Invalid("%v is outside the interval of the %s variable, [%v, %v]", x, ordinals[axis], ax.A, ax.B)
	}
	return f.without(axis, f.factorsAt(lasting, axis, ax.toUnit(x)), f.noise), nil
}

// IntegralAlong returns the integral over one variable, as a function of the others.
func (f *Tucker) IntegralAlong(axis int) *Tucker {
	return f.without(axis, f.factorMeans(axis), f.noise).Scale(f.axes[axis].half()).Scale(2)
}

func (f *Tucker) factorMeans(axis int) []float64 {
	means := make([]float64, f.factors[axis].Rows)
	for k := range means {
		means[k] = f.axes[axis].basis().mean(f.factors[axis].Row(k))
	}
	return means
}

// without removes an axis, by giving its factors the values in weights.
func (f *Tucker) without(axis int, weights []float64, noise float64) *Tucker {
	core := f.core.contract(lasting, axis, weights)
	copy(core.shape[axis:], core.shape[axis+1:])
	core.shape[maxDims-1] = 1
	g := &Tucker{
		axes: slices.Delete(slices.Clone(f.axes), axis, axis+1), core: core, noise: noise,
		factors: slices.Delete(slices.Clone(f.factors), axis, axis+1),
	}
	if len(g.axes) < 2 || !g.IsFinite() {
		return g
	}
	return g.compressed()
}

// Mean returns the mean over the box.
func (f *Tucker) Mean() float64 {
	core := f.core
	for axis := range f.axes {
		core = core.contract(lasting, axis, f.factorMeans(axis))
	}
	return core.data[0]
}

// Integral returns the integral over the box.
func (f *Tucker) Integral() float64 {
	integral := f.Mean()
	for _, ax := range f.axes {
		integral = integral * ax.half() * 2
	}
	return integral
}
