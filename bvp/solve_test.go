package bvp_test

import (
	"context"
	"math"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/bvp"
	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/expr"
	"github.com/chebgo/chebgo/ivp"
)

const bratuText = "x in [0, 1]; u'' + exp(u) = 0; u(0) = 0; u(1) = 0"

// bratu is the lower solution of u″ + λ·exp(u) = 0, in Gelfand's closed form.
func bratu(lambda float64) func(float64) float64 {
	theta := 0.0
	for range 2000 {
		theta = math.Sqrt(2*lambda) * math.Cosh(theta/4)
	}
	return func(x float64) float64 { return -2 * math.Log(math.Cosh((x-0.5)*theta/2)/math.Cosh(theta/4)) }
}

func bratuClosure() bvp.Problem {
	return bvp.Problem{
		Span: []float64{0, 1}, Orders: []int{2},
		Residual:   func(r []float64, _ float64, u [][]float64) { r[0] = u[0][2] + math.Exp(u[0][0]) },
		Conditions: []bvp.Condition{bvp.Value(0, 0, 0), bvp.Value(0, 1, 0)},
	}
}

func TestEveryWayOfStatingAProblemOnEveryMethod(t *testing.T) {
	u := expr.Unknown("u")
	m, err := expr.NewModel(expr.Axis{Name: "x", Span: []float64{0, 1}}, u.D(2).Add(expr.Exp(u)), u.At(0), u.At(1))
	require.NoError(t, err)
	built, err := bvp.FromModel(m)
	require.NoError(t, err)
	withJacobian := bratuClosure()
	withJacobian.Jacobian = func(jac [][][]float64, _ float64, u [][]float64) { jac[0][0][0], jac[0][0][2] = math.Exp(u[0][0]), 1 }

	for name, p := range map[string]bvp.Problem{"text": parse(t, bratuText), "expr": built, "closure": bratuClosure(), "jacobian": withJacobian} {
		for _, method := range []bvp.Method{bvp.Panels, bvp.SingleGrid} {
			sol := solve(t, p, &bvp.Options{Method: method})
			assert.Less(t, relativeError(sol.U[0], bratu(1)), 5e-13, "%s on %v", name, method)
			assert.Equal(t, 1, sol.U[0].NumPieces())
			assert.LessOrEqual(t, len(sol.History), 6)
			assert.LessOrEqual(t, sol.Stats.Factorizations, 3)
		}
	}
}

// The example of Aurentz and Trefethen's section 8.3 has no closed form, so the two methods and the
// equation itself vouch for each other.
func TestForcedAiry(t *testing.T) {
	p := parse(t, "x in [-20, 20]; u'' - x*u = 1; u(-20) = 0; u(20) = 0")
	panels := solve(t, p, nil).U[0]
	for _, rule := range []chop.Rule{chop.StandardRule, chop.StrictRule, chop.LooseRule} {
		single := solve(t, p, &bvp.Options{Method: bvp.SingleGrid, Rule: rule})
		assert.Less(t, relativeError(single.U[0], panels.At), 5e-12)
		assert.Equal(t, 1, single.U[0].NumPieces())
		assert.LessOrEqual(t, single.Stats.Factorizations, 4, "grids of 33, 65, 129 and 257 points")
	}
	assert.Equal(t, 1, panels.NumPieces(), "one short series resolves it")
	curvature := panels.Derivative().Derivative()
	for _, x := range []float64{-17.3, -2, 0.4, 19} {
		assert.InDelta(t, 1, curvature.At(x)-x*panels.At(x), 1e-10)
	}
}

