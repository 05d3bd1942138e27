package expr

import "math"

// runRows executes instructions on the first n points of the rows, up to the next doCall or
// doReturn, and returns how many it did. It is the twin of runRowsVector, for code that is not
// fused, and gives the same bits.
func runRows(code []instruction, rows []row, n int) int {
	for done := 0; ; done++ {
		in := &code[done]
		if in.kind == doCall || in.kind == doReturn {
			return done
		}
		dst, a, b := rows[in.dst/rowSize][:n], &rows[in.a/rowSize], &rows[in.b/rowSize]
		switch in.kind {
		case doAdd:
			for k := range dst {
				dst[k] = a[k] + b[k]
			}
		case doSub:
			for k := range dst {
				dst[k] = a[k] - b[k]
			}
		case doMul:
			for k := range dst {
				dst[k] = a[k] * b[k]
			}
		case doDiv:
			for k := range dst {
				dst[k] = a[k] / b[k]
			}
		case doNeg:
			for k := range dst {
				dst[k] = -a[k]
			}
		case doSqrt:
			for k := range dst {
				dst[k] = math.Sqrt(a[k])
			}
		case doLess:
			for k := range dst {
				dst[k] = less(a[k], b[k])
			}
		case doLessEq:
			for k := range dst {
				dst[k] = lessEq(a[k], b[k])
			}
		case doChain:
			for k := range dst {
				dst[k] = chainProduct(a[k], b[k])
			}
		}
	}
}
