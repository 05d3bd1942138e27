package cheb2_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/cheb2"
)

func TestArithmetic(t *testing.T) {
	u := func(x, y float64) float64 { return 2 + math.Sin(math.Pi*x)*math.Exp(y*math.Cos(math.Pi*x))/2 }
	periodic := must(cheb2.New(u, -1, 1, -1, 1, &cheb2.Options{Periodic: [2]bool{true, false}}))
	f := onSquare(t, cosXY)
	for name, c := range map[string]struct {
		got  *cheb2.Fun
		want function
	}{
		"sum":         {must(f.Add(periodic)), func(x, y float64) float64 { return cosXY(x, y) + u(x, y) }},
		"difference":  {must(periodic.Sub(f)), func(x, y float64) float64 { return u(x, y) - cosXY(x, y) }},
		"product":     {must(f.Mul(periodic)), func(x, y float64) float64 { return cosXY(x, y) * u(x, y) }},
		"quotient":    {must(f.Div(periodic)), func(x, y float64) float64 { return cosXY(x, y) / u(x, y) }},
		"multiple":    {f.Scale(-3), func(x, y float64) float64 { return -3 * cosXY(x, y) }},
		"constant":    {must(periodic.AddConstant(1)), func(x, y float64) float64 { return u(x, y) + 1 }},
		"composition": {must(periodic.Compose(math.Log, nil)), func(x, y float64) float64 { return math.Log(u(x, y)) }},
		"restriction": {must(periodic.Restrict(0.1, 0.8, -1, 0)), u},
		"half":        {must(periodic.Restrict(-1, 1, 0, 1)), u},
	} {
		assert.Less(t, largestError(c.got, c.want), 1e-13, name)
	}
	stays, _ := must(periodic.Mul(periodic)).IsPeriodic()
	leaves, _ := must(periodic.Add(f)).IsPeriodic()
	assert.True(t, stays && !leaves)
}

func TestResultsAreCompressed(t *testing.T) {
	f := onSquare(t, cosXY)
	sin := onSquare(t, func(x, y float64) float64 { return math.Sin(3*x + 5*y) })
	cos := onSquare(t, func(x, y float64) float64 { return math.Cos(3*x + 5*y) })
	assert.Equal(t, 0, must(f.Sub(f)).Rank())
	assert.Equal(t, 0, f.Scale(0).Rank())
	assert.Equal(t, 2, must(sin.Add(cos)).Rank())
	assert.Equal(t, 2, must(sin.Mul(cos)).Rank())
	assert.Equal(t, 2, must(must(f.Add(sin)).Sub(f)).Rank())
	assert.Equal(t, 1, must(must(sin.Mul(sin)).Add(must(cos.Mul(cos)))).Rank())
	assert.LessOrEqual(t, must(f.Add(f)).Rank(), f.Rank())
}

func TestProductsKeepABumpThatProbesWouldMiss(t *testing.T) {
	const k = 3e5
	spike := must(onSquare(t, gaussian(k, 0.022, 0.022)).AddConstant(1))
	assert.InDelta(t, 4+2.5*math.Pi/k, must(spike.Mul(spike)).Integral(), 1e-12)
}

func TestDerivatives(t *testing.T) {
	u := func(x, y float64) float64 { return math.Exp(y * math.Sin(x)) }
	for _, periodic := range []bool{false, true} {
		f := must(cheb2.New(u, 0, 2*math.Pi, 0, 0.5, &cheb2.Options{Periodic: [2]bool{periodic, false}}))
		fx, fy := f.Gradient()
		assert.Less(t, largestError(fx, func(x, y float64) float64 { return y * math.Cos(x) * u(x, y) }), 1e-12)
		assert.Less(t, largestError(fy, func(x, y float64) float64 { return math.Sin(x) * u(x, y) }), 5e-12)
		assert.Less(t, largestError(must(f.Laplacian()), func(x, y float64) float64 {
			sin, cos := math.Sincos(x)
			return (y*y*cos*cos - y*sin + sin*sin) * u(x, y)
		}), 1e-9)
	}
	assert.Equal(t, 0, onSquare(t, func(x, y float64) float64 { return y }).DerivativeX().Rank())
}

