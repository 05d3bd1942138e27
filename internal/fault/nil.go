package fault

import (
	"reflect"
)

// IsNil reports a nil matrix, and also a nil pointer inside the interface, on which gonum's
// methods would panic.
func IsNil(m interface{ Dims() (rows, cols int) }) bool {
	v := reflect.ValueOf(m)
	return m == nil || v.Kind() == reflect.Pointer && v.IsNil()
}
