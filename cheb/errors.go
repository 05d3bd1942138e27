package cheb

import (
	"errors"
	"fmt"

	"github.com/chebgo/chebgo/internal/fault"
)

// The kinds of failure, for errors.Is.
var (
	// ErrInvalid marks wrong input: a bad interval or option, a nil function, damaged data.
	ErrInvalid = fault.ErrInvalid
	// ErrUnresolved marks a function that did not reach its tolerance within the limits.
	ErrUnresolved = fault.ErrUnresolved
	// ErrNotFinite marks a NaN or an infinity where a number is needed.
	ErrNotFinite = fault.ErrNotFinite
	// ErrNotPeriodic marks a function that was declared periodic and is not. Such an error
	// matches ErrUnresolved as well.
	ErrNotPeriodic = errors.New("not periodic")
	// ErrDivergent marks an integral that does not exist, because of a pole.
	ErrDivergent = errors.New("divergent integral")
)

// UnresolvedError tells where a function was not resolved. It matches ErrUnresolved, and the best
// approximation so far is returned with it.
type UnresolvedError struct {
	A, B     float64 // the piece that failed
	Len      int     // the coefficients that it has
	Estimate float64 // its error, relative to the function's scale
	hint     string
}

func (e *UnresolvedError) Error() string {
	return fmt.Sprintf("cheb: function not resolved on [%g, %g] with %d coefficients (relative error about %.0e): %s",
		e.A, e.B, e.Len, e.Estimate, e.hint)
}

// Unwrap returns ErrUnresolved.
func (e *UnresolvedError) Unwrap() error { return ErrUnresolved }

// NotFiniteError tells where a function gave a NaN or an infinity. It matches ErrNotFinite.
type NotFiniteError struct {
	X, Value float64
}

func (e *NotFiniteError) Error() string {
	return fmt.Sprintf("cheb: the function is not finite: it is %g at %g", e.Value, e.X)
}

// Unwrap returns ErrNotFinite.
func (e *NotFiniteError) Unwrap() error { return ErrNotFinite }

func invalid(format string, args ...any) error { return fault.Invalid("cheb: "+format, args...) }

func notFinite(format string, args ...any) error {
	return fault.New(ErrNotFinite, "cheb: "+format, args...)
}
