package cheb_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/chebgo/chebgo/cheb"
)

func TestFitIsLeastSquares(t *testing.T) {
	// The normal equations give the line 3.5 + 1.4x through these.
	line := must(cheb.Fit([]float64{4, 2, 3, 1}, []float64{10, 5, 7, 6}, 0, 5, &cheb.FitOptions{Len: 2}))
	assertFun(t, func(x float64) float64 { return 3.5 + 1.4*x }, line, 4*eps)
	assertFun(t, func(x float64) float64 { return 2 * x }, must(cheb.Fit([]float64{1, 2}, []float64{2, 4}, 0, 5, nil)), 8*eps)

	_, err := cheb.Fit([]float64{1, 1, 2, 2}, []float64{1, 2, 3, 4}, 0, 5, &cheb.FitOptions{Len: 3})
	assert.ErrorContains(t, err, "do not determine 3 coefficients, only 2")
}

func TestFitChoosesItsLength(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	runge := func(x float64) float64 { return 1 / (1 + 25*x*x) }
	ripple := func(x float64) float64 { return math.Exp(math.Sin(math.Pi * x)) }
	for name, c := range map[string]struct {
		f                   real1
		points              int
		scattered, periodic bool
		noise, tol          float64
	}{
		"equispaced":     {f: math.Exp, points: 50, tol: 1e-13},
		"Runge":          {f: runge, points: 400, tol: 1e-5},
		"few for Runge":  {f: runge, points: 30, tol: 0.1},
		"scattered":      {f: wave(5), points: 300, scattered: true, tol: 1e-12},
		"noisy":          {f: wave(5), points: 500, noise: 0.01, tol: 0.01},
		"noisy periodic": {f: ripple, points: 300, scattered: true, periodic: true, noise: 0.01, tol: 0.005},
	} {
		t.Run(name, func(t *testing.T) {
			xs, ys := make([]float64, c.points), make([]float64, c.points)
			for i := range xs {
				if xs[i] = 2*float64(i)/float64(c.points-1) - 1; c.scattered {
					xs[i] = uniform(rng, -1, 1)
				}
				ys[i] = c.f(xs[i]) + c.noise*rng.NormFloat64()
			}
			f := must(cheb.Fit(xs, ys, -1, 1, &cheb.FitOptions{Periodic: c.periodic}))
			assert.Equal(t, c.periodic, f.IsPeriodic())
			assertFun(t, c.f, f, c.tol)
		})
	}
}
