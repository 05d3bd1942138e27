package dense

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/internal/guard"
)

const eps = 0x1p-52

// randomMatrix has fences in the gaps between its rows, and ends with its last element.
func randomMatrix(arena *guard.Arena, rows, cols, gap int) Matrix {
	a := Matrix{Rows: rows, Cols: cols, Stride: cols + gap}
	a.Data = arena.Random(max(rows*a.Stride-gap, 0))
	for i := range rows - 1 {
		arena.Fence(a.Data[i*a.Stride+cols:][:gap])
	}
	return a
}

func (a Matrix) gonum() *mat.Dense {
	d := mat.NewDense(a.Rows, a.Cols, nil)
	for i := range a.Rows {
		d.SetRow(i, a.Row(i))
	}
	return d
}

// requireSums compares sums of the given number of terms, each at most 1.
func requireSums(t *testing.T, want, got []float64, terms int, what string) {
	t.Helper()
	for j := range want {
		if tol := 2 * eps * float64(terms); !(math.Abs(got[j]-want[j]) <= tol) {
			t.Fatalf("%s: element %d is %v, want %v within %g", what, j, got[j], want[j], tol)
		}
	}
}

func TestVectorProductsMatchTwins(t *testing.T) {
	arena := guard.NewArena(1)
	for _, rows := range []int{0, 1, 2, 3, 4, 5, 7, 8, 31} {
		for cols := range 78 {
			what := fmt.Sprintf("%d×%d", rows, cols)
			a := randomMatrix(arena, rows, cols, cols%3)
			x, y := arena.Random(cols), arena.Random(rows)
			got, want := arena.Random(rows), make([]float64, rows)
			MulVec(got, a, x)
			for i := range want {
				for j, v := range a.Row(i) {
					want[i] += v * x[j]
				}
			}
			requireSums(t, want, got, cols, "MulVec "+what)

			got, want = arena.Random(cols), make([]float64, cols)
			MulVecT(got, a, y)
			mulVecTGo(want, &a, y)
			requireSums(t, want, got, rows, "MulVecT "+what)
			require.True(t, arena.Intact(), what)
		}
	}
}

func TestCombineRowsMatchesDefinition(t *testing.T) {
	arena := guard.NewArena(2)
	for terms := range 5 {
		for cols := range 78 {
			rows := 1 + cols%5
			w, b := make([][]float64, terms), make([]Matrix, terms)
			for k := range w {
				w[k], b[k] = arena.Random(rows), randomMatrix(arena, rows, cols, k)
			}
			got, twin := randomMatrix(arena, rows, cols, 3), randomMatrix(arena, rows, cols, 0)
			CombineRows(got, w, b)
			combineRowsGo(twin, w, b)
			what := fmt.Sprintf("%d terms of %d×%d", terms, rows, cols)
			for i := range rows {
				want := make([]float64, cols)
				for k := range w {
					for j := range want {
						want[j] += w[k][i] * b[k].Row(i)[j]
					}
				}
				requireSums(t, want, got.Row(i), terms, what)
				requireSums(t, want, twin.Row(i), terms, "twin, "+what)
			}
			require.True(t, arena.Intact(), what)
		}
	}
}

func TestMulMatchesGonum(t *testing.T) {
	arena := guard.NewArena(3)
	for _, rows := range []int{1, 5, 6, 7, 12, 17} {
		for _, cols := range []int{1, 7, 8, 9, 16, 35, 67} {
			for _, depth := range []int{1, 2, 13, 500, 2100} {
				a, b := randomMatrix(arena, rows, depth, 1), randomMatrix(arena, depth, cols, 2)
				c := randomMatrix(arena, rows, cols, 3)
				Mul(c, a, b)
				var want mat.Dense
				want.Mul(a.gonum(), b.gonum())
				what := fmt.Sprintf("%d×%d×%d", rows, depth, cols)
				for i := range rows {
					requireSums(t, want.RawRowView(i), c.Row(i), depth, what)
				}
				require.True(t, arena.Intact(), what)
			}
		}
	}
}

