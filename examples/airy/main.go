// Airy solves the forced Airy equation u″ − xu = 1 of Aurentz and Trefethen's paper, which oscillates
// on the left and not on the right. The solution is a function, with roots, extrema and an integral.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/chebgo/chebgo/bvp"
	"github.com/chebgo/chebgo/chebplot"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	p, err := bvp.Parse("x in [-20, 20]; u'' - x*u = 1; u(-20) = 0; u(20) = 0")
	if err != nil {
		return err
	}
	sol, err := bvp.Solve(context.Background(), p, nil)
	if err != nil {
		return err
	}
	u := sol.U[0]
	peak, where := u.Max()
	fmt.Printf("u(-3) = %.12f, with an estimated error of %.0e\n", u.At(-3), sol.ErrorEstimate)
	fmt.Printf("u has %d roots, the integral %.10f, and its peak %.10f at x = %.6f\n", len(u.Roots()), u.Integral(), peak, where)

	return chebplot.Functions("airy.png", sol.U, &chebplot.Options{Title: "u″ − xu = 1", XLabel: "x", YLabel: "u"})
}
