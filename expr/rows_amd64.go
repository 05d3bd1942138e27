//go:build !purego

package expr

// runRowsVector is runRows in AVX2, for whole rows and every kind of instruction.
//
//go:noescape
func runRowsVector(code []instruction, rows []row) int
