package expr_test

import (
	"fmt"
	"log"
	"math"

	"github.com/chebgo/chebgo/expr"
)

func ExampleParse() {
	m, err := expr.Parse(`
		x in [0, 1]
		let eps = 1
		(eps*(1 + x)*u')' = exp(u)
		u(0) = 0; u'(1) = 2`, expr.Let("eps", 0.01))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Functions[0].Name, "has order", m.Functions[0].Order)
	fmt.Println(m.Equations)
	fmt.Println(m.Conditions)
	// Output:
	// u has order 2
	// [0.01*u' + 0.01*(1 + x)*u'' - exp(u)]
	// [u(0) u'(1) - 2]
}

func ExampleTextError() {
	_, err := expr.Parse("x in [0, 1]\nu'' - 4u = 0")
	fmt.Println(err)
	// Output:
	// expr: line 2, column 8: an operator is missing before u; to multiply, write 4*u
	//     u'' - 4u = 0
	//            ^
}

func ExampleNewModel() {
	x, u := expr.Variable("x"), expr.Unknown("u")
	m, err := expr.NewModel(expr.Axis{Name: "x", Span: []float64{0, 10}},
		u.D(2).Add(expr.Call(math.J0, x).Mul(u)), // u″ + J₀(x)·u = 0
		u.At(0).Sub(expr.Const(1)),
		u.D(1).At(0),
	)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Check(), m.IsInitialValue())
	// Output: <nil> true
}

func ExampleCompile() {
	x, u := expr.Variable("x"), expr.Unknown("u")
	e := x.Mul(u.Pow(expr.Const(3)))
	program, err := expr.Compile([]expr.Expr{e, expr.Partial(e, u)}, []expr.Expr{x, u})
	if err != nil {
		log.Fatal(err)
	}
	out := [][]float64{make([]float64, 3), make([]float64, 3)}
	program.NewEvaluator().Grid(out, [][]float64{{2}, {-1, 0, 2}})
	fmt.Println(out)
	// Output: [[-2 0 16] [6 0 24]]
}
