// Layer solves εu″ + u′ = 1 + 2x with a boundary layer of width ε, down to ε = 1e-10, with no mesh
// from the user. One text serves for every ε.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/chebgo/chebgo/bvp"
	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chebplot"
	"github.com/chebgo/chebgo/expr"
)

const problem = "x in [0, 1]; eps*u'' + u' = 1 + 2*x; u(0) = 0; u(1) = 1"

func exact(x, eps float64) float64 {
	return x*x + (1-2*eps)*x + (2*eps-1)*math.Expm1(-x/eps)/math.Expm1(-1/eps)
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	var solutions []*cheb.Fun
	var names []string
	for _, eps := range []float64{1e-2, 1e-4, 1e-6, 1e-8, 1e-10} {
		p, err := bvp.Parse(problem, expr.Let("eps", eps))
		if err != nil {
			return err
		}
		sol, err := bvp.Solve(context.Background(), p, nil)
		if err != nil {
			return err
		}
		u, name := sol.U[0], fmt.Sprintf("ε = %.0e", eps)
		fmt.Printf("%s: error in the layer %.0e, with %d panels\n", name, math.Abs(u.At(eps)-exact(eps, eps)), sol.Stats.Panels)
		solutions, names = append(solutions, u), append(names, name)
	}
	return chebplot.Functions("layer.png", solutions, &chebplot.Options{
		Title: "εu″ + u′ = 1 + 2x", XLabel: "x", YLabel: "u", Names: names, LogX: true, XRange: [2]float64{1e-12, 1},
	})
}
