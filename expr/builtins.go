package expr

import (
	"math"
	"strings"
)

// builtin is a function that text can call.
type builtin struct {
	arity int
	build func(a, b Expr) Expr

	// reserved is set for the core of the language. The other names give way to an unknown
	// function that is called the same.
	reserved bool
}

var builtins = makeBuiltins()

func makeBuiltins() map[string]builtin {
	ofOne := func(f func(Expr) Expr, reserved bool) builtin {
		return builtin{1, func(a, _ Expr) Expr { return f(a) }, reserved}
	}
	all := map[string]builtin{
		"min":      {2, Min, true},
		"max":      {2, Max, true},
		"integral": ofOne(Integral, true),
	}
	for o := opSin; o < opCount; o++ {
		all[elementary[o].name] = ofOne(func(a Expr) Expr { return unary(o, a) }, true)
	}
	for name, f := range map[string]func(Expr) Expr{
		"ln": Log, "sgn": Sign,
		"arcsin": Asin, "arccos": Acos, "arctan": Atan,
		"arcsinh": Asinh, "arccosh": Acosh, "arctanh": Atanh,
		"log10": func(a Expr) Expr { return Log(a).Div(Const(math.Ln10)) },
		"log2":  func(a Expr) Expr { return Log(a).Div(Const(math.Ln2)) },
		"ceil":  func(a Expr) Expr { return Floor(a.Neg()).Neg() },
		"sec":   func(a Expr) Expr { return one.Div(Cos(a)) },
		"csc":   func(a Expr) Expr { return one.Div(Sin(a)) },
		"cot":   func(a Expr) Expr { return one.Div(Tan(a)) },
		"csch":  func(a Expr) Expr { return one.Div(Sinh(a)) },
		"coth":  func(a Expr) Expr { return one.Div(Tanh(a)) },
	} {
		all[name] = ofOne(f, false)
	}
	return all
}

var pi = Const(math.Pi)

func isPi(name string) bool { return name == "π" || strings.EqualFold(name, "pi") }
