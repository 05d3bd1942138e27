//go:build !purego

package expr

// These are the functions of rows.go in AVX2, for whole rows only.

//go:noescape
func loadRowsVector(rows []row, places []int32, columns [][]float64, lo int)

//go:noescape
func storeRowsVector(columns [][]float64, lo int, rows []row, places []int32)

//go:noescape
func runRowsVector(code []instruction, rows []row) int
