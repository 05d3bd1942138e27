package cheb3_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/cheb3"
)

type function = func(x, y, z float64) float64

func runge(x, y, z float64) float64 { return 1 / (1 + x*x + y*y + z*z) }

func bump(x, y, z float64) float64 {
	return math.Exp(-800 * ((x-0.43)*(x-0.43) + (y+0.61)*(y+0.61) + (z-0.05)*(z-0.05)))
}

// must returns the result of an operation that has to succeed.
func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

func errorOf[T any](_ T, err error) error { return err }

func inCube(f function, opts *cheb3.Options) (*cheb3.Fun, error) {
	return cheb3.New(f, -1, 1, -1, 1, -1, 1, opts)
}

func triple[T any](x, y, z T) [3]T { return [3]T{x, y, z} }

// largestError compares f with the truth at scattered points.
func largestError(f *cheb3.Fun, want function) (worst float64) {
	x0, x1, y0, y1, z0, z1 := f.Box()
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		x, y, z := x0+(x1-x0)*rng.Float64(), y0+(y1-y0)*rng.Float64(), z0+(z1-z0)*rng.Float64()
		worst = max(worst, math.Abs(f.At(x, y, z)-want(x, y, z)))
	}
	return worst
}

func TestRanksAndExtrema(t *testing.T) {
	for name, c := range map[string]struct {
		f      function
		ranks  [3]int
		lo, hi float64
	}{
		"zero":           {func(x, y, z float64) float64 { return 0 }, [3]int{}, 0, 0},
		"one variable":   {func(x, y, z float64) float64 { return math.Sin(9 * y) }, [3]int{1, 1, 1}, -1, 1},
		"narrow bump":    {bump, [3]int{1, 1, 1}, 0, 1},
		"bump on a flat": {func(x, y, z float64) float64 { return 1 + bump(x, y, z) }, [3]int{2, 2, 2}, 1, 2},
		"plane waves":    {func(x, y, z float64) float64 { return math.Cos(5 * (x + y + z)) }, [3]int{2, 2, 2}, -1, 1},
		"Rosenbrock": {func(x, y, z float64) float64 {
			return ((y-x*x)*(y-x*x) + (z-y*y)*(z-y*y) + (x-1)*(x-1)/100) / 10
		}, [3]int{3, 4, 3}, 0, 0.804},
	} {
		f := must(inCube(c.f, nil))
		_, _, err := f.Range()
		assert.NoError(t, err, name)
		assert.Equal(t, c.ranks, triple(f.Rank()), name)
		assert.Less(t, largestError(f, c.f), 5e-14, name)
		for i, find := range []func() (float64, float64, float64, float64){f.Min, f.Max} {
			value, x, y, z := find()
			assert.InDeltaSlice(t, []float64{value, value}, []float64{[]float64{c.lo, c.hi}[i], c.f(x, y, z)}, 5e-14, name)
		}
	}
}

func TestWagonsMinimum(t *testing.T) {
	// Stan Wagon's extension to three variables of problem 4 of the SIAM 100-digit challenge.
	f := must(inCube(func(x, y, z float64) float64 {
		return math.Exp(math.Sin(50*x)) + math.Sin(60*math.Exp(y))*math.Sin(60*z) + math.Sin(70*math.Sin(x))*math.Cos(10*z) +
			math.Sin(math.Sin(80*y)) - math.Sin(10*(x+z)) + (x*x+y*y+z*z)/4
	}, nil))
	low, _, _, _ := f.Min()
	assert.InDelta(t, -3.328338345663268, low, 1e-12)
}

func TestFibresNeedFewSamples(t *testing.T) {
	samples := 0
	f := must(inCube(func(x, y, z float64) float64 { samples++; return math.Sin(x+y*z) + bump(x, y, z) }, nil))
	nx, ny, nz := f.Len()
	assert.Less(t, samples, nx*ny*nz/100)
	assert.InDelta(t, math.Pow(math.Pi/800, 1.5), f.Integral(), 1e-13, "the bump is not lost")
}

func TestRanksBeyondTheProbes(t *testing.T) {
	helix := func(x, y, z float64) float64 {
		sin, cos := math.Sincos(math.Pi * z)
		return math.Exp(-10 * ((x-0.6*cos)*(x-0.6*cos) + (y-0.6*sin)*(y-0.6*sin)))
	}
	for _, periodic := range []bool{false, true} {
		f := must(inCube(helix, &cheb3.Options{Periodic: [3]bool{2: periodic}}))
		assert.Equal(t, [3]bool{2: periodic}, triple(f.IsPeriodic()))
		assert.Less(t, largestError(f, helix), 1e-13)
	}
}

