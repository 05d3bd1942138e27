package vec

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/guard"
)

func TestClenshawSumsCosines(t *testing.T) {
	arena := guard.NewArena(1)
	for n := range maxLen {
		c := arena.Random(n)
		for _, x := range append(arena.Random(5), -1, 0, 1) {
			var want float64
			for k, v := range c {
				want += v * math.Cos(float64(k)*math.Acos(x))
			}
			require.InDelta(t, want, Clenshaw(c, x), float64(n*n)*eps, "%d terms at %v", n, x)
		}
	}
}

func TestClenshawAllMatchesClenshawAndTwin(t *testing.T) {
	const mid, invHalf = 0.1, 0.9
	arena := guard.NewArena(2)
	counts := []int{64 * clenshawWidth, 64*clenshawWidth + 1, 4000}
	for n := range maxLen {
		counts = append(counts, n)
	}
	for _, terms := range []int{1, 2, 3, 4, 5, 16, 33} {
		for _, n := range counts {
			c, xs, got, twin := arena.Random(terms), arena.Random(n), arena.Random(n), arena.Random(n)
			ClenshawAll(got, c, xs, mid, invHalf)
			clenshawAllGo(twin, c, xs, mid, invHalf)
			for i, x := range xs {
				one := Clenshaw(c, (x-mid)*invHalf)
				if got[i] != one || !(math.Abs(got[i]-twin[i]) <= float64(terms*terms)*eps) {
					t.Fatalf("%d terms, point %d of %d: got %v, alone %v, twin %v", terms, i, n, got[i], one, twin[i])
				}
			}
			ClenshawAll(xs, c, xs, mid, invHalf)
			require.Equal(t, got, xs, "in place, %d terms at %d points", terms, n)
			require.True(t, arena.Intact(), "%d terms at %d points", terms, n)
		}
	}
}

func TestClenshawAllOnOddInput(t *testing.T) {
	xs := []float64{0.5, math.NaN(), 1}
	ClenshawAll(xs, []float64{1, 2, 3}, xs, 0, 1)
	assert.Equal(t, []float64{0.5, 6}, []float64{xs[0], xs[2]})
	assert.True(t, math.IsNaN(xs[1]))
	ClenshawAll(xs, nil, xs, 0, 1)
	assert.Equal(t, []float64{0, 0, 0}, xs)
}
