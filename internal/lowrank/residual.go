package lowrank

import (
	"math"

	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/vec"
)

// A residual is what elimination has left of a matrix.
type residual interface {
	// pivot chooses the next pivot, and returns its place in the original matrix and its value. That
	// is no larger than the level only if all entries are.
	pivot() (i, j int, value float64)
	// step eliminates with that pivot, and writes its column and its row, divided by it.
	step(col, row []float64)
}

// largestEager is the number of entries beyond which a matrix outgrows the second-level cache,
// and deferring updates pays. BenchmarkEliminate compares the two ways.
const largestEager = 1 << 16

func newResidual(a *arena, m dense.Matrix, level float64) residual {
	if m.Rows*m.Cols > largestEager {
		return newDeferredResidual(a, m, level)
	}
	return newEagerResidual(a, m)
}

// An eagerResidual pivots on the largest entry. Each step moves the last row and column into the
// places of the pivot's, so that the kernel works on a block that shrinks.
type eagerResidual struct {
	m            dense.Matrix
	rowOf, colOf []int // the original place of each row and column
	i, j         int   // the place of the largest entry
	col, row     []float64
}

func newEagerResidual(a *arena, m dense.Matrix) *eagerResidual {
	places := make([]int, m.Rows+m.Cols)
	r := &eagerResidual{m: m, rowOf: places[:m.Rows], colOf: places[m.Rows:], col: a.floats(m.Rows), row: a.floats(m.Cols)}
	for i := range r.rowOf {
		r.rowOf[i], r.col[i] = i, vec.MaxAbs(m.Row(i))
	}
	for j := range r.colOf {
		r.colOf[j] = j
	}
	r.i = vec.ArgMaxAbs(r.col)
	return r
}

func (r *eagerResidual) pivot() (i, j int, value float64) {
	r.j = vec.ArgMaxAbs(r.m.Row(r.i))
	return r.rowOf[r.i], r.colOf[r.j], r.m.Row(r.i)[r.j]
}

func (r *eagerResidual) step(colOut, rowOut []float64) {
	m, i, j := r.m, r.i, r.j
	lastRow, lastCol := m.Rows-1, m.Cols-1
	col, row := r.col[:m.Rows], r.row[:m.Cols]
	copy(row, m.Row(i))
	pivot := row[j]
	clear(rowOut)
	for k, v := range row {
		rowOut[r.colOf[k]] = v
	}
	divide(rowOut, rowOut, pivot)
	clear(colOut)
	for k := range col {
		entries := m.Data[k*m.Stride:]
		col[k], entries[j] = entries[j]/pivot, entries[lastCol]
		colOut[r.rowOf[k]] = col[k]
	}
	copy(m.Row(i), m.Row(lastRow))
	col[i], r.rowOf[i] = col[lastRow], r.rowOf[lastRow]
	row[j], r.colOf[j] = row[lastCol], r.colOf[lastCol]
	r.m.Rows, r.m.Cols = lastRow, lastCol
	if lastRow > 0 && lastCol > 0 {
		r.i = dense.RankOneUpdate(r.m, col[:lastRow], row[:lastCol])
	}
}

// A deferredResidual saves up its updates, and applies them as one matrix product. After that it
// pivots on the largest entry. In between it settles for one that is the largest in its own row and
// column (rook pivoting), which bounds the multipliers just as well, as long as that is not much
// smaller.
type deferredResidual struct {
	arena      *arena
	m          dense.Matrix
	level      float64
	cols, rows dense.Matrix // the updates saved up
	promise    []float64    // for each row, a guess at its largest entry
	top        float64      // the largest entry after the last product
	// The pivots so far, and last the one chosen, with its column and its row.
	rowIndex, colIndex []int
	col, row           []float64
}

const mostDeferred = 32

func newDeferredResidual(a *arena, m dense.Matrix, level float64) *deferredResidual {
	r := &deferredResidual{
		arena: a, m: m, level: level, promise: a.floats(m.Rows), col: a.floats(m.Rows), row: a.floats(m.Cols),
		cols: firstRows(a.matrix(mostDeferred, m.Rows), 0), rows: firstRows(a.matrix(mostDeferred, m.Cols), 0),
	}
	r.catchUp()
	return r
}

