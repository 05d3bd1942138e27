package chop_test

import (
	"fmt"
	"math"

	"github.com/chebgo/chebgo/chop"
)

// noisy returns 10^-k for k = 1…n, plus noise of the size given.
func noisy(n int, noise float64) []float64 {
	coeffs := make([]float64, n)
	for i := range coeffs {
		k := float64(i + 1)
		coeffs[i] = math.Pow(10, -k) + noise*math.Cos(k*k)
	}
	return coeffs
}

func ExampleStandard() {
	const eps = 0x1p-52
	fmt.Println(chop.Standard(noisy(50, 0), eps))
	fmt.Println(chop.Standard(noisy(50, 1e-16), eps))
	fmt.Println(chop.Standard(noisy(50, 1e-13), eps))
	fmt.Println(chop.Standard(noisy(50, 1e-10), eps), "(not resolved)")
	fmt.Println(chop.Standard(noisy(50, 1e-10), 1e-10))
	// Output:
	// 18
	// 15
	// 13
	// 50 (not resolved)
	// 10
}

func ExampleRule_Cutoff() {
	coeffs := noisy(65, 3e-7)
	for _, rule := range []chop.Rule{chop.StandardRule, chop.StrictRule, chop.LooseRule} {
		fmt.Println(rule, rule.Cutoff(coeffs, 0x1p-52))
	}
	// Output:
	// standard 65
	// strict 65
	// loose 6
}

func ExampleExplain() {
	d := chop.Explain(noisy(50, 1e-13), 0x1p-52)
	fmt.Printf("keep %d; the plateau lies at %.0e\n", d.Cutoff, d.Envelope[d.Cutoff])
	// Output: keep 13; the plateau lies at 1e-12
}

func ExampleRescale() {
	// A piece a million times smaller than the whole function needs six digits fewer.
	fmt.Printf("%.0e\n", chop.Rescale(1e-15, 2, 2e-6))
	// Output: 1e-09
}

func ExampleTail() {
	fmt.Printf("%.0e\n", chop.Tail(noisy(12, 0)))
	// Output: 1e-09
}
