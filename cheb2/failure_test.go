package cheb2_test

import (
	"errors"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/cheb2"
)

func errorOf[T any](_ T, err error) error { return err }

func TestUnresolvedFunctionsComeWithTheBestSoFar(t *testing.T) {
	for _, c := range []struct {
		name string
		f    function
		opts cheb2.Options
		says string
	}{
		{"a kink", func(x, y float64) float64 { return math.Abs(x - y) }, cheb2.Options{}, "not smooth"},
		{"a faint kink", func(x, y float64) float64 { return 1 + y + math.Abs(x)/1000 }, cheb2.Options{}, "first variable.*not smooth"},
		{"a cone", math.Hypot, cheb2.Options{}, "not smooth"},
		{"a jump", func(x, y float64) float64 { return math.Floor(y/2 + 0.1) }, cheb2.Options{}, "second variable.*not smooth"},
		{"the rank", cosXY, cheb2.Options{MaxRank: 5}, "rank is over the limit of 5"},
		{"the length", gaussian(100, 0, 0), cheb2.Options{MaxLen: 65}, "65 points"},
		{"ends that differ", cosXY, cheb2.Options{Periodic: [2]bool{false, true}}, "not periodic in the second"},
		{"slopes that differ", func(x, y float64) float64 { return x*x + y }, cheb2.Options{Periodic: [2]bool{true, false}}, "not periodic"},
	} {
		f, err := cheb2.New(c.f, -1, 1, -1, 1, &c.opts)
		var failure *cheb2.UnresolvedError
		require.ErrorAs(t, err, &failure, c.name)
		assert.ErrorIs(t, err, cheb2.ErrUnresolved, c.name)
		assert.Regexp(t, "^cheb2: not resolved: .*"+c.says, err.Error(), c.name)
		assert.Equal(t, c.name == "ends that differ", errors.Is(err, cheb2.ErrNotPeriodic), c.name)
		require.NotNil(t, f, c.name)
		assert.InDelta(t, c.f(0.4, -0.6), f.At(0.4, -0.6), min(10*failure.Estimate, 0.02), c.name)
	}
}

func TestNaNIsReportedWithItsPoint(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		f, err := cheb2.New(func(x, y float64) float64 {
			if x > 2.5 && y < -0.9 {
				return bad
			}
			return x
		}, 2, 3, -1, 0, nil)
		var failure *cheb2.NotFiniteError
		require.ErrorAs(t, err, &failure)
		assert.Nil(t, f)
		assert.True(t, failure.Point[0] > 2.5 && failure.Point[1] < -0.9, err)
		assert.ErrorIs(t, err, cheb2.ErrNotFinite)
	}
}

func TestNumbersThatAreNotFinite(t *testing.T) {
	f := onSquare(t, cosXY)
	huge := f.Scale(1.7e308)
	for name, err := range map[string]error{
		"huge samples":    errorOf(cheb2.New(func(x, y float64) float64 { return 1e308 * x }, -1, 1, -1, 1, nil)),
		"a NaN value":     errorOf(cheb2.FromValues(mat.NewDense(1, 2, []float64{1, math.NaN()}), 0, 1, 0, 1, nil)),
		"a NaN constant":  errorOf(f.AddConstant(math.NaN())),
		"a NaN factor":    errorOf(f.Add(f.Scale(math.NaN()))),
		"an overflow":     errorOf(huge.Add(huge)),
		"a huge product":  errorOf(huge.Mul(huge)),
		"a huge integral": errorOf(huge.Inner(huge)),
		"a zero divisor":  errorOf(f.Div(f)),
		"a logarithm":     errorOf(f.Compose(math.Log, nil)),
		"a NaN weight":    errorOf(cheb2.FromFactors(withWeight(must(f.Factors()), math.NaN()))),
	} {
		assert.ErrorIs(t, err, cheb2.ErrNotFinite, name)
	}
	top, _, _ := f.Scale(math.NaN()).DerivativeX().Max()
	assert.True(t, math.IsNaN(top))
}

func withWeight(factors cheb2.Factors, weight float64) cheb2.Factors {
	factors.Weights[0] = weight
	return factors
}

func TestWrongInput(t *testing.T) {
	f, other := onSquare(t, cosXY), must(cheb2.New(cosXY, -1, 1, 0, 1, nil))
	with := func(opts cheb2.Options) error { return errorOf(cheb2.New(cosXY, -1, 1, -1, 1, &opts)) }
	line, factors := must(cheb.Identity(-1, 1)), must(f.Factors())
	var none *cheb2.Fun
	for says, err := range map[string]error{
		"function is nil":          errorOf(cheb2.New(nil, 0, 1, 0, 1, nil)),
		"the function is nil":      errorOf(cheb2.NewBatch(nil, 0, 1, 0, 1, nil)),
		"first variable is [1, 0]": errorOf(cheb2.New(cosXY, 1, 0, 0, 1, nil)),
		"is [0, 0]":                errorOf(cheb2.New(cosXY, 0, 1, 0, 0, nil)),
		"is [0, NaN]":              errorOf(cheb2.New(cosXY, 0, 1, 0, math.NaN(), nil)),
		"is [-Inf, 1]":             errorOf(cheb2.New(cosXY, math.Inf(-1), 1, 0, 1, nil)),
		"too narrow":               errorOf(cheb2.New(cosXY, 1, 1+1e-15, 0, 1, nil)),
		"tolerance is NaN":         with(cheb2.Options{Tol: math.NaN()}),
		"tolerance is -1":          with(cheb2.Options{Tol: -1}),
		"rule 9":                   with(cheb2.Options{Rule: 9}),
		"MaxLen is 3":              with(cheb2.Options{MaxLen: 3}),
		"MaxRank is 9999":          with(cheb2.Options{MaxRank: 9999}),
		"Probes is -1":             with(cheb2.Options{Probes: -1}),
		"values is nil":            errorOf(cheb2.FromValues(nil, 0, 1, 0, 1, nil)),
		"matrix of values":         errorOf(cheb2.FromValues((*mat.Dense)(nil), 0, 1, 0, 1, nil)),
		"0 values":                 errorOf(cheb2.FromValues(&mat.Dense{}, 0, 1, 0, 1, nil)),
		"factors are nil":          errorOf(cheb2.FromFactors(cheb2.Factors{})),
		"1 weights":                errorOf(cheb2.FromFactors(cheb2.Factors{X: factors.X, Y: factors.Y, Weights: []float64{1}})),
		"second variable differ":   errorOf(f.Add(other)),
		"intervals of the second":  errorOf(f.Roots(other)),
		"nil or empty":             errorOf(f.Mul(nil)),
		"is nil or":                errorOf(none.Laplacian()),
		"function is nil or":       errorOf(new(cheb2.Fun).SVD()),
		"outer function":           errorOf(f.Compose(nil, nil)),
		"2 is outside":             errorOf(f.SliceX(2)),
		"NaN is outside":           errorOf(f.SliceY(math.NaN())),
		"[0, 2] is outside":        errorOf(f.Restrict(0, 1, 0, 2)),
		"increasing":               errorOf(f.Restrict(1, 0, 0, 1)),
		"curve leaves":             errorOf(f.Along(line, line.Scale(2))),
		"nil":                      errorOf(f.Along(line, nil)),
		"rank is -1":               errorOf(f.Truncate(-1)),
	} {
		assert.ErrorIs(t, err, cheb2.ErrInvalid, says)
		assert.ErrorContains(t, err, says)
	}
	assert.Equal(t, "cheb2.Fun(nil)", none.String())
	assert.Empty(t, cheb2.Points(-1, 0, 1, false))
}
