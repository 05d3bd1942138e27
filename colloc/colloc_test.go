package colloc_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/colloc"
)

func apply(a *mat.Dense, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

func sample(f func(float64) float64, xs []float64) (values []float64) {
	for _, x := range xs {
		values = append(values, f(x))
	}
	return values
}

func TestGridsDoCalculusOnTheSine(t *testing.T) {
	for kind := colloc.SecondKind; kind <= colloc.RadauRight; kind++ {
		for _, n := range []int{24, 25, 150} {
			g, err := colloc.NewGrid(kind, n, 1, 4)
			require.NoError(t, err)
			xs := g.Points()
			sine := sample(math.Sin, xs)
			assert.IsIncreasing(t, xs)
			assert.InDelta(t, math.Cos(1)-math.Cos(4), floats.Dot(g.Weights(), sine), 1e-14, "kind %d, %d points", kind, n)
			assert.InDeltaSlice(t, sample(math.Cos, xs), apply(g.Differentiation(), sine), 2e-15*float64(n*n))
			assert.InDeltaSlice(t, sample(func(x float64) float64 { return math.Cos(1) - math.Cos(x) }, xs), apply(g.Integration(), sine), 1e-13)
			at := []float64{1, 2.2, xs[3], 4}
			interpolation, err := g.Interpolation(at)
			require.NoError(t, err)
			assert.InDeltaSlice(t, sample(math.Sin, at), apply(interpolation, sine), 1e-13)
		}
	}
}

func TestTheSmallestChebyshevGrids(t *testing.T) {
	g, err := colloc.NewGrid(colloc.SecondKind, 3, -1, 1)
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float64{1.0 / 3, 4.0 / 3, 1.0 / 3}, g.Weights(), 1e-15, "Simpson's rule")
	assert.InDeltaSlice(t, []float64{-1.5, 2, -0.5, -0.5, 0, 0.5, 0.5, -2, 1.5}, g.Differentiation().RawMatrix().Data, 1e-15)
	g, err = colloc.NewGrid(colloc.SecondKind, 2, 0, 1)
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float64{0.5, 0.5}, g.Weights(), 1e-15, "the trapezoid rule")
}

func TestGridsRefuseBadInput(t *testing.T) {
	for _, c := range []struct {
		kind colloc.Nodes
		n    int
		a, b float64
	}{{9, 5, 0, 1}, {colloc.Gauss, 1, 0, 1}, {colloc.Gauss, 1 << 30, 0, 1}, {colloc.Gauss, 5, 1, 0}, {colloc.Gauss, 5, 0, math.NaN()}, {colloc.Gauss, 5, 0, math.Inf(1)}} {
		_, err := colloc.NewGrid(c.kind, c.n, c.a, c.b)
		assert.ErrorIs(t, err, colloc.ErrInvalid, "%+v", c)
	}
	g, err := colloc.NewGrid(colloc.Gauss, 5, 0, 1)
	require.NoError(t, err)
	for _, xs := range [][]float64{nil, {2}, {math.NaN()}} {
		_, err := g.Interpolation(xs)
		assert.ErrorIs(t, err, colloc.ErrInvalid)
	}
}

func constant(c float64) func(float64) float64 { return func(float64) float64 { return c } }

func value(function int, x, v float64) colloc.Condition {
	return colloc.Condition{Terms: []colloc.PointTerm{{Function: function, X: x, Weight: 1}}, Value: v}
}

// rotation is u′ = 40v, v′ = −40u, with one term given in two halves.
func rotation() colloc.Problem {
	return colloc.Problem{
		Span: []float64{0, 2},
		Equations: []colloc.Equation{
			{Terms: []colloc.Term{{Order: 1}, {Function: 1, Coeff: constant(-15)}, {Function: 1, Coeff: constant(-25)}}},
			{Terms: []colloc.Term{{Function: 1, Order: 1}, {Coeff: constant(40)}}},
		},
		Conditions: []colloc.Condition{value(0, 0, 0), value(1, 2, math.Cos(80))},
	}
}