func TestCoresChangeNoBit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	serial, parallel := must(inCube(runge, nil)), must(inCube(runge, &cheb3.Options{Parallel: true}))
	assert.Equal(t, must(serial.MarshalBinary()), must(parallel.MarshalBinary()))
}

func TestEvaluationAtManyPoints(t *testing.T) {
	want := func(x, y, z float64) float64 { return math.Sin(x*y + 2*z) }
	f := must(inCube(want, nil))
	xs, ys, zs := []float64{-1, 0.2}, []float64{0.5, -0.7, 1}, []float64{0.1, 0.9}
	grid, points := make([]float64, 12), make([]float64, 2)
	f.AtGrid(grid, xs, ys, zs)
	for i, v := range grid {
		assert.InDelta(t, want(xs[i/6], ys[i/2%3], zs[i%2]), v, 1e-14)
	}
	f.AtAll(points, xs, []float64{0.5, 2}, zs)
	assert.InDeltaSlice(t, []float64{want(-1, 0.5, 0.1), math.NaN()}, points, 1e-14)
	assert.Panics(t, func() { f.AtAll(points, xs, ys, zs) })
	assert.Panics(t, func() { f.AtGrid(points, xs, ys, zs) })
}

func TestArithmetic(t *testing.T) {
	wave := func(x, y, z float64) float64 { return math.Sin(math.Pi*x + y*z) }
	f, g := must(inCube(wave, &cheb3.Options{Periodic: [3]bool{0: true}})), must(inCube(runge, nil))
	for name, c := range map[string]struct {
		got *cheb3.Fun
		op  func(u, v float64) float64
	}{
		"sum":         {must(f.Add(g)), func(u, v float64) float64 { return u + v }},
		"difference":  {must(f.Sub(g)), func(u, v float64) float64 { return u - v }},
		"product":     {must(f.Mul(g)), func(u, v float64) float64 { return u * v }},
		"quotient":    {must(f.Div(g)), func(u, v float64) float64 { return u / v }},
		"affine":      {must(f.Scale(2).AddConstant(1)), func(u, _ float64) float64 { return 2*u + 1 }},
		"composition": {must(g.Compose(math.Log, nil)), func(_, v float64) float64 { return math.Log(v) }},
		"restriction": {must(f.Restrict(0, 0.5, -1, 1, 0.2, 1)), func(u, _ float64) float64 { return u }},
	} {
		assert.Less(t, largestError(c.got, func(x, y, z float64) float64 { return c.op(wave(x, y, z), runge(x, y, z)) }), 2e-13, name)
	}
	assert.Equal(t, [3]int{}, triple(must(g.Sub(g)).Rank()))
	rank, _, _ := must(f.Add(f)).Rank()
	assert.Equal(t, 2, rank)
}

func TestCalculus(t *testing.T) {
	u := func(x, y, z float64) float64 { return math.Exp(x*y) * math.Cos(z) }
	f := must(cheb3.New(u, 0, 1, 1, 2, 0, 3, nil))
	fx, fy, fz := f.Gradient()
	const x, y, z = 0.3, 1.6, 2.0
	line := must(cheb.Identity(0, 1))
	for name, c := range map[string]struct{ got, want, tol float64 }{
		"∂x":        {fx.At(x, y, z), y * u(x, y, z), 1e-12},
		"∂y":        {fy.At(x, y, z), x * u(x, y, z), 1e-12},
		"∂z":        {fz.At(x, y, z), -math.Exp(x*y) * math.Sin(z), 1e-12},
		"Laplacian": {must(f.Laplacian()).At(x, y, z), (x*x + y*y - 1) * u(x, y, z), 1e-10},
		"slice x":   {must(f.SliceX(x)).At(y, z), u(x, y, z), 1e-13},
		"slice y":   {must(f.SliceY(y)).At(x, z), u(x, y, z), 1e-13},
		"slice z":   {must(f.SliceZ(z)).At(x, y), u(x, y, z), 1e-13},
		"∫dx":       {must(f.IntegralX()).At(y, z), math.Expm1(y) / y * math.Cos(z), 1e-13},
		"∫dy":       {must(f.IntegralY()).At(x, z), (math.Exp(2*x) - math.Exp(x)) / x * math.Cos(z), 1e-13},
		"∫dz":       {must(f.IntegralZ()).At(x, y), math.Exp(x*y) * math.Sin(3), 1e-13},
		"Fubini":    {f.Integral(), must(f.IntegralZ()).Integral(), 1e-13},
		"mean":      {3 * f.Mean(), f.Integral(), 1e-14},
		"norm":      {f.Norm() * f.Norm(), must(f.Mul(f)).Integral(), 1e-12},
		"inner":     {must(f.Inner(fz)), (must(f.SliceZ(3)).Norm()*must(f.SliceZ(3)).Norm() - must(f.SliceZ(0)).Norm()*must(f.SliceZ(0)).Norm()) / 2, 1e-12},
		"curve":     {must(f.Along(line, must(line.AddConstant(1)), line.Scale(3))).At(0.5), u(0.5, 1.5, 1.5), 1e-13},
	} {
		assert.InDelta(t, c.want, c.got, c.tol, name)
	}
	assert.Equal(t, 1, must(f.SliceX(x)).Rank())
}

