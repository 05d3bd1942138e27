package lowrank

import (
	"fmt"
	"strings"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/internal/fault"
)

// UnresolvedError reports a function that did not reach its tolerance. It matches ErrUnresolved.
type UnresolvedError struct {
	// Cause says which limit was reached.
	Cause string
	// Estimate is the largest error seen in the approximation that comes with this error, relative
	// to the function's largest value.
	Estimate float64

	notPeriodic bool
}

func (e *UnresolvedError) Error() string {
	return fmt.Sprintf("not resolved: %s; the best approximation is off by about %.0e of the function's size", e.Cause, e.Estimate)
}

// Unwrap returns ErrUnresolved.
func (e *UnresolvedError) Unwrap() error { return fault.ErrUnresolved }

// Is reports that a function whose ends differ matches ErrNotPeriodic as well.
func (e *UnresolvedError) Is(kind error) bool { return e.notPeriodic && kind == cheb.ErrNotPeriodic }

func unresolved(format string, args ...any) error {
	return &UnresolvedError{Cause: fmt.Sprintf(format, args...)}
}

// NotFiniteError reports a sample that is NaN or infinite. It matches ErrNotFinite.
type NotFiniteError struct {
	// Point has one coordinate for each variable.
	Point []float64
	Value float64
}

func (e *NotFiniteError) Error() string {
	coords := make([]string, len(e.Point))
	for i, x := range e.Point {
		coords[i] = fmt.Sprint(x)
	}
	return fmt.Sprintf("the function is not finite: %v at (%s)", e.Value, strings.Join(coords, ", "))
}

// Unwrap returns ErrNotFinite.
func (e *NotFiniteError) Unwrap() error { return fault.ErrNotFinite }

var errOverflow = fault.New(fault.ErrNotFinite, "the result is not finite: it overflows")

// ordinals names the variables in messages, since the caller's names for them are not known.
var ordinals = [maxDims]string{"first", "second", "third"}