func TestClosureConditions(t *testing.T) {
	// u = exp(x), and the constant is 1.
	base := bvp.Problem{
		Span: []float64{0, 1}, Orders: []int{2}, Constants: []float64{1.3},
		Guess:    []func(float64) float64{func(x float64) float64 { return 1 + 1.5*x }},
		Residual: func(r []float64, _ float64, u [][]float64) { r[0] = u[0][2] - u[1][0]*u[0][0] },
	}
	for name, condition := range map[string]bvp.Condition{
		"slope":     bvp.Slope(0, 0, 1),
		"robin":     bvp.Linear(0, 1, []float64{2, 3}, 5*math.E),
		"interior":  bvp.Value(0, 0.3, math.Exp(0.3)),
		"nonlinear": bvp.At(0, func(u [][]float64) float64 { return u[0][1]*u[0][1]*u[0][1] - u[1][0] }),
		"linked":    bvp.AtPoints([]float64{0, 1}, func(u [][][]float64) float64 { return u[1][0][1] - math.E*u[0][0][1] }),
		"integral":  bvp.Integral(func(_ float64, u [][]float64) float64 { return u[0][0] * u[0][0] }, (math.E*math.E-1)/2),
	} {
		p := base
		p.Conditions = []bvp.Condition{bvp.Value(0, 0, 1), bvp.Value(0, 1, math.E), condition}
		sol := solve(t, p, nil)
		assert.Less(t, relativeError(sol.U[0], math.Exp), 1e-12, name)
		assert.InDelta(t, 1, sol.Constants[0], 1e-11, name)
		assert.Equal(t, []string{"u0", "c0"}, append(sol.Names, sol.ConstantNames...))
	}
}

func TestClosuresAtAnyScale(t *testing.T) {
	for _, s := range []float64{1e-100, 1, 1e100} {
		for _, eps := range []float64{1, 1e-10} {
			// u = s·x(1 − x), from a default guess of zero that gives no hint of the scale.
			sol := solve(t, bvp.Problem{
				Span: []float64{0, 1}, Orders: []int{2},
				Residual: func(r []float64, x float64, u [][]float64) {
					w := x * (1 - x)
					r[0] = eps*(u[0][2]+2*s) - u[0][0]*(1+u[0][0]/s) + s*w*(1+w)
				},
				Conditions: []bvp.Condition{bvp.Value(0, 0, 0), bvp.Value(0, 1, 0)},
			}, nil)
			assert.Less(t, relativeError(sol.U[0], func(x float64) float64 { return s * x * (1 - x) }), 1e-12, "scale %g, eps %g", s, eps)
		}
	}
}

func TestScalingByAPowerOfTwoChangesNoDigit(t *testing.T) {
	const text = "x in [0, L]; 1e-4*L^2*u'' + L*u*u'/s - u = 0; u(0) = s; u(L) = -s/3"
	at := func(s, length float64) *cheb.Fun {
		return solve(t, parse(t, text, expr.Let("s", s), expr.Let("L", length)), nil).U[0]
	}
	plain := at(1, 1)
	for _, c := range [][2]float64{{0x1p300, 1}, {0x1p-300, 1}, {1, 0x1p40}, {0x1p100, 0x1p-40}} {
		scaled := at(c[0], c[1])
		assert.Equal(t, plain.Len(), scaled.Len())
		assert.Equal(t, c[0]*plain.At(0.37), scaled.At(0.37*c[1]))
	}
}

func TestStartingAtTheSolutionSucceedsAtOnce(t *testing.T) {
	p := bratuClosure()
	p.Guess = []func(float64) float64{bratu(1)}
	assert.Len(t, solve(t, p, nil).History, 1)

	shock := parse(t, "x in [0, 1]; 1e-4*u'' + u*u' - u = 0; u(0) = -7/6; u(1) = 3/2")
	cold := solve(t, shock, nil)
	require.Positive(t, cold.History[len(cold.History)-1].Attempt, "this one needs continuation")
	warm := solve(t, shock, &bvp.Options{Start: cold})
	assert.Len(t, warm.History, 1)
	assert.LessOrEqual(t, warm.Stats.Factorizations, 2*cold.Stats.Panels)
	// Outside the shock at 1/3, the solution is x − 7/6 and x + 1/2.
	assert.InDelta(t, 0.2-7.0/6, warm.U[0].At(0.2), 1e-12)
	assert.InDelta(t, 0.9+0.5, warm.U[0].At(0.9), 1e-12)
}