func TestMulOfNoTermsIsZero(t *testing.T) {
	c := randomMatrix(guard.NewArena(4), 8, 8, 0)
	Mul(c, Matrix{Rows: 8}, Matrix{Cols: 8, Stride: 8})
	assert.Equal(t, make([]float64, 64), c.Data)
}

func TestProductsPanicOnShortStorage(t *testing.T) {
	a := randomMatrix(guard.NewArena(5), 8, 8, 0)
	short, backwards, huge := a, a, a
	short.Data = a.Data[:63]
	backwards.Stride = -8
	huge.Stride = math.MaxInt/7 + 1
	x := make([]float64, 8)
	for name, call := range map[string]func(){
		"MulVec dst":           func() { MulVec(x[:7], a, x) },
		"MulVec x":             func() { MulVec(x, a, x[:7]) },
		"MulVec matrix":        func() { MulVec(x, short, x) },
		"negative stride":      func() { MulVec(x, backwards, x) },
		"overflowing stride":   func() { MulVec(x, huge, x) },
		"MulVecT dst":          func() { MulVecT(x[:7], a, x) },
		"MulVecT x":            func() { MulVecT(x, a, x[:7]) },
		"MulVecT matrix":       func() { MulVecT(x, short, x) },
		"CombineRows dst":      func() { CombineRows(short, [][]float64{x}, []Matrix{a}) },
		"CombineRows weights":  func() { CombineRows(a, [][]float64{x[:7]}, []Matrix{a}) },
		"CombineRows term":     func() { CombineRows(a, [][]float64{x}, []Matrix{short}) },
		"CombineRows count":    func() { CombineRows(a, [][]float64{x}, nil) },
		"Mul operand":          func() { Mul(a, a, short) },
		"RankOneUpdate col":    func() { RankOneUpdate(a, x[:7], x) },
		"RankOneUpdate row":    func() { RankOneUpdate(a, x, x[:7]) },
		"RankOneUpdate matrix": func() { RankOneUpdate(short, x, x) },
	} {
		assert.PanicsWithValue(t, errShort, call, name)
	}
	assert.PanicsWithValue(t, errShape, func() { Mul(a, a, Matrix{Rows: 7, Cols: 8}) })
}

func TestRankOneUpdateMatchesTwin(t *testing.T) {
	arena := guard.NewArena(6)
	for cols := 1; cols < 26; cols++ {
		for peak := range cols {
			const rows = 7
			a, twin := randomMatrix(arena, rows, cols, peak%3), randomMatrix(arena, rows, cols, 0)
			col, row := arena.Random(rows), arena.Random(cols)
			// The peak is tied with one in the last row.
			col[peak%rows], col[rows-1] = 0, 0
			a.Row(peak % rows)[peak], a.Row(rows - 1)[0] = -3, 3
			for i := range rows {
				copy(twin.Row(i), a.Row(i))
			}
			what := fmt.Sprintf("peak at %d of %d", peak, cols)
			require.Equal(t, peak%rows, RankOneUpdate(a, col, row), what)
			require.Equal(t, peak%rows, rankOneUpdateGo(&twin, col, row), what)
			for i := range rows {
				requireSums(t, twin.Row(i), a.Row(i), 1, what)
			}
			require.True(t, arena.Intact(), what)
		}
	}
}

func TestRankOneUpdatePassesOverNaN(t *testing.T) {
	a := Matrix{Rows: 2, Cols: 4, Stride: 4, Data: []float64{math.NaN(), 1, 1, 1, 1, 2, 3, 4}}
	assert.Equal(t, 1, RankOneUpdate(a, []float64{1, 2}, []float64{1, 1, 1, 1}))
	assert.Equal(t, []float64{0, 0, 0, -1, 0, 1, 2}, a.Data[1:])
}
