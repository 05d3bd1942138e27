package dense

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/guard"
)

// newLU copies a into fenced storage whose padding is NaN, which Factor must ignore.
func newLU(arena *guard.Arena, a Matrix, gap int) *LU {
	f := &LU{A: randomMatrix(arena, a.Rows, Stride(a.Cols), gap), Pivots: make([]int32, a.Rows)}
	for i := range a.Rows {
		row := f.A.Row(i)
		for j := copy(row, a.Row(i)); j < len(row); j++ {
			row[j] = math.NaN()
		}
	}
	f.A.Cols = a.Cols
	return f
}

// backwardError returns the worst residual of A x = b, each relative to the size of its row and of x.
func backwardError(a Matrix, x, b []float64) (worst float64) {
	var xSize float64
	for _, v := range x {
		xSize = max(xSize, math.Abs(v))
	}
	for i := range a.Rows {
		residual, rowSize := -b[i], 0.0
		for j, v := range a.Row(i) {
			residual = math.FMA(v, x[j], residual)
			rowSize += math.Abs(v)
		}
		worst = max(worst, math.Abs(residual)/(rowSize*xSize))
	}
	return worst
}

// requireSolves checks the solution and all null vectors, and returns the solution.
func requireSolves(t *testing.T, arena *guard.Arena, a Matrix, b []float64, what string) []float64 {
	t.Helper()
	const tol = 8 * eps
	f := newLU(arena, a, a.Rows%2)
	require.True(t, f.Factor(), what)
	x := arena.Random(a.Cols)
	f.Solve(x, b)
	require.LessOrEqual(t, backwardError(a, x, b), tol, what)

	inPlace := arena.Random(a.Cols)
	copy(inPlace, b)
	f.Solve(inPlace, inPlace)
	require.Equal(t, x, inPlace, what)

	space := arena.Random((a.Cols - a.Rows) * a.Cols)
	f.NullSpace(space)
	for k := range a.Cols - a.Rows {
		null := space[k*a.Cols:][:a.Cols]
		require.LessOrEqual(t, backwardError(a, null, make([]float64, a.Rows)), tol, "%s, null vector %d", what, k)
		free := false
		for j := range x {
			free = free || x[j] == 0 && null[j] == 1
		}
		require.True(t, free, "%s: null vector %d has no free unknown", what, k)
	}
	require.True(t, arena.Intact(), what)
	return x
}

func TestLUSolvesEveryShape(t *testing.T) {
	arena := guard.NewArena(1)
	shapes := [][2]int{{130, 130}, {129, 135}, {257, 257}, {50, 400}}
	for rows := 1; rows <= 37; rows++ {
		for free := range 10 {
			shapes = append(shapes, [2]int{rows, rows + free})
		}
	}
	for _, s := range shapes {
		requireSolves(t, arena, randomMatrix(arena, s[0], s[1], 0), arena.Random(s[0]), fmt.Sprint(s))
	}
}

func TestLUFindsAPivotInTheLastOfManyColumns(t *testing.T) {
	arena := guard.NewArena(6)
	for _, cols := range []int{1 << columnBits, 1<<columnBits + 1} {
		a, b, x := randomMatrix(arena, 21, cols, 0), arena.Random(21), arena.Random(cols)
		a.Row(0)[cols-1] = 2
		f := newLU(arena, a, 0)
		require.True(t, f.Factor())
		f.Solve(x, b)
		assert.NotZero(t, x[cols-1], "%d columns", cols)
		assert.LessOrEqual(t, backwardError(a, x, b), eps, "%d columns", cols)
		assert.True(t, arena.Intact())
	}
}

