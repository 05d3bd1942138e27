// Lorenz marches the Lorenz system, stated as text, and then asks questions of the solution as of
// any other function: its value, its mean, its peak, and where it changes sign.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/chebgo/chebgo/chebplot"
	"github.com/chebgo/chebgo/ivp"
)

const problem = `
	t in [0, 30]
	x' = 10*(y - x)
	y' = x*(28 - z) - y
	z' = x*y - 8/3*z
	x(0) = -14; y(0) = -15; z(0) = 20`

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	p, err := ivp.Parse(problem)
	if err != nil {
		return err
	}
	sol, err := ivp.Solve(context.Background(), p, nil)
	if err != nil {
		return err
	}
	x, z := sol.Y[0], sol.Y[2]
	fmt.Println(sol.Stats)
	fmt.Printf("x(5) = %.9f\n", x.At(5))

	// Chaos costs a digit in every 2.5 units of time, so the late answers are only typical ones.
	peak, when := z.Max()
	fmt.Printf("z has the mean %.1f, and peaks at %.2f when t = %.2f\n", z.Mean(), peak, when)
	fmt.Printf("the trajectory first changes wings at t = %.3f\n", x.Roots()[:4])

	return chebplot.Phase("lorenz.png", x, z, &chebplot.Options{Title: "The Lorenz attractor", XLabel: "x", YLabel: "z"})
}
