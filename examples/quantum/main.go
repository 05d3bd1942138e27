// Quantum finds the lowest states of a particle in Morse's potential, which models the vibration of a
// molecule, and draws each wave function at the height of its energy.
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

const (
	problem = `
		x in [-2, 12]
		eigenvalue E
		-ψ'' + depth*(1 - exp(-x))^2*ψ = E*ψ
		ψ(-2) = 0; ψ(12) = 0`
	depth = 100
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	p, err := bvp.Parse(problem, expr.Let("depth", depth))
	if err != nil {
		return err
	}
	states, err := bvp.Eigs(context.Background(), p, 7, nil)
	if err != nil {
		return err
	}
	potential, err := cheb.New(func(x float64) float64 { return depth * math.Pow(1-math.Exp(-x), 2) }, -2, 12, nil)
	if err != nil {
		return err
	}
	var curves []*cheb.Fun
	for n, value := range states.Values {
		energy := real(value)
		fmt.Printf("E%d = %.10f\n", n, energy)
		lifted, err := states.U[n][0].Scale(4).AddConstant(energy)
		if err != nil {
			return err
		}
		curves = append(curves, lifted)
	}
	return chebplot.Functions("quantum.png", append(curves, potential), &chebplot.Options{
		Title: "States in Morse's potential", XLabel: "x", YLabel: "energy", XRange: [2]float64{-1.2, 4.5}, YRange: [2]float64{0, 105},
	})
}
