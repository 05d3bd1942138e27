package feature

import (
	"slices"

	"github.com/chebgo/chebgo/expr"
)

// A table evaluates a program into rows of its own. It serves one goroutine.
type table struct {
	evaluator *expr.Evaluator
	rows      [][]float64
}

func newTable(program *expr.Program, outputs int) table {
	return table{program.NewEvaluator(), make([][]float64, outputs)}
}

// at returns a row for each output and a column for each point. They hold until the next call.
func (t table) at(in [][]float64) [][]float64 {
	for k, row := range t.rows {
		t.rows[k] = slices.Grow(row[:0], len(in[0]))[:len(in[0])]
	}
	t.evaluator.Grid(t.rows, in)
	return t.rows
}