func TestWarmStartIsStretchedAndKeepsItsBranch(t *testing.T) {
	const text = "x in [0, L]; u'' + exp(u)/L^2 = 0; u(0) = 0; u(L) = 0"
	upper := solve(t, parse(t, text+"; guess u = 4*sin(pi*x)", expr.Let("L", 1)), nil)
	moved := solve(t, parse(t, text, expr.Let("L", 3)), &bvp.Options{Start: upper})
	assert.InDelta(t, 4.09146724618926, moved.U[0].At(1.5), 1e-11)
}

func TestPeriodicProblemsGivePeriodicFunctions(t *testing.T) {
	sol := solve(t, parse(t, "x in [0, 2*pi]; let w = exp(sin(x)); u'' + u' - u^3 = w'' + w' - w^3; periodic; guess u = 1"), nil)
	assert.True(t, sol.U[0].IsPeriodic())
	assert.Less(t, relativeError(sol.U[0], func(x float64) float64 { return math.Exp(math.Sin(x)) }), 1e-12)
}

func TestBreakpointsComeBack(t *testing.T) {
	sol := solve(t, parse(t, "x in [0, 0.1, 3]; u'' = floor(x); u(0) = 0; u'(3) = 3"), nil)
	assert.Equal(t, []float64{0, 0.1, 1, 2, 3}, sol.U[0].Breakpoints())
	assert.InDelta(t, 2.5, sol.U[0].At(3), 1e-14)
}

func TestErrorFollowsTheTolerance(t *testing.T) {
	p := parse(t, "x in [-1, 1]; (1e-3 + x^2)*u'' + 4*x*u' + 2*u = 0; u(-1) = 1/1.001; u(1) = 1/1.001")
	previous := 0
	for _, tol := range []float64{1e-3, 1e-6, 1e-9, 1e-12, 1e-14} {
		sol := solve(t, p, &bvp.Options{Tol: tol})
		assert.Less(t, relativeError(sol.U[0], func(x float64) float64 { return 1 / (1e-3 + x*x) }), 30*tol)
		assert.Greater(t, sol.U[0].Len(), previous)
		previous = sol.U[0].Len()
	}
}

func TestProgressAndCancellation(t *testing.T) {
	var seen []bvp.Iteration
	sol := solve(t, parse(t, bratuText), &bvp.Options{Progress: func(i bvp.Iteration) { seen = append(seen, i) }})
	assert.Equal(t, sol.History, seen)

	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	troesch := parse(t, "x in [0, 1]; u'' = 20*sinh(20*u); u(0) = 0; u(1) = 1")
	sol, err := bvp.Solve(ctx, troesch, &bvp.Options{Progress: func(bvp.Iteration) { cancel() }})
	require.ErrorIs(t, err, context.Canceled)
	assert.Len(t, sol.History, 1)
	assert.InDelta(t, 1, sol.U[0].At(1), 1e-9, "the iterate so far comes back")
}

func TestConcurrentSolvesGiveTheSameBits(t *testing.T) {
	p := parse(t, "x in [0, 1]; 1e-3*u'' + u*u' - u = (x > 0.7); u(0) = 1; u(1) = 1/3; guess u = 1 - x")
	restore := runtime.GOMAXPROCS(1)
	want := solve(t, p, nil).U[0].Integral()
	runtime.GOMAXPROCS(max(restore, 4))
	defer runtime.GOMAXPROCS(restore)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			if sol, err := bvp.Solve(context.Background(), p, nil); assert.NoError(t, err) {
				assert.Equal(t, want, sol.U[0].Integral())
			}
		})
	}
	group.Wait()
}