func TestLUMatchesTwin(t *testing.T) {
	arena := guard.NewArena(2)
	for n := 1; n <= 41; n++ {
		// A heavy entry in each row and column keeps the matrix well conditioned.
		a, b := randomMatrix(arena, n, n, 0), arena.Random(n)
		for i := range n {
			a.Row(i)[(43*i+n/2)%n] = float64(2 * n)
		}
		twin, want := newLU(arena, a, 0), make([]float64, n)
		require.True(t, twin.factorGo())
		twin.forwardGo(want, b)
		twin.backwardGo(want)
		requireSums(t, want, requireSolves(t, arena, a, b, fmt.Sprint(n)), 1, fmt.Sprint(n))
	}
}

func TestLUIsStableOnHardMatrices(t *testing.T) {
	arena := guard.NewArena(3)
	for name, entry := range map[string]func(i, j int, random float64) float64{
		"Hilbert":        func(i, j int, _ float64) float64 { return 1 / float64(i+j+1) },
		"Vandermonde":    func(i, j int, _ float64) float64 { return math.Pow(float64(i+1)/12, float64(j)) },
		"graded rows":    func(i, _ int, r float64) float64 { return math.Ldexp(r, 90*(i*5%11)-450) },
		"graded columns": func(_, j int, r float64) float64 { return math.Ldexp(r, -40*(j*5%11)) },
		"nearly rank 2":  func(i, j int, r float64) float64 { return float64(i-j) + 1e-13*r },
		"ties":           func(i, j int, _ float64) float64 { return 1 - 2*float64(min(max(j-i, 0), 1)) },
	} {
		for _, cols := range []int{11, 13} {
			a := randomMatrix(arena, 11, cols, 0)
			for i := range a.Rows {
				for j, r := range a.Row(i) {
					a.Row(i)[j] = entry(i, j, r)
				}
			}
			// A right-hand side in the range makes x small, which is the harder test.
			b := make([]float64, a.Rows)
			MulVec(b, a, arena.Random(cols))
			requireSolves(t, arena, a, b, name)
		}
	}
}

func TestFactorRefusesBadEntriesAnywhere(t *testing.T) {
	arena := guard.NewArena(4)
	for _, s := range [][2]int{{1, 1}, {2, 2}, {3, 3}, {6, 6}, {6, 9}, {9, 11}} {
		a := randomMatrix(arena, s[0], s[1], 0)
		for i := range a.Rows {
			for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
				for j := range a.Cols {
					f := newLU(arena, a, 0)
					f.A.Row(i)[j] = bad
					require.False(t, f.Factor(), "%v: %v at (%d, %d)", s, bad, i, j)
				}
			}
			f := newLU(arena, a, 0)
			clear(f.A.Row(i))
			require.False(t, f.Factor(), "%v: row %d is zero", s, i)
		}
	}
	assert.True(t, arena.Intact())
}

func TestLUWithoutEquations(t *testing.T) {
	f := LU{A: Matrix{Cols: 3, Stride: 4}}
	require.True(t, f.Factor())
	x := slices.Repeat([]float64{7}, 9)
	f.NullSpace(x)
	assert.Equal(t, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}, x)
}

func TestLUPanicsOnMisuse(t *testing.T) {
	arena := guard.NewArena(5)
	x := make([]float64, 7)
	for name, misuse := range map[string]func(f *LU){
		"tall":           func(f *LU) { f.A.Cols = 5; f.Factor() },
		"no padding":     func(f *LU) { f.A.Stride = 7; f.Factor() },
		"short data":     func(f *LU) { f.A.Data = f.A.Data[:47]; f.Factor() },
		"few pivots":     func(f *LU) { f.Pivots = f.Pivots[:5]; f.Factor() },
		"short x":        func(f *LU) { f.Solve(x[:6], x) },
		"short b":        func(f *LU) { f.Solve(x, x[:5]) },
		"short null":     func(f *LU) { f.NullSpace(x[:6]) },
		"foreign pivots": func(f *LU) { f.Pivots[2] = 7; f.Solve(x, x) },
	} {
		f := newLU(arena, randomMatrix(arena, 6, 7, 0), 0)
		require.True(t, f.Factor())
		assert.Panics(t, func() { misuse(f) }, name)
	}
}
