package chop

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/chebgo/chebgo/internal/trial"
)

const eps = 0x1p-52

func series(n int, term func(k float64) float64) []float64 {
	coeffs := make([]float64, n)
	for k := range coeffs {
		coeffs[k] = term(float64(k))
	}
	return coeffs
}

func geometric(n int, ratio, noise float64) []float64 {
	return series(n, func(k float64) float64 { return math.Pow(ratio, k) + noise*math.Cos(k*k) })
}

// The cutoffs here are the answers of Chebfun's own routine, standardChop.
func TestStandardAgreesWithChebfun(t *testing.T) {
	for _, c := range []struct {
		name   string
		tol    float64
		coeffs []float64
		want   int
	}{
		{"a polynomial ends at its degree, at any tolerance", 1e-20,
			append([]float64{-1.68612, 0.387957, 1.94668}, make([]float64, 16)...), 3},
		{"the largest coefficient need not come first", 1e-10, []float64{
			1.81008e-08, 6.89337e-06, 0.00262552, -1.0, 0.00262552, 6.89337e-06, 1.81008e-08, -4.795e-11,
			2.36372e-12, 1.90855e-12, -1.65192e-12, 9.51257e-13, -3.89472e-12, 2.76398e-12, 1.22647e-12,
			2.75502e-12, -7.8692e-13, 6.06454e-13, -2.31021e-12}, 8},
		{"tiny values are judged by their own scale", eps, []float64{
			-3.05494e-151, 4.81125e-153, -7.57727e-155, 1.19335e-156, 1.87942e-158, 2.95991e-160,
			-4.66159e-162, -7.34152e-164, -1.15656e-165, 1.8276e-167, 1.06618e-169, -5.08088e-169,
			-2.99873e-169, -1.22101e-168, 1.72909e-170, -6.30807e-169, -4.62437e-169, -1.07911e-168,
			-2.24804e-169}, 10},
		{"a steep series needs no flat stretch below the tolerance", 5e-13, []float64{
			-2.2681e-08, 8.01263e-06, -0.00283066, 1.0, 0.00283066, -8.01263e-06, -2.2681e-08, -6.42023e-11,
			-1.81735e-13, 5.14429e-16, 1.45617e-18, -4.12193e-21, 1.16678e-23, -3.30276e-26, -9.34898e-29,
			2.64638e-31, 7.49099e-34, 2.12044e-36}, 9},
		{"cheap digits beyond the plateau point are kept", 1e-6, []float64{
			-1.0, -0.00663866, -0.00035325, -4.40574e-05, 8.78032e-06, -2.35167e-06, 7.79685e-07,
			-2.84963e-07, -1.06743e-07, 5.34121e-08, 2.7968e-08, -1.79978e-08, 4.73904e-09, -4.51188e-09,
			-4.3306e-09, -1.00866e-08, -1.54218e-08, 7.86929e-09, 2.68385e-09, -8.88014e-09, 5.76713e-09,
			2.93656e-10, -1.29654e-08, 2.01772e-09, 8.31876e-09}, 8},
		{"a plateau above tol^(2/3) is refused", eps, []float64{
			1.0, 0.130295, 0.0169767, -0.00221197, 0.000288216, -3.75571e-05, 4.88123e-06, 6.4052e-07,
			8.97063e-08, -1.4199e-08, 9.03882e-09, 3.88646e-09, 7.01797e-09, 6.89126e-09, -7.89048e-09,
			1.59936e-08, -7.59343e-09}, 17},
	} {
		assert.Equal(t, c.want, Standard(c.coeffs, c.tol), c.name)
		assert.Equal(t, c.want, Explain(c.coeffs, c.tol).Cutoff, c.name)
	}
}

// byDefinition is the standard rule with no short cuts: a search of the tail for every height, and
// a logarithm for every comparison. Places count from 1, as in the paper's section 4.
func byDefinition(coeffs []float64, tol float64) int {
	height := func(j int) float64 { return largest(coeffs[j-1:]) / largest(coeffs) }
	for j := 2; ; j++ {
		end := int(math.Round(1.25*float64(j) + 5))
		if end > len(coeffs) {
			return len(coeffs)
		}
		if height(j) > 0 && height(end)/height(j) <= 3*(1-math.Log(height(j))/math.Log(tol)) {
			continue
		}
		var logs []float64
		floor := 7 * math.Log(tol) / 6
		for i := 1; i <= end && !slices.Contains(logs, floor); i++ {
			logs = append(logs, max(math.Log(height(i)), floor))
		}
		for i := range logs {
			logs[i] -= math.Log(tol) / 3 * float64(i) / float64(len(logs)-1)
		}
		return max(slices.Index(logs, slices.Min(logs)), 1)
	}
}

func TestPropertyStandardMatchesItsDefinition(t *testing.T) {
	trial.Run(t, 3000, 0, func(rng *rand.Rand) (trial.Verdict, string) {
		n, tol := 17+rng.IntN(100), math.Pow(10, -20*rng.Float64())
		digits, power, noise := 40*rng.Float64(), 0.2+1.5*rng.Float64(), math.Pow(10, -5-15*rng.Float64())
		coeffs := series(n, func(k float64) float64 {
			return rng.NormFloat64() * (math.Pow(10, -digits*math.Pow(k/float64(n), power)) + noise)
		})
		want := byDefinition(coeffs, tol)
		scaled, rotated := make([]float64, n), make([]complex128, n)
		for k, c := range coeffs {
			scaled[k], rotated[k] = c*0x1p-500, cmplx.Rect(c, float64(k))
		}
		got := []int{Standard(coeffs, tol), Standard(scaled, tol), StandardComplex(rotated, tol)}
		if !slices.Equal(got, []int{want, want, want}) {
			return trial.Wrong, fmt.Sprintf("plain, scaled and complex give %v, want %d", got, want)
		}
		return trial.Right, ""
	})
}

func TestExplain(t *testing.T) {
	coeffs := append([]float64{1, -4, 0, 2}, make([]float64, 13)...)
	want := Decision{append([]float64{1, 1, 0.5, 0.5}, make([]float64, 13)...), 4, 4, true}
	assert.Equal(t, want, Explain(coeffs, eps))
	assert.Equal(t, Decision{[]float64{1, 0.5}, 2, 2, false}, Explain([]float64{2, 1}, eps))

	// The paper's example: log(1.1-x) has the plateau point 71 and, with rounding errors, the cutoff 75.
	rho := 1.1 + math.Sqrt(1.1*1.1-1)
	d := Explain(series(129, func(k float64) float64 {
		return 2/(max(k, 1)*math.Pow(rho, k)) + 5e-17*math.Cos(k*k)
	}), eps)
	assert.InDelta(t, 71, d.PlateauPoint, 1)
	assert.InDelta(t, 75, d.Cutoff, 1)
}

func BenchmarkCutoff(b *testing.B) {
	for _, rule := range []Rule{StandardRule, StrictRule} {
		for _, n := range []int{17, 33, 1025} {
			coeffs := geometric(n, math.Pow(eps, 2.2/float64(n)), eps)
			b.Run(fmt.Sprint(rule, "/", n), func(b *testing.B) {
				for b.Loop() {
					rule.Cutoff(coeffs, 5e-13)
				}
			})
		}
	}
}
