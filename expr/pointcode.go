package expr

import (
	"cmp"
	"slices"
)

// pointCode runs a listing at one point. What an interpreter pays for is dispatch and trips through
// memory, so steps whose results are used once are fused into their users, with the same roundings.
// Each value has its own register: its place in the listing.
type pointCode struct {
	code    []instruction
	inputs  int
	initial []float64 // the frame, with the constants in place
	outputs []register
	calls   []call
}

// call is an operation that needs a function call: apply, or else the binary op.
type call struct {
	apply func(float64) float64
	op    op
}

// instruction computes dst from up to four registers.
type instruction struct {
	kind            kind
	dst, a, b, c, d register // an unused operand is register 0
	call            uint32
}

// kind is the formula of an instruction.
type kind uint32

const (
	doCall   kind = iota // calls[call], on a and b
	doAdd                // a + b
	doSub                // a - b
	doMul                // a * b
	doDiv                // a / b
	doNeg                // -a
	doSqrt               // √a
	doLess               // a < b
	doLessEq             // a ≤ b
	doChain              // chainProduct(a, b)

	doAddAdd     // a + b + c
	doAddSub     // a + b - c
	doAddMul     // (a + b) * c
	doSubAdd     // a - b + c
	doSubSub     // a - b - c
	doSubMul     // (a - b) * c
	doSubDiv     // (a - b) / c
	doMulAdd     // a*b + c
	doMulSub     // a*b - c
	doMulFrom    // c - a*b
	doMulMul     // a * b * c
	doMulDiv     // a * b / c
	doMulNeg     // -(a * b)
	doDivAdd     // a/b + c
	doDivSub     // a/b - c
	doDivFrom    // c - a/b
	doDivNeg     // -(a / b)
	doSqrtMul    // √a * c
	doSubMulAdd  // (a-b)*c + d
	doSubMulSub  // (a-b)*c - d
	doSubMulDiv  // (a-b) * c / d
	doSubDivAdd  // (a-b)/c + d
	doMulDivAdd  // a*b/c + d
	doMulDivFrom // d - a*b/c
	doMulMulAdd  // a*b*c + d
	doMulMulFrom // d - a*b*c
	doDot        // a*b + c*d
	doCross      // a*b - c*d

	doReturn
	kindCount
)

var plainKinds = [opCount]kind{
	opAdd: doAdd, opSub: doSub, opMul: doMul, opDiv: doDiv, opNeg: doNeg, opSqrt: doSqrt,
	opLess: doLess, opLessEq: doLessEq, opChain: doChain,
}

func newPointCode(l *listing) pointCode {
	p := pointCode{inputs: l.inputs, initial: make([]float64, len(l.steps)), outputs: make([]register, len(l.outputs))}
	f := fuser{uses: l.uses(), code: make([]instruction, len(l.steps))}
	for value, s := range l.steps {
		if s.a == noValue {
			p.initial[value], f.uses[value] = s.constant, 0
			continue
		}
		in := instruction{kind: plainKinds[s.op], a: registerOf(s.a), b: registerOf(max(s.b, 0))}
		if in.kind == doCall {
			in.call = uint32(len(p.calls))
			c := call{elementary[s.op].apply, s.op}
			if s.callee != nil {
				c.apply = s.callee.at
			}
			p.calls = append(p.calls, c)
		} else {
			in = f.fuse(in, s.a, s.b)
		}
		in.dst = registerOf(int32(value))
		f.code[value] = in
	}
	p.code = append(schedule(f.remaining(), len(l.steps)), instruction{kind: doReturn})
	for i, value := range l.outputs {
		p.outputs[i] = registerOf(value)
	}
	return p
}

// schedule orders code by distance from the inputs, and then by kind. Neighbours are then
// independent, so that the processor overlaps them, and a system of like equations gives long runs
// of one kind.
func schedule(code []instruction, values int) []instruction {
	levels := make([]int32, values)
	level := func(r register) *int32 { return &levels[r/registerOf(1)] }
	for _, in := range code {
		*level(in.dst) = 1 + max(*level(in.a), *level(in.b), *level(in.c), *level(in.d))
	}
	slices.SortFunc(code, func(a, b instruction) int {
		return cmp.Or(cmp.Compare(*level(a.dst), *level(b.dst)), cmp.Compare(a.kind, b.kind), cmp.Compare(a.dst, b.dst))
	})
	return code
}
