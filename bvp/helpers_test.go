package bvp_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/bvp"
	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/expr"
)

func parse(t testing.TB, text string, values ...expr.Value) bvp.Problem {
	t.Helper()
	p, err := bvp.Parse(text, values...)
	require.NoError(t, err)
	return p
}

func solve(t testing.TB, p bvp.Problem, opts *bvp.Options) *bvp.Solution {
	t.Helper()
	sol, err := bvp.Solve(context.Background(), p, opts)
	require.NoError(t, err)
	return sol
}

// formula turns an expression in x, after any lets, into a function.
func formula(t testing.TB, lets, text string) func(float64) float64 {
	t.Helper()
	m, err := expr.Parse("x in [0, 1]; " + lets + "; f = " + text)
	require.NoError(t, err)
	f, err := m.Definition("f")
	require.NoError(t, err)
	program, err := expr.Compile([]expr.Expr{f}, []expr.Expr{expr.Variable("x")})
	require.NoError(t, err)
	evaluator := program.NewEvaluator()
	return func(x float64) float64 {
		v := []float64{x}
		evaluator.Point(v, v)
		return v[0]
	}
}

// relativeError compares u with the truth all over the interval, and on every piece however narrow.
func relativeError(u *cheb.Fun, truth func(float64) float64) float64 {
	var size, gap float64
	compare := func(a, b float64, count int) {
		for i := range count + 1 {
			x := min(a+(b-a)*float64(i)/float64(count), b)
			size, gap = max(size, math.Abs(truth(x))), max(gap, math.Abs(u.At(x)-truth(x)))
		}
	}
	a, b := u.Interval()
	compare(a, b, 499)
	points := u.Breakpoints()
	for k := 1; k < len(points); k++ {
		compare(points[k-1], points[k], 7)
	}
	if gap == 0 {
		return 0
	}
	return gap / size
}
