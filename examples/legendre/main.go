// Legendre treats the functions 1, x, …, x⁵ as the columns of a quasimatrix. Its QR factorisation
// yields the Legendre polynomials, and least squares the best fit to |x|, with no grid in sight.
package main

import (
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chebplot"
	"github.com/chebgo/chebgo/quasimatrix"
)

const columns = 6

func powers(dst []float64, x float64) {
	for k := range dst {
		dst[k] = math.Pow(x, float64(k))
	}
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	monomials, err := quasimatrix.NewVector(powers, columns, -1, 1, nil)
	if err != nil {
		return err
	}
	cond, err := monomials.Cond()
	if err != nil {
		return err
	}
	fmt.Printf("the monomials have the condition number %.9f\n", cond)

	kink, err := cheb.New(math.Abs, -1, 1, &cheb.Options{Breakpoints: []float64{0}})
	if err != nil {
		return err
	}
	weights, distance, err := monomials.Solve(kink)
	if err != nil {
		return err
	}
	fmt.Printf("|x| ≈ %.7f + %.7f x² − %.7f x⁴, at the distance %.12f\n", weights.AtVec(0), weights.AtVec(2), -weights.AtVec(4), distance)

	q, _, err := monomials.QR()
	if err != nil {
		return err
	}
	var legendre []*cheb.Fun
	var names []string
	for k, column := range q.Columns() {
		legendre, names = append(legendre, column.Scale(1/column.At(1))), append(names, fmt.Sprint("P", k))
	}
	fmt.Printf("P5 has its last root at %.12f, a node of Gauss's quadrature\n", slices.Max(legendre[5].Roots()))
	return chebplot.Functions("legendre.png", legendre, &chebplot.Options{Title: "Legendre polynomials by QR", XLabel: "x", Names: names})
}
