package colloc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chebgo/chebgo/internal/fault"
)

// Method is a way to discretise a problem.
type Method int

const (
	// Auto is the default, which at present is Panels.
	Auto Method = iota
	// Panels splits the interval where the solution needs it, at a cost linear in their number.
	Panels
	// SingleGrid has one Chebyshev grid between breakpoints, of 33, 65, 129, 257, 513, 725, 1025,
	// 1449, … points, as Aurentz and Trefethen describe. Its cost is cubic in the length.
	SingleGrid
)

var methodNames = []string{"auto", "panels", "single-grid"}

// Valid reports whether m is one of the methods.
func (m Method) Valid() bool { return m >= Auto && m <= SingleGrid }

// String returns "auto", "panels" or "single-grid".
func (m Method) String() string {
	if !m.Valid() {
		return fmt.Sprintf("Method(%d)", int(m))
	}
	return methodNames[m]
}

// MarshalText returns the method's name.
func (m Method) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText sets the method from its name, in any letter case.
func (m *Method) UnmarshalText(text []byte) error {
	k := slices.Index(methodNames, strings.ToLower(string(text)))
	if k < 0 {
		return fault.Invalid("colloc: there is no method %q; there are %s", text, strings.Join(methodNames, ", "))
	}
	*m = Method(k)
	return nil
}
