package vec

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/guard"
)

func TestIntegrateMatchesTwinAndKnownIntegrals(t *testing.T) {
	arena := guard.NewArena(1)
	for n := 1; n < maxLen; n++ {
		c := arena.Random(n)
		c[n-1] = math.NaN() // no part of the series
		var want float64
		for k := 0; k < n-1; k += 2 {
			want += c[k] * 2 / float64(1-k*k)
		}
		twin := arena.Copy(c)
		Integrate(c, 0.7)
		integrateGo(twin, 0.7)
		require.Equal(t, twin, c, "length %d", n)
		require.Equal(t, 0.7, c[0], "length %d", n)
		require.InDelta(t, want, Clenshaw(c, 1)-Clenshaw(c, -1), 4*eps*float64(n), "length %d", n)
		require.True(t, arena.Intact(), "length %d", n)
	}
}
