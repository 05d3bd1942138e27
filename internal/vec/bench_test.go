package vec

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/chebgo/chebgo/internal/guard"
)

// gridLen is the usual length of a panel's grid.
const gridLen = 31

var sink float64

func random(n int) []float64 { return slices.Clone(guard.NewArena(1).Random(n)) }

func run(b *testing.B, name string, f func()) {
	b.Run(name, func(b *testing.B) {
		for range b.N {
			f()
		}
	})
}

func BenchmarkClenshawAll(b *testing.B) {
	for _, s := range [][2]int{{166, 100_000}, {8, 1000}, {33, 33}, {33, 3}} {
		c, xs, dst := random(s[0]), random(s[1]), make([]float64, s[1])
		name := fmt.Sprintf("terms=%d/points=%d/", s[0], s[1])
		run(b, name+"kernel", func() { ClenshawAll(dst, c, xs, 0, 1) })
		run(b, name+"twin", func() { clenshawAllGo(dst, c, xs, 0, 1) })
		run(b, name+"scalar", func() {
			for i, x := range xs {
				dst[i] = clenshawGo(c, x)
			}
		})
	}
}

func BenchmarkClenshaw(b *testing.B) {
	for _, terms := range []int{8, 33, 166} {
		c := random(terms)
		run(b, fmt.Sprintf("terms=%d/kernel", terms), func() { sink = Clenshaw(c, 0.3) })
		run(b, fmt.Sprintf("terms=%d/twin", terms), func() { sink = clenshawGo(c, 0.3) })
	}
}

func BenchmarkArithmetic(b *testing.B) {
	x, dst := random(gridLen), make([]float64, gridLen)
	for _, op := range arithmetic {
		run(b, op.name+"/kernel", func() { op.kernel(dst, x, x) })
		run(b, op.name+"/twin", func() { op.twin(dst, x, x) })
	}
}

func BenchmarkReductions(b *testing.B) {
	for _, n := range []int{gridLen, 1000} {
		x := random(n)
		run(b, fmt.Sprintf("Dot/%d/kernel", n), func() { sink = Dot(x, x) })
		run(b, fmt.Sprintf("Dot/%d/twin", n), func() { sink = dotGo(x, x) })
		run(b, fmt.Sprintf("Dot/%d/gonum", n), func() { sink = floats.Dot(x, x) })
		run(b, fmt.Sprintf("SumsAbs/%d/kernel", n), func() { sink, _ = SumsAbs(x, 2) })
		run(b, fmt.Sprintf("SumsAbs/%d/twin", n), func() { sink, _ = sumsAbsGo(x, 2) })
		run(b, fmt.Sprintf("MaxAbs/%d/kernel", n), func() { sink = MaxAbs(x) })
		run(b, fmt.Sprintf("MaxAbs/%d/twin", n), func() { sink = maxAbsGo(x) })
	}
}

func BenchmarkElementary(b *testing.B) {
	x, dst := random(gridLen), make([]float64, gridLen)
	floats.AddConst(2, x)
	for _, f := range elementaries {
		run(b, f.name+"/kernel", func() { f.kernel(dst, x) })
		run(b, f.name+"/twin", func() { f.id.applyGo(dst, x) })
	}
}

func BenchmarkIntegrate(b *testing.B) {
	x, c := random(gridLen), make([]float64, gridLen)
	run(b, "kernel", func() { copy(c, x); Integrate(c, 1) })
	run(b, "twin", func() { copy(c, x); integrateGo(c, 1) })
}
