// Package expr holds equations as values. They are parsed from text or built in Go, differentiated
// exactly, and compiled to programs that evaluate a whole grid, or one point, at a time.
//
// [Parse] reads a problem:
//
//	x in [0, 1]
//	let eps = 1e-4
//	eps*u'' + x*u' = sin(x)
//	u(0) = 0; u(1) = 1
//
// and returns a [Model], which the packages bvp and ivp solve. The language is described in
// docs/problem-text.md. [NewModel] makes the same thing from expressions built in Go, in which a Go
// function ([Call]) or a cheb function ([Fun]) can be a coefficient. An equation is always held as
// its left side minus its right.
//
// The rest of the package serves those who write solvers: [Leaves] lists what an expression
// depends on, [IsLinear] and [Partial] linearise it, [Switches], [Transitions] and [Divisors] tell where it
// changes abruptly, and [Compile] makes it run.
//
// # Conventions
//
// Expressions are immutable and safe to share. Operations on them return no error. A mistake, such
// as an absent operand, yields an expression that carries the error into everything built from it;
// [Expr.Err], [NewModel], [Model.Check] and [Compile] report it. Every error matches [ErrInvalid].
//
// Arithmetic is done as written. Operations on numbers are carried out at once, and x+0, 1·x, x¹
// and the like are shortened, but nothing is reordered or multiplied out. A term with a factor that
// is the number 0 is dropped, whatever else it holds. Outside a function's domain the value is NaN,
// and NaN passes through every operation, comparisons, min and max included.
//
// An operand that is used many times is stored, differentiated and evaluated once. All work is in
// proportion to the number of distinct operations, however deeply they nest.
package expr

import "github.com/chebgo/chebgo/internal/fault"

// ErrInvalid marks input that is wrong in itself. It is the same value in every package of chebgo.
var ErrInvalid = fault.ErrInvalid

// Limits on input, far above real use. What exceeds one is refused with an error that names it.
const (
	// MaxTextSize is the length of the longest problem text, in bytes.
	MaxTextSize = 1 << 20
	// MaxNesting is how deeply parentheses, signs and powers may nest in text.
	MaxNesting = 500
	// MaxOrder is the highest order of derivative.
	MaxOrder = 64
	// MaxExpansion is how many operations may be differentiated or taken at a point: in one call
	// of [Expr.D] or [Expr.At], or in all of one text.
	MaxExpansion = 200_000
)
