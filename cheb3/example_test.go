package cheb3_test

import (
	"fmt"
	"log"
	"math"

	"github.com/chebgo/chebgo/cheb3"
)

func Example() {
	f, err := cheb3.New(func(x, y, z float64) float64 { return math.Sin(x + y + z) }, 0, 1, 0, 1, 0, 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Rank())
	top, x, y, z := f.Max()
	fmt.Printf("integral %.12f\nmaximum %.12f where x+y+z = %.6f\n", f.Integral(), top, x+y+z)

	floor, err := f.SliceZ(0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("integral over the floor %.12f\n", floor.Integral())
	// Output:
	// 2 2 2
	// integral 0.879354930645
	// maximum 1.000000000000 where x+y+z = 1.570796
	// integral over the floor 0.773644542790
}
