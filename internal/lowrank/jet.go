package lowrank

import (
	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/vec"
)

// A jet is a value with its first and second derivatives.
type jet struct {
	value    float64
	gradient Point
	hessian  [maxDims]Point
}

// A jetter evaluates the jets of a function divided by its size, in unit coordinates. It holds
// scratch space.
type jetter struct {
	f    *Tucker
	core tensor
	// For each axis: the factors with one series in each column; the jets of the basis functions and
	// of the factors, by order in rows; and the core after that axis has been evaluated.
	series, terms, factors [maxDims]dense.Matrix
	partial                [maxDims]tensor
}

const jetOrders = 3

func newJetter(a *arena, f *Tucker, size float64) *jetter {
	j := &jetter{f: f, core: a.tensor(f.core.shape)}
	divide(j.core.data, f.core.data, size)
	s := f.core.shape
	for axis, factor := range f.factors {
		s[axis] = jetOrders
		j.series[axis], j.partial[axis] = a.transpose(factor), a.tensor(s)
		j.terms[axis], j.factors[axis] = a.matrix(jetOrders, factor.Cols), a.matrix(jetOrders, factor.Rows)
	}
	return j
}

func (j *jetter) at(t Point) (out jet) {
	last := len(j.f.axes) - 1
	from := j.core
	for axis, ax := range j.f.axes {
		ax.basis().termJets(j.terms[axis], t[axis])
		dense.Mul(j.factors[axis], j.terms[axis], j.series[axis])
		if axis == last {
			break
		}
		outer, _ := from.shape.around(axis)
		for o := range outer {
			dense.Mul(j.partial[axis].slab(axis, o), j.factors[axis], from.slab(axis, o))
		}
		from = j.partial[axis]
	}
	// Along the last axis only the derivatives up to the second order in all are needed.
	derivative := func(orders [maxDims]int) float64 {
		fibre := 0
		for _, order := range orders[:last] {
			fibre = fibre*jetOrders + order
		}
		weights := j.factors[last].Row(orders[last])
		return vec.Dot(weights, from.data[fibre*len(weights):])
	}
	out.value = derivative([maxDims]int{})
	for m := 0; m <= last; m++ {
		var once [maxDims]int
		once[m]++
		out.gradient[m] = derivative(once)
		for n := 0; n <= m; n++ {
			twice := once
			twice[n]++
			out.hessian[m][n] = derivative(twice)
			out.hessian[n][m] = out.hessian[m][n]
		}
	}
	return out
}
