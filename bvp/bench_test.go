package bvp_test

import (
	"testing"

	"github.com/chebgo/chebgo/bvp"
	"github.com/chebgo/chebgo/expr"
)

func benchmarkSolve(b *testing.B, p bvp.Problem) {
	b.ReportAllocs()
	var sol *bvp.Solution
	for b.Loop() {
		sol = solve(b, p, nil)
	}
	b.ReportMetric(float64(sol.Stats.Panels), "panels")
}

func BenchmarkLayer(b *testing.B) {
	benchmarkSolve(b, parse(b, "x in [0, 1]; 1e-10*u'' = u'; u(0) = 1; u(1) = 0"))
}

// The panels grow tenfold from each wavenumber to the next, and the last is u″ + 1e10·u = 0.
func BenchmarkOscillation(b *testing.B) {
	for _, c := range []struct {
		name string
		k    float64
	}{{"k=1e3", 1e3}, {"k=1e4", 1e4}, {"k=1e5", 1e5}} {
		b.Run(c.name, func(b *testing.B) {
			benchmarkSolve(b, parse(b, "x in [0, 1]; u'' + k^2*u = 0; u(0) = 0; u'(1) = k", expr.Let("k", c.k)))
		})
	}
}

func BenchmarkBratu(b *testing.B) {
	b.Run("text", func(b *testing.B) { benchmarkSolve(b, parse(b, bratuText)) })
	b.Run("closure", func(b *testing.B) { benchmarkSolve(b, bratuClosure()) })
}
