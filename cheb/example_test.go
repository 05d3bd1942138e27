package cheb_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math"
	"math/cmplx"

	"github.com/chebgo/chebgo/cheb"
)

func Example() {
	f, err := cheb.New(func(x float64) float64 { return 3*math.Exp(-1/(x+1)) - (x + 1) }, -1, 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	top, x := f.Max()
	fmt.Printf("roots    %.12f\n", f.Roots())
	fmt.Printf("maximum  %.14f at %.8f\n", top, x)
	fmt.Printf("integral %.14f\n", f.Integral())
	// Output:
	// roots    [-1.000000000000 -0.338683188673 0.615348950784]
	// maximum  0.10867157324128 at 0.09889195
	// integral -0.04013682605268
}

func ExampleNew_split() {
	f, err := cheb.New(func(x float64) float64 { return math.Abs(x-0.1) + math.Floor(x) }, -1, 1, &cheb.Options{Split: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f)
	// Output:
	// function on [-1, 1], 3 pieces, length 6
	//   [-1, 0], length 2, end values 0.1 and -0.9
	//   [0, 0.1], length 2, end values 0.1 and 0
	//   [0.1, 1], length 2, end values 0 and 0.9
}

func ExampleNew_periodic() {
	f, err := cheb.New(func(x float64) float64 { return 1 + math.Cos(3*x) }, 0, 2*math.Pi, &cheb.Options{Periodic: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f)

	_, err = cheb.New(math.Exp, 0, 1, &cheb.Options{Periodic: true})
	fmt.Println(errors.Is(err, cheb.ErrNotPeriodic))
	// Output:
	// periodic function on [0, 6.28319], length 7, end values 2 and 2
	// true
}

func ExampleUnresolvedError() {
	best, err := cheb.New(math.Abs, -1, 1, &cheb.Options{MaxLen: 1025})
	var unresolved *cheb.UnresolvedError
	if errors.As(err, &unresolved) {
		fmt.Printf("not resolved by %d coefficients; the integral is about %.4f\n", unresolved.Len, best.Integral())
	}
	// Output: not resolved by 1025 coefficients; the integral is about 1.0000
}

func ExampleFun_Pow() {
	f, err := cheb.New(func(x float64) float64 { return 1 - x*x }, -1, 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, power := range []float64{-0.5, -1} {
		g, err := f.Pow(power)
		if err != nil {
			log.Fatal(err)
		}
		if area, err := g.IntegralOver(-1, 1); err != nil {
			fmt.Println(err)
		} else {
			fmt.Printf("%.13f\n", area)
		}
	}
	// Output:
	// 3.1415926535898
	// cheb: the integral diverges: there is a pole of order 1 at -1
}

// The sum of two uniform random numbers has a triangular density.
func ExampleFun_Convolve() {
	uniform, err := cheb.Constant(1, 0, 1)
	if err != nil {
		log.Fatal(err)
	}
	sum, err := uniform.Convolve(uniform)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sum.Breakpoints(), sum.At(0.25), sum.Integral())
	// Output: [0 1 2] 0.25 1
}

// The integral of dz/z around the unit circle is 2πi.
func ExampleNewComplex() {
	z, err := cheb.NewComplex(func(t float64) complex128 { return cmplx.Rect(1, t) }, 0, 2*math.Pi, &cheb.Options{Periodic: true})
	if err != nil {
		log.Fatal(err)
	}
	integrand, err := z.Derivative().Div(z)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.12f\n", imag(integrand.Integral()))
	// Output: 6.283185307180
}

func ExampleFit() {
	line, err := cheb.Fit([]float64{1, 2, 3, 4}, []float64{6, 5, 7, 10}, 0, 5, &cheb.FitOptions{Len: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f + %.1fx\n", line.At(0), line.Derivative().At(0))
	// Output: 3.5 + 1.4x
}

func ExampleFun_UnmarshalJSON() {
	var f cheb.Fun
	stored := `{"format": "cheb.Fun", "version": 1, "breakpoints": [0, 2], "pieces": [{"coeffs": [1, 1]}]}`
	if err := json.Unmarshal([]byte(stored), &f); err != nil {
		log.Fatal(err)
	}
	fmt.Println(&f)
	// Output: function on [0, 2], length 2, end values 0 and 2
}