func TestIntegralsAndSlices(t *testing.T) {
	f := must(cheb2.New(func(x, y float64) float64 { return math.Exp(x * y) }, 0, 1, 1, 3, nil))
	assert.InDelta(t, math.Expm1(1.7)/1.7, must(f.IntegralX()).At(1.7), 1e-13)
	assert.InDelta(t, (math.Exp(1.2)-math.Exp(0.4))/0.4, must(f.IntegralY()).At(0.4), 1e-13)
	assert.InDelta(t, math.Exp(0.6), must(f.SliceX(0.3)).At(2), 1e-13)
	assert.InDelta(t, math.Exp(0.9), must(f.SliceY(3)).At(0.3), 1e-13)

	g := must(cheb2.New(func(x, y float64) float64 { return x + y }, 0, 1, 1, 3, nil))
	h := must(cheb2.New(func(x, y float64) float64 { return math.Sin(2 * math.Pi * x) }, 0, 1, 1, 3, &cheb2.Options{Periodic: [2]bool{true, true}}))
	assert.InDelta(t, math.Sqrt(40.0/3), g.Norm(), 1e-14)
	assert.InDelta(t, 1, h.Norm(), 1e-14)
	assert.InDelta(t, -1/math.Pi, must(g.Inner(h)), 1e-14)
}

func TestAlongACurve(t *testing.T) {
	circle := func(coordinate func(float64) float64) *cheb.Fun {
		return must(cheb.New(coordinate, 0, 2*math.Pi, &cheb.Options{Periodic: true}))
	}
	u := must(onSquare(t, cosXY).Along(circle(math.Cos), circle(math.Sin)))
	assert.True(t, u.IsPeriodic())
	assert.InDelta(t, 2*math.Pi*math.Cos(1)*math.J0(0.5), u.Integral(), 1e-13)

	line := must(cheb.Identity(-1, 1))
	spike := must(onSquare(t, gaussian(1e4, 0.3, 0.3)).AddConstant(1))
	assert.InDelta(t, 2+math.Sqrt(math.Pi/2e4), must(spike.Along(line, must(line.Abs()))).Integral(), 1e-12)
}

func TestFactorsEndAtOneHeight(t *testing.T) {
	f := onSquare(t, cosXY)
	factors := must(f.Factors())
	sum := 0.0
	for k, weight := range factors.Weights {
		coeffs := factors.X.Column(k).Coeffs()
		assert.Less(t, math.Abs(weight*coeffs[len(coeffs)-1]), 1e-12, "row %d", k)
		sum += weight * factors.X.Column(k).At(0.3) * factors.Y.Column(k).At(-0.8)
	}
	assert.InDelta(t, cosXY(0.3, -0.8), sum, 1e-14)
	assert.Less(t, largestError(must(cheb2.FromFactors(factors)), cosXY), 2e-14)
}

func TestSVD(t *testing.T) {
	// Legendre polynomials are orthogonal, with the squared norms 2, 2/3 and 2/5.
	p2 := func(x float64) float64 { return 1.5*x*x - 0.5 }
	best := func(x, y float64) float64 { return 6*x*p2(y) + y }
	f := onSquare(t, func(x, y float64) float64 { return best(x, y) + p2(x)/2 })
	svd := must(f.SVD())
	assert.InDeltaSlice(t, []float64{6 * math.Sqrt(4.0/15), math.Sqrt(4.0 / 3), math.Sqrt(0.2)}, svd.Weights, 1e-14)
	identity := mat.NewDiagDense(3, []float64{1, 1, 1})
	assert.True(t, mat.EqualApprox(must(svd.X.Gram()), identity, 1e-14) && mat.EqualApprox(must(svd.Y.Gram()), identity, 1e-14))
	assert.Less(t, largestError(must(f.Truncate(2)), best), 1e-13)
	for rank, want := range []int{0, 1, 2, 3, 3} {
		assert.Equal(t, want, must(f.Truncate(rank)).Rank())
	}
	assert.Equal(t, []float64{0}, must(f.Scale(0).SVD()).Weights)
}
