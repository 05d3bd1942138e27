// Bratu follows the solutions of u″ + λ·exp(u) = 0, a model of ignition, as λ grows. The branch turns
// back at a fold: below it there are two solutions, and above it none.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/chebgo/chebgo/bvp"
	"github.com/chebgo/chebgo/chebplot"
)

// The parameter of a continuation is an unknown constant that has no condition.
const problem = "x in [0, 1]; find λ = 0.2; u'' + λ*exp(u) = 0; u(0) = 0; u(1) = 0"

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	p, err := bvp.Parse(problem)
	if err != nil {
		return err
	}
	branch, err := bvp.Continue(context.Background(), p, 0.2, 4, nil)
	if err != nil {
		return err
	}
	for _, point := range branch.Points {
		if point.Fold {
			fmt.Printf("fold at λ = %.9f, where u(1/2) = %.6f\n", point.Parameter, point.Solution.U[0].At(0.5))
		}
	}
	first, last := branch.Points[0], branch.Points[len(branch.Points)-1]
	fmt.Printf("at λ = %.1f the two solutions peak at %.6f and %.6f\n", last.Parameter, first.Solution.U[0].At(0.5), last.Solution.U[0].At(0.5))

	return chebplot.Branch("bratu.png", branch, nil, &chebplot.Options{Title: "Bratu's problem, u″ + λ exp(u) = 0"})
}
