package chebplot

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/bvp"
	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/newton"
)

var logY = &Options{LogY: true}

func TestSeries(t *testing.T) {
	for name, tc := range map[string]struct {
		f                   *cheb.Fun
		degrees, magnitudes []float64
	}{
		"zeros are left out": {must(cheb.FromCoeffs([]float64{1, 0, -0.01}, 0, 1)), []float64{0, 2}, []float64{1, 0.01}},
		"pieces start at 0":  {must(cheb.FromPieces([]float64{0, 1, 2}, [][]float64{{4, 2}, {1}})), []float64{0, 1, 0}, []float64{4, 2, 1}},
		"periodic":           {must(cheb.FromFourierCoeffs([]float64{1, 6, 8}, 0, 1)), []float64{0, 1, -1}, []float64{1, 5, 5}},
		"the zero function":  {must(cheb.Constant(0, 0, 1)), nil, nil},
	} {
		t.Run(name, func(t *testing.T) {
			d, _ := record(t, must(NewSeries(tc.f)), logY)
			requireClose(t, tc.degrees, d.dots.xs, 1e-9)
			requireClose(t, tc.magnitudes, d.dots.ys, 1e-9)
		})
	}
}

// noisyDecay is the sequence of the paper's appendix, which is cut to 13 with noise of 1e-13 and not
// resolved with noise of 1e-10.
func noisyDecay(noise float64) []float64 {
	coeffs := make([]float64, 50)
	for k := range coeffs {
		coeffs[k] = math.Pow10(-k-1) + noise*math.Cos(float64((k+1)*(k+1)))
	}
	return coeffs
}

func TestCutMarksTheDecision(t *testing.T) {
	coeffs := noisyDecay(1e-13)
	decision := chop.Explain(coeffs, 0x1p-52)
	d, _ := record(t, must(NewCut(coeffs, decision)), logY)
	require.Len(t, d.dots.xs, 50)
	require.Len(t, d.rings.xs, 13)
	requireClose(t, []float64{12, 12}, d.dashed[0].xs, 1e-9)
	require.InDelta(t, decision.PlateauPoint-1, d.polygons[0].xs[0], 1e-9, "the triangle's tip")

	coeffs = noisyDecay(1e-10)
	d, _ = record(t, must(NewCut(coeffs, chop.Explain(coeffs, 0x1p-52))), logY)
	require.Len(t, d.dots.xs, 50)
	require.Zero(t, len(d.rings.xs)+len(d.dashed)+len(d.polygons))
}

func TestHistoryMarksDampingAndAttempts(t *testing.T) {
	step := func(attempt int, size, damping float64) bvp.Iteration {
		return bvp.Iteration{Iteration: newton.Iteration{Step: size, Damping: damping}, Attempt: attempt}
	}
	history := []bvp.Iteration{step(0, 1, 1), step(0, 2, 0.1), step(1, 0.1, 1), step(1, 1e-3, 1), step(1, 0, 1)}
	d, _ := record(t, must(NewHistory(history)), logY)
	requireClose(t, []float64{1, 2, 0.1, 1e-3, 0}, d.dots.ys, 1e-9)
	requireClose(t, []float64{2}, d.rings.xs, 1e-9)
	require.Len(t, d.solid, 2)
}

func TestBranchRingsItsFold(t *testing.T) {
	branch := &bvp.Branch{}
	for _, u := range []float64{1, 2, 3} {
		sol := &bvp.Solution{U: []*cheb.Fun{must(cheb.Constant(-u, 0, 1))}}
		branch.Points = append(branch.Points, bvp.BranchPoint{Parameter: u * (4 - u), Solution: sol, Fold: u == 2})
	}
	d, _ := record(t, must(NewBranch(branch, nil)), nil)
	requireClose(t, []float64{1, 2, 3}, d.dots.ys, 1e-9)
	requireClose(t, []float64{4, 2}, append(d.rings.xs, d.rings.ys...), 1e-9)

	d, _ = record(t, must(NewBranch(branch, func(sol *bvp.Solution) float64 { return sol.U[0].At(0) })), nil)
	requireClose(t, []float64{-1, -2, -3}, d.dots.ys, 1e-9)
}
