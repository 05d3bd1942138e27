//go:build !amd64 || purego

package expr

// runRowsVector has no kernel to run here, and no program is compiled for one.
func runRowsVector([]instruction, []row) int { panic("expr: no vector kernel in this build") }
