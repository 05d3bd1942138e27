package basis

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/dense"
)

func TestRulesIntegrateMonomialsToTheirDegree(t *testing.T) {
	for n := 1; n <= 40; n++ {
		for family, degree := range map[Family]int{Gauss: 2*n - 1, RadauLeft: 2*n - 2, RadauRight: 2*n - 2, Chebyshev: n - 1} {
			nodes, weights := family.Nodes(n)
			require.True(t, slices.IsSorted(nodes))
			for k := 0; k <= degree; k++ {
				sum := 0.0
				for i, x := range nodes {
					sum += weights[i] * math.Pow(x, float64(k))
				}
				require.InDelta(t, float64(2*(1-k%2))/float64(k+1), sum, 1e-14, "family %d, %d nodes, degree %d", family, n, k)
			}
		}
	}
}

func TestTablesReproduceTheExponential(t *testing.T) {
	const n, order = 20, 3
	nodes, _ := Chebyshev.Nodes(n + order)
	values, coeffs := make([]float64, len(nodes)), make([]float64, len(nodes))
	for i, x := range nodes {
		values[i] = math.Exp(x / 2)
	}
	points := []float64{-1, -0.3, nodes[4], 0.9, 1}
	got := make([]float64, len(points))
	expect := func(factor, tol float64) {
		t.Helper()
		for i, x := range points {
			require.InDelta(t, factor*math.Exp(x/2), got[i], tol, "at %g", x)
		}
	}
	dense.MulVecT(got, Interpolation(nodes, points), values)
	expect(1, 1e-14)
	dense.MulVecT(coeffs, Analysis(len(nodes)), values)
	dense.MulVecT(got, Polynomials(len(coeffs), points), coeffs)
	expect(1, 1e-14)

	// Each derivative of exp(x/2) is half the one before.
	z := []float64{coeffs[0], coeffs[0] / 2, coeffs[0] / 4}
	for _, c := range coeffs[:n] {
		z = append(z, c/8)
	}
	for d, table := range Integrals(order, n, points) {
		dense.MulVec(got, table, z)
		expect(math.Ldexp(1, -d), 1e-14)
	}
	Differentiate(coeffs)
	dense.MulVecT(got, Polynomials(len(coeffs), points), coeffs)
	expect(0.5, 1e-12)
}
