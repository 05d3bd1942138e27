package expr

import (
	"math"

	"github.com/chebgo/chebgo/internal/vec"
)

const (
	// maxBlock is how many points Grid takes through the program at a time: enough to hide the
	// cost of a step, and few enough that a dozen columns stay in the first-level cache.
	maxBlock = 256
	// maxScratch is the number of scratch values above which the blocks are made shorter.
	maxScratch = 1 << 18
)

// gridCode runs a listing on columns of values. The columns are the inputs, then the constants,
// then slots for results, each reused once its value is dead. A column of length 1 is the same at
// every point, and so is whatever depends on such columns only.
type gridCode struct {
	steps     []gridStep
	inputs    int
	constants []float64
	slots     int
	outputs   []int32 // columns
}

type gridStep struct {
	operation // on columns
	slot      int32
	callee    *callee
}

func newGridCode(l *listing) gridCode {
	g := gridCode{inputs: l.inputs, steps: make([]gridStep, 0, len(l.steps)-l.inputs), outputs: make([]int32, len(l.outputs))}
	uses := l.uses()
	column := make([]int32, len(l.steps))
	for i, s := range l.steps {
		column[i] = int32(i)
		if s.op == opConst {
			column[i] = int32(g.inputs + len(g.constants))
			g.constants = append(g.constants, s.constant)
		}
	}
	firstSlot := int32(g.inputs + len(g.constants))
	var free []int32
	release := func(value int32) int32 {
		if value == noValue {
			return noValue
		}
		if uses[value]--; uses[value] == 0 && column[value] >= firstSlot {
			free = append(free, column[value]-firstSlot)
		}
		return column[value]
	}
	for i, s := range l.steps {
		if s.a == noValue {
			continue
		}
		// The slot is taken before the operands are released, so that no kernel works in place.
		slot := int32(g.slots)
		if len(free) > 0 {
			slot, free = free[len(free)-1], free[:len(free)-1]
		} else {
			g.slots++
		}
		column[i] = firstSlot + slot
		g.steps = append(g.steps, gridStep{operation{s.op, release(s.a), release(s.b)}, slot, s.callee})
	}
	for i, value := range l.outputs {
		g.outputs[i] = column[value]
	}
	return g
}

// Grid evaluates the program at many points: out[i][k] becomes output i where input j is in[j][k].
// All slices have one length, except that an input of length 1 holds for every point. No output
// may overlap an input. Grid allocates only when it meets a longer grid than before.
//
// It panics if the numbers of outputs and inputs, or the lengths, are wrong.
func (v *Evaluator) Grid(out, in [][]float64) {
	g := &v.program.grid
	n := g.gridLength(out, in)
	if n == 0 {
		return
	}
	block := min(n, maxBlock, max(1, maxScratch/(g.slots+1)))
	v.reserve(block)
	for lo := 0; lo < n; lo += block {
		hi := min(lo+block, n)
		for j, column := range in {
			if len(column) > 1 {
				column = column[lo:hi]
			}
			v.columns[j] = column
		}
		g.run(v.columns, v.scratch, block)
		for i, c := range g.outputs {
			spread(out[i][lo:hi], v.columns[c])
		}
	}
}

func (g *gridCode) gridLength(out, in [][]float64) int {
	if len(out) != len(g.outputs) || len(in) != g.inputs {
		panic("expr: Grid was given the wrong number of outputs or inputs")
	}
	if len(out) == 0 {
		return 0
	}
	n := len(out[0])
	for _, column := range out {
		if len(column) != n {
			panic("expr: Grid was given outputs of different lengths")
		}
	}
	for _, column := range in {
		if len(column) != n && len(column) != 1 {
			panic("expr: Grid was given an input whose length is neither 1 nor that of the outputs")
		}
	}
	return n
}

// reserve makes room for a block of points in each slot, and in one spare.
func (v *Evaluator) reserve(block int) {
	g := &v.program.grid
	if v.columns == nil {
		v.columns = make([][]float64, g.inputs+len(g.constants)+g.slots)
		for i := range g.constants {
			v.columns[g.inputs+i] = g.constants[i : i+1]
		}
	}
	if size := (g.slots + 1) * block; len(v.scratch) < size {
		v.scratch = make([]float64, size)
	}
}

func (g *gridCode) run(columns [][]float64, scratch []float64, block int) {
	results := columns[g.inputs+len(g.constants):]
	spare := scratch[g.slots*block:]
	for i := range g.steps {
		s := &g.steps[i]
		a, dst := columns[s.a], scratch[int(s.slot)*block:]
		if s.b == noValue {
			dst = dst[:len(a)]
			s.mapColumn(dst, a)
		} else {
			b := columns[s.b]
			dst = dst[:max(len(a), len(b))]
			combineColumns(s.op, dst, a, b, spare[:len(dst)])
		}
		results[s.slot] = dst
	}
}

// mapColumn applies a function of one argument.
func (s *gridStep) mapColumn(dst, a []float64) {
	f := elementary[s.op].apply
	switch s.op {
	case opNeg:
		vec.Scale(dst, -1, a)
	case opSqrt:
		vec.Sqrt(dst, a)
	case opExp:
		vec.Exp(dst, a)
	case opLog:
		vec.Log(dst, a)
	case opSin:
		vec.Sin(dst, a)
	case opCos:
		vec.Cos(dst, a)
	case opSinh:
		vec.Sinh(dst, a)
	case opCosh:
		vec.Cosh(dst, a)
	case opTanh:
		vec.Tanh(dst, a)
	case opCall:
		if s.callee.atAll != nil {
			s.callee.atAll(dst, a)
			return
		}
		f = s.callee.at
		fallthrough
	default:
		for k, x := range a {
			dst[k] = f(x)
		}
	}
}

// combineColumns applies an operation of two operands, either of which may have length 1.
func combineColumns(o op, dst, a, b, spare []float64) {
	switch {
	case len(dst) == 1:
		dst[0] = applyBinary(o, a[0], b[0])
		return
	case o == opMul && len(a) == 1:
		vec.Scale(dst, a[0], b)
		return
	case o == opMul && len(b) == 1:
		vec.Scale(dst, b[0], a)
		return
	case len(a) == 1:
		spread(spare, a)
		a = spare
	case len(b) == 1:
		spread(spare, b)
		b = spare
	}
	switch o {
	case opAdd:
		vec.Add(dst, a, b)
	case opSub:
		vec.Sub(dst, a, b)
	case opMul:
		vec.Mul(dst, a, b)
	case opDiv:
		vec.Div(dst, a, b)
	case opChain:
		if vec.Mul(dst, a, b); !math.IsNaN(vec.MaxAbs(dst)) {
			return
		}
		fallthrough
	default:
		for k := range dst {
			dst[k] = applyBinary(o, a[k], b[k])
		}
	}
}

// spread copies a column to dst, repeating it if it has length 1.
func spread(dst, column []float64) {
	if len(column) > 1 {
		copy(dst, column)
		return
	}
	x := column[0]
	for ; len(dst) >= 4; dst = dst[4:] {
		dst[0], dst[1], dst[2], dst[3] = x, x, x, x
	}
	for k := range dst {
		dst[k] = x
	}
}