func TestContinuePassesBratusFold(t *testing.T) {
	const fold = 3.513830719125161
	closure := bratuClosure()
	closure.Constants = []float64{0.5}
	closure.Residual = func(r []float64, _ float64, u [][]float64) { r[0] = u[0][2] + u[1][0]*math.Exp(u[0][0]) }
	for _, p := range []bvp.Problem{parse(t, "x in [0, 1]; find lambda = 0.5; u'' + lambda*exp(u) = 0; u(0) = 0; u(1) = 0"), closure} {
		branch, err := bvp.Continue(context.Background(), p, 0.5, 4, nil)
		require.NoError(t, err)
		var folds []float64
		for _, point := range branch.Points {
			if point.Fold {
				folds = append(folds, point.Parameter)
			}
			// Gelfand's relation ties λ to the height.
			c := math.Exp(point.Solution.U[0].At(0.5) / 2)
			assert.InEpsilon(t, 8*math.Pow(math.Acosh(c)/c, 2), point.Parameter, 1e-10)
		}
		require.Len(t, folds, 1)
		assert.InDelta(t, fold, folds[0], 1e-11)
		last := branch.Points[len(branch.Points)-1]
		assert.InDelta(t, 0.5, last.Parameter, 1e-11)
		assert.Greater(t, last.Solution.U[0].At(0.5), 5.0, "it ends on the upper branch")
		assert.Less(t, len(branch.Points), 100)
	}
}

func TestContinueReturnsTheBranchSoFar(t *testing.T) {
	p := parse(t, "x in [0, 1]; find lambda = 0; u'' + lambda*exp(u) = 0; u(0) = 0; u(1) = 0")
	opts := &bvp.ContinueOptions{}
	opts.MaxSteps = 5
	branch, err := bvp.Continue(context.Background(), p, 0, 4, opts)
	require.ErrorIs(t, err, bvp.ErrNoConvergence)
	require.Len(t, branch.Points, 6)
	last := branch.Points[5]
	assert.Less(t, relativeError(last.Solution.U[0], bratu(last.Parameter)), 1e-11)

	_, err = bvp.Solve(context.Background(), p, nil)
	assert.ErrorIs(t, err, bvp.ErrTooFewConditions)
}

func TestCollocationAgreesWithMarching(t *testing.T) {
	const text = "t in [0, 8]; u'' + 0.3*u' + sin(u) = cos(2*t)*(t > 3); u(0) = 1; u'(0) = 0"
	p, err := ivp.Parse(text)
	require.NoError(t, err)
	marched, err := ivp.Solve(context.Background(), p, nil)
	require.NoError(t, err)
	assert.Less(t, relativeError(solve(t, parse(t, text), nil).U[0], marched.Y[0].At), 1e-10)
}

func TestALargeMeshHasTheSameBitsOnAnyNumberOfCores(t *testing.T) {
	p := parse(t, "x in [0, 1]; u'' + 1e8*(1 + x)*u = x; u(0) = 1; integral(u) = 1e-4")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := solve(t, p, nil)
	require.Greater(t, want.Stats.Panels, 500)
	runtime.GOMAXPROCS(3)
	assert.Equal(t, want, solve(t, p, nil))
}

// The corner is as low as the looser tolerances, and the layer bends the equation within them.
func TestALooseToleranceIsNoHarder(t *testing.T) {
	corner := parse(t, "x in [0, 1]; 1e-4*u'' + u'^2 = 1; u(0) = 1.745 - 1e-4*log(2); u(1) = 1.255 - 1e-4*log(2)")
	layer := parse(t, "x in [0, 1]; u'' = 12*sinh(12*u); u(0) = 0; u(1) = 1")
	for _, tol := range []float64{1e-3, 1e-4, 1e-5} {
		sol := solve(t, corner, &bvp.Options{Tol: tol})
		assert.InDelta(t, 1, sol.U[0].At(0.745), 100*sol.ErrorEstimate, "tolerance %g", tol)

		sol = solve(t, layer, &bvp.Options{Tol: tol})
		assert.InDelta(t, 1, sol.U[0].At(1), 100*sol.ErrorEstimate, "tolerance %g", tol)
	}
}