func TestSolveASystemByEachMethod(t *testing.T) {
	for _, name := range []string{"auto", "Panels", "single-grid"} {
		var opts colloc.Options
		require.NoError(t, opts.Method.UnmarshalText([]byte(name)))
		sol, err := colloc.Solve(context.Background(), rotation(), &opts)
		require.NoError(t, err)
		for _, x := range []float64{0, 0.3, 1.7} {
			assert.InDelta(t, math.Sin(40*x), sol.U[0].At(x), 5e-12, name)
			assert.InDelta(t, math.Cos(40*x), sol.U[1].At(x), 5e-12, name)
		}
	}
}

func TestSolvePeriodic(t *testing.T) {
	p := colloc.Problem{Span: []float64{0, 2 * math.Pi}, Periodic: true,
		Equations: []colloc.Equation{{Terms: []colloc.Term{{Order: 2}, {Coeff: constant(-1)}}, Right: math.Sin}}}
	sol, err := colloc.Solve(context.Background(), p, nil)
	require.NoError(t, err)
	assert.True(t, sol.U[0].IsPeriodic())
	assert.InDelta(t, -math.Sin(1)/2, sol.U[0].At(1), 1e-14)

	p.Equations[0].Terms[1].Coeff = nil
	_, err = colloc.Solve(context.Background(), p, nil)
	assert.ErrorIs(t, err, colloc.ErrNoSolution)
}

func TestSolveRefuses(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(*colloc.Problem)
		want  error
	}{
		"zero problem":       {func(p *colloc.Problem) { *p = colloc.Problem{} }, colloc.ErrInvalid},
		"no such function":   {func(p *colloc.Problem) { p.Equations[0].Terms[0].Function = 2 }, colloc.ErrInvalid},
		"no such derivative": {func(p *colloc.Problem) { p.Conditions[0].Terms[0].Order = 2 }, colloc.ErrInvalid},
		"few conditions":     {func(p *colloc.Problem) { p.Conditions = nil }, colloc.ErrTooFewConditions},
		"NaN coefficient":    {func(p *colloc.Problem) { p.Equations[0].Terms[1].Coeff = constant(math.NaN()) }, colloc.ErrNotFinite},
		"NaN value":          {func(p *colloc.Problem) { p.Conditions[0].Value = math.NaN() }, colloc.ErrNotFinite},
		"empty condition":    {func(p *colloc.Problem) { p.Conditions[0] = colloc.Condition{} }, colloc.ErrSingular},
		"no terms":           {func(p *colloc.Problem) { p.Equations, p.Conditions = make([]colloc.Equation, 1), nil }, colloc.ErrSingular},
	} {
		p := rotation()
		c.spoil(&p)
		_, err := colloc.Solve(context.Background(), p, nil)
		assert.ErrorIs(t, err, c.want, name)
	}
	var m colloc.Method
	assert.ErrorIs(t, m.UnmarshalText([]byte("shooting")), colloc.ErrInvalid)
}

// This solves u″ − xu = 1 with u(±20) = 0.
func ExampleSolve() {
	sol, err := colloc.Solve(context.Background(), colloc.Problem{
		Span: []float64{-20, 20},
		Equations: []colloc.Equation{{
			Terms: []colloc.Term{{Order: 2}, {Coeff: func(x float64) float64 { return -x }}},
			Right: func(float64) float64 { return 1 },
		}},
		Conditions: []colloc.Condition{
			{Terms: []colloc.PointTerm{{X: -20, Weight: 1}}},
			{Terms: []colloc.PointTerm{{X: 20, Weight: 1}}},
		},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.10f\n", sol.U[0].At(0))
	// Output: 0.7220633264
}

func ExampleGrid() {
	g, err := colloc.NewGrid(colloc.SecondKind, 3, -1, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Points())
	fmt.Printf("%.1f\n", mat.Formatted(g.Differentiation(), mat.FormatMATLAB()))
	// Output:
	// [-1 0 1]
	// [-1.5 2.0 -0.5; -0.5 0.0 0.5; 0.5 -2.0 1.5]
}