func TestFailures(t *testing.T) {
	kink := func(x, y, z float64) float64 { return math.Abs(x + y + z) }
	best, err := inCube(kink, &cheb3.Options{MaxLen: 4097})
	var unresolved *cheb3.UnresolvedError
	require.ErrorAs(t, err, &unresolved)
	assert.Regexp(t, "^cheb3: not resolved: .*not smooth", err.Error())
	assert.Less(t, largestError(best, kink), min(0.05, 10*unresolved.Estimate))

	best, err = inCube(runge, &cheb3.Options{MaxRank: 4})
	assert.ErrorIs(t, err, cheb3.ErrUnresolved)
	assert.ErrorContains(t, err, "over the limit of 4")
	assert.Less(t, largestError(best, runge), 1e-3)

	_, err = inCube(func(x, y, z float64) float64 { return math.Sqrt(2.5 - x - y + z) }, nil)
	var notFinite *cheb3.NotFiniteError
	require.ErrorAs(t, err, &notFinite)
	assert.Greater(t, notFinite.Point[0]+notFinite.Point[1]-notFinite.Point[2], 2.5)

	f := must(inCube(runge, nil))
	assert.ErrorIs(t, errorOf(f.Div(must(f.AddConstant(-0.5)))), cheb3.ErrNotFinite)
	for says, err := range map[string]error{
		"function is nil":          errorOf(inCube(nil, nil)),
		"the function is nil":      errorOf(cheb3.NewBatch(nil, 0, 1, 0, 1, 0, 1, nil)),
		"third variable is [1, 0]": errorOf(cheb3.New(runge, 0, 1, 0, 1, 1, 0, nil)),
		"is [NaN, 1]":              errorOf(cheb3.New(runge, math.NaN(), 1, 0, 1, 0, 1, nil)),
		"Probes is 500":            errorOf(inCube(runge, &cheb3.Options{Probes: 500})),
		"nil or empty":             errorOf(f.Sub(nil)),
		"is nil or":                errorOf(new(cheb3.Fun).IntegralX()),
		"+Inf is outside":          errorOf(f.SliceZ(math.Inf(1))),
		"third variable differ":    errorOf(f.Inner(must(f.Restrict(-1, 1, -1, 1, 0, 1)))),
	} {
		assert.ErrorIs(t, err, cheb3.ErrInvalid, says)
		assert.ErrorContains(t, err, says)
	}
}

func TestFilesOfVersion1StayReadable(t *testing.T) {
	var fromBinary, fromJSON cheb3.Fun
	require.NoError(t, fromBinary.UnmarshalBinary(must(os.ReadFile("testdata/v1.bin"))))
	require.NoError(t, json.Unmarshal(must(os.ReadFile("testdata/v1.json")), &fromJSON))
	assert.Less(t, largestError(&fromJSON, func(x, y, z float64) float64 { return x*math.Sin(y) + z*z }), 1e-14)
	assert.Equal(t, must(fromBinary.MarshalJSON()), must(fromJSON.MarshalJSON()))
	assert.ErrorIs(t, fromJSON.UnmarshalBinary(nil), cheb3.ErrInvalid)
}

// BenchmarkNew times a whole job: construction, the integral and both extrema.
func BenchmarkNew(b *testing.B) {
	samples := 0
	for b.Loop() {
		samples = 0
		f := must(inCube(func(x, y, z float64) float64 { samples++; return runge(x, y, z) }, nil))
		f.Integral()
		f.Max()
	}
	b.ReportMetric(float64(samples), "samples")
}
