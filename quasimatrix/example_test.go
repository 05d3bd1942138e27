package quasimatrix_test

import (
	"fmt"
	"log"
	"math"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/quasimatrix"
)

func Example() {
	// Which line is nearest to eˣ on [-1, 1], in the sense of least squares?
	m, err := quasimatrix.NewVector(func(dst []float64, x float64) { dst[0], dst[1] = 1, x }, 2, -1, 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	f, err := cheb.New(math.Exp, -1, 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	c, distance, err := m.Solve(f)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f + %.6f x, at the distance %.6f\n", c.AtVec(0), c.AtVec(1), distance)
	// Output: 1.175201 + 1.103638 x, at the distance 0.229462
}

func ExampleMatrix_Rank() {
	m, err := quasimatrix.NewVector(func(dst []float64, x float64) {
		sin, cos := math.Sincos(x)
		dst[0], dst[1], dst[2] = 1, sin*sin, cos*cos
	}, 3, 0, 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Rank(0))
	// Output: 2 <nil>
}
