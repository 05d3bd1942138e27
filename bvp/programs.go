package bvp

import (
	"slices"

	"github.com/chebgo/chebgo/expr"
	"github.com/chebgo/chebgo/internal/panel"
)

// programs are some expressions compiled twice: alone, and with their partial derivatives.
type programs struct {
	values, partials *expr.Program
	entries          []panel.Entry
	linear           bool
}

// newPrograms compiles es. The last input is the variable, and the others are unknowns.
func newPrograms(es, inputs []expr.Expr) (p *programs, err error) {
	p = &programs{linear: true}
	unknowns, outputs := inputs[:len(inputs)-1], slices.Clone(es)
	for i, row := range expr.Jacobian(es, unknowns) {
		p.linear = p.linear && expr.IsLinear(es[i], unknowns)
		for in, partial := range row {
			if c, constant := partial.Constant(); !constant || c != 0 {
				outputs, p.entries = append(outputs, partial), append(p.entries, panel.Entry{Out: i, In: in})
			}
		}
	}
	if p.values, err = expr.Compile(es, inputs); err != nil {
		return nil, err
	}
	p.partials, err = expr.Compile(outputs, inputs)
	return p, err
}

// programMap runs programs as a panel.Map.
type programMap struct {
	entries          []panel.Entry
	values, partials *expr.Evaluator
}

func (p *programs) newMap() *programMap {
	return &programMap{p.entries, p.values.NewEvaluator(), p.partials.NewEvaluator()}
}

func (m *programMap) Entries() []panel.Entry                    { return m.entries }
func (m *programMap) Values(out, in [][]float64)                { m.values.Grid(out, in) }
func (m *programMap) Partials(out, in [][]float64, _ []float64) { m.partials.Grid(out, in) }