func (r *deferredResidual) catchUp() {
	a := r.arena
	defer a.release(a.used)
	const strip = 12 // rows of the product that stay in the cache until they are subtracted
	weights, product := a.transpose(r.cols), a.matrix(strip, r.m.Cols)
	for i := range r.m.Rows {
		row := r.m.Row(i)
		if n := weights.Cols; n > 0 {
			if rows := min(strip, r.m.Rows-i); i%strip == 0 {
				dense.Mul(firstRows(product, rows), asMatrix(weights.Data[i*n:], rows, n), r.rows)
			}
			vec.Sub(row, row, product.Row(i%strip))
			zeroAt(row, r.colIndex[len(r.colIndex)-n:])
		}
		r.promise[i] = vec.MaxAbs(row)
	}
	for _, i := range r.rowIndex[len(r.rowIndex)-weights.Cols:] {
		clear(r.m.Row(i))
		r.promise[i] = 0
	}
	r.cols.Rows, r.rows.Rows, r.top = 0, 0, vec.MaxAbs(r.promise)
}

// zeroAt clears the rounding errors that remain in the places of earlier pivots.
func zeroAt(x []float64, places []int) {
	for _, k := range places {
		x[k] = 0
	}
}

func (r *deferredResidual) pivot() (i, j int, value float64) {
	const acceptable = 1.0 / 4 // of the top
	i, j = r.rook()
	if size := math.Abs(r.row[j]); r.rows.Rows > 0 && (size < acceptable*r.top || size <= r.level) {
		r.catchUp()
		i, j = r.rook()
	}
	r.rowIndex, r.colIndex = append(r.rowIndex, i), append(r.colIndex, j)
	return i, j, r.row[j]
}

// rook walks along rows and columns to an entry that is about the largest in both. It takes two or
// three moves, unless rounding errors are all that is left.
func (r *deferredResidual) rook() (i, j int) {
	const worthAMove, maxMoves = 1.05, 64
	i = vec.ArgMaxAbs(r.promise)
	for moves := 0; ; moves, i = moves+1, vec.ArgMaxAbs(r.col) {
		r.savedUp(r.row, r.rows, r.cols, i)
		vec.Sub(r.row, r.m.Row(i), r.row)
		zeroAt(r.row, r.colIndex)
		j = vec.ArgMaxAbs(r.row)
		r.savedUp(r.col, r.cols, r.rows, j)
		for k, update := range r.col {
			r.col[k] = r.m.Data[k*r.m.Stride+j] - update
		}
		zeroAt(r.col, r.rowIndex)
		r.col[i] = r.row[j]
		if !(vec.MaxAbs(r.col) > worthAMove*math.Abs(r.row[j])) || moves == maxMoves {
			return i, j
		}
	}
}

// savedUp sets dst to the combination of vectors that has the weights in column k.
func (r *deferredResidual) savedUp(dst []float64, vectors, weights dense.Matrix, k int) {
	var column [mostDeferred]float64
	for n := range weights.Rows {
		column[n] = weights.Row(n)[k]
	}
	dense.MulVecT(dst, vectors, column[:weights.Rows])
}

func (r *deferredResidual) step(col, row []float64) {
	pivot, n := r.row[r.colIndex[len(r.colIndex)-1]], r.rows.Rows
	divide(col, r.col, pivot)
	divide(row, r.row, pivot)
	r.cols.Rows, r.rows.Rows = n+1, n+1
	copy(r.cols.Row(n), col)
	copy(r.rows.Row(n), r.row)
	for i, multiplier := range col {
		r.promise[i] *= math.Abs(1 - math.Abs(multiplier)) // rows like the pivot's have lost most
	}
	zeroAt(r.promise, r.rowIndex)
	if n+1 == mostDeferred {
		r.catchUp()
	}
}
