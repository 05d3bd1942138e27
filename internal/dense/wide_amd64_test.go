//go:build !purego

package dense

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/guard"
	"github.com/chebgo/chebgo/internal/simd"
)

// narrowly runs f without AVX-512.
func narrowly(f func()) {
	defer func(was bool) { simd.AVX512 = was }(simd.AVX512)
	simd.AVX512 = false
	f()
}

func TestVectorWidthChangesNoBit(t *testing.T) {
	arena := guard.NewArena(1)
	for n := 1; n <= 75; n++ {
		a, b := randomMatrix(arena, n, n+n%3, 0), randomMatrix(arena, n+n%3, n+1, 1)
		wide, narrow := newLU(arena, a, 0), newLU(arena, a, 0)
		product, narrowProduct := randomMatrix(arena, n, n+1, 0), randomMatrix(arena, n, n+1, 0)
		require.True(t, wide.Factor())
		Mul(product, a, b)
		narrowly(func() {
			require.True(t, narrow.Factor())
			Mul(narrowProduct, a, b)
		})
		require.Equal(t, narrow.Pivots, wide.Pivots, "size %d", n)
		for i := range n {
			require.Equal(t, narrow.A.Row(i), wide.A.Row(i), "size %d", n)
			require.Equal(t, narrowProduct.Row(i), product.Row(i), "size %d", n)
		}
		require.True(t, arena.Intact(), "size %d", n)
	}
}

func BenchmarkWithoutAVX512(b *testing.B) {
	narrowly(func() {
		b.Run("LU", BenchmarkLU)
		b.Run("Mul", BenchmarkMul)
	})
}
