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
	// For each axis: the series of the factors, then of their first and of their second derivatives;
	// the values of those, by order in rows; and the core after that axis has been evaluated.
	series, factors [maxDims]dense.Matrix
	partial         [maxDims]tensor
	terms           []float64
}

const jetOrders = 3

func newJetter(a *arena, f *Tucker) *jetter {
	j := &jetter{f: f, core: f.unitCore(a)}
	s, longest := f.core.shape, 0
	for axis, factor := range f.factors {
		series := a.matrix(jetOrders*factor.Rows, factor.Cols)
		for k := range series.Rows {
			if k < factor.Rows {
				copy(series.Row(k), factor.Row(k))
			} else {
				f.axes[axis].differentiate(series.Row(k), series.Row(k-factor.Rows))
			}
		}
		s[axis], longest = jetOrders, max(longest, factor.Cols)
		j.series[axis], j.factors[axis], j.partial[axis] = series, a.matrix(jetOrders, factor.Rows), a.tensor(s)
	}
	j.terms = a.floats(longest)
	return j
}

// cost returns about how many multiplications a jet takes.
func (j *jetter) cost() int64 {
	const overhead, perTerm = 2000, 12
	cost := overhead + jetOrders*len(j.core.data)
	for _, series := range j.series {
		cost += (series.Rows + perTerm) * series.Cols
	}
	return int64(cost)
}

func (j *jetter) at(t Point) (out jet) {
	last := len(j.f.axes) - 1
	from := j.core
	for axis, ax := range j.f.axes {
		terms := j.terms[:j.series[axis].Cols]
		ax.basis().terms(terms, t[axis])
		dense.MulVec(j.factors[axis].Data, j.series[axis], terms)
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
