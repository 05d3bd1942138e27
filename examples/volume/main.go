// Volume takes the density of a cloud in three variables, and finds its mass, its densest point, and
// the shadow that it casts along z.
package main

import (
	"fmt"
	"log"
	"math"

	"github.com/chebgo/chebgo/cheb3"
	"github.com/chebgo/chebgo/chebplot"
)

// density has two clumps, the first of them tilted.
func density(x, y, z float64) float64 {
	tilted := math.Exp(-((x+1)*(x+1) + (x+1)*y + y*y + y*z + z*z))
	round := 2 * math.Exp(-2*((x-1.5)*(x-1.5)+(y-1)*(y-1)+(z-1)*(z-1)))
	return tilted + round
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	cloud, err := cheb3.New(density, -7, 6, -7, 7, -6, 6, &cheb3.Options{Tol: 1e-11})
	if err != nil {
		return err
	}
	fmt.Println(cloud)
	fmt.Printf("mass %.9f\n", cloud.Integral())
	peak, x, y, z := cloud.Max()
	fmt.Printf("greatest density %.6f, at (%.4f, %.4f, %.4f)\n", peak, x, y, z)

	shadow, err := cloud.IntegralZ()
	if err != nil {
		return err
	}
	window := [2]float64{-3.5, 3.5}
	return chebplot.Contours("volume.png", shadow, nil, &chebplot.Options{
		Title: "The cloud's density, integrated over z", XLabel: "x", YLabel: "y", XRange: window, YRange: window,
	})
}
