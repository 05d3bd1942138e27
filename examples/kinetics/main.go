// Kinetics solves Robertson's chemical reaction, whose rates differ by nine orders of magnitude, over
// eleven decades of time. The solver finds out for itself that the problem is stiff.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chebplot"
	"github.com/chebgo/chebgo/ivp"
)

const problem = `
	t in [0, 1e11]
	let slow = 0.04*A; let medium = 1e4*B*C; let fast = 3e7*B^2
	A' = medium - slow
	B' = slow - medium - fast
	C' = fast
	A(0) = 1; B(0) = 0; C(0) = 0`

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
	a, b, c := sol.Y[0], sol.Y[1], sol.Y[2]
	fmt.Println(sol.Stats)
	peak, when := b.Max()
	fmt.Printf("B peaks at %.6e when t = %.4g\n", peak, when)
	fmt.Printf("A(40) = %.10f\n", a.At(40))
	fmt.Printf("at the end, A = %.8e\n", sol.Final[0])

	return chebplot.Functions("kinetics.png", []*cheb.Fun{a, b.Scale(1e4), c}, &chebplot.Options{
		Title:  "Robertson's reaction",
		XLabel: "t",
		YLabel: "concentration",
		Names:  []string{"A", "10,000 B", "C"},
		LogX:   true,
		XRange: [2]float64{1e-6, 1e11},
	})
}
