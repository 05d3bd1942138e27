package cheb2_test

import (
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/chebgo/chebgo/cheb2"
)

func Example() {
	f, err := cheb2.New(func(x, y float64) float64 { return math.Cos(x*y + 1) }, -1, 1, -1, 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	low, _, _ := f.Min()
	fmt.Println("rank", f.Rank())
	fmt.Printf("f(0.1, 0.2) = %.12f\nintegral %.12f\nminimum %.12f\n", f.At(0.1, 0.2), f.Integral(), low)
	// Output:
	// rank 12
	// f(0.1, 0.2) = 0.523365951252
	// integral 2.044683457849
	// minimum -0.416146836547
}

func ExampleFun_Roots() {
	// The critical points of a surface are the common zeros of its partial derivatives.
	f, err := cheb2.New(func(x, y float64) float64 { return x*x*x - 3*x*y + y*y*y + 3*x - 6*y + 3*x*x }, -2, 2, -1, 2, nil)
	if err != nil {
		log.Fatal(err)
	}
	fx, fy := f.Gradient()
	points, err := fx.Roots(fy)
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range points {
		fmt.Printf("(%.6f, %.6f)\n", p[0], p[1])
	}
	// Output:
	// (-1.724492, 0.524889)
	// (0.220744, 1.490216)
}

func ExampleFun_Truncate() {
	f, err := cheb2.New(func(x, y float64) float64 { return 1 / (3 + x + y) }, -1, 1, -1, 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	for rank := 1; rank <= 3; rank++ {
		best, _ := f.Truncate(rank)
		rest, _ := f.Sub(best)
		fmt.Printf("rank %d: error %.0e\n", rank, rest.Norm())
	}
	// Output:
	// rank 1: error 4e-02
	// rank 2: error 1e-03
	// rank 3: error 6e-05
}

func ExampleUnresolvedError() {
	best, err := cheb2.New(func(x, y float64) float64 { return math.Abs(x - y) }, -1, 1, -1, 1, nil)
	var failure *cheb2.UnresolvedError
	if errors.As(err, &failure) {
		fmt.Printf("not smooth, but the integral is about %.2f\n", best.Integral())
	}
	// Output: not smooth, but the integral is about 2.67
}
