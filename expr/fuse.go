package expr

// pointCode runs a listing at one point. What an interpreter pays for is dispatch and trips through
// memory, so steps whose results are used once are fused into their users, with the same roundings.
// Each value has its own register: its place in the listing.
type pointCode struct {
	code    []instruction
	inputs  int
	initial []float64 // the frame, with the constants in place
	outputs []register
	others  []step // what the instructions of kind doOther stand for
}

// instruction computes dst from up to four registers.
type instruction struct {
	kind            kind
	dst, a, b, c, d register
}

// kind is the formula of an instruction.
type kind uint32

const (
	doOther kind = iota // others[d], on a and b
	doAdd               // a + b
	doSub               // a - b
	doMul               // a * b
	doDiv               // a / b
	doNeg               // -a
	doSqrt              // √a
	doChain             // chainProduct(a, b)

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

	kindCount
)

var plainKinds = [opCount]kind{
	opAdd: doAdd, opSub: doSub, opMul: doMul, opDiv: doDiv, opNeg: doNeg, opSqrt: doSqrt, opChain: doChain,
}

// fusedLeft[inner][outer] computes outer(inner(…), x), and subtractedFrom[inner] x − inner(…).
// A zero entry means that there is no such instruction.
var (
	fusedLeft = [kindCount][doChain + 1]kind{
		doAdd:    {doAdd: doAddAdd, doSub: doAddSub, doMul: doAddMul},
		doSub:    {doAdd: doSubAdd, doSub: doSubSub, doMul: doSubMul, doDiv: doSubDiv},
		doMul:    {doAdd: doMulAdd, doSub: doMulSub, doMul: doMulMul, doDiv: doMulDiv, doNeg: doMulNeg},
		doDiv:    {doAdd: doDivAdd, doSub: doDivSub, doNeg: doDivNeg},
		doSqrt:   {doMul: doSqrtMul},
		doSubMul: {doAdd: doSubMulAdd, doSub: doSubMulSub, doDiv: doSubMulDiv},
		doSubDiv: {doAdd: doSubDivAdd},
		doMulDiv: {doAdd: doMulDivAdd},
		doMulMul: {doAdd: doMulMulAdd},
	}
	subtractedFrom = [kindCount]kind{doMul: doMulFrom, doDiv: doDivFrom, doMulDiv: doMulDivFrom, doMulMul: doMulMulFrom}
)

func newPointCode(l *listing) pointCode {
	p := pointCode{inputs: l.inputs, initial: make([]float64, len(l.steps)), outputs: make([]register, len(l.outputs))}
	f := fuser{uses: l.uses(), code: make([]instruction, len(l.steps))}
	for i, s := range l.steps {
		p.initial[i] = s.constant
		if s.a == noValue {
			f.uses[i] = 0
			continue
		}
		in := instruction{kind: plainKinds[s.op], a: registerOf(s.a), b: registerOf(max(s.b, 0))}
		if in.kind == doOther {
			in.d = register(len(p.others))
			p.others = append(p.others, s)
		} else {
			in = f.fuse(in, s.a, s.b)
		}
		in.dst = registerOf(int32(i))
		f.code[i] = in
	}
	p.code = f.code[:0]
	for i, in := range f.code {
		if f.uses[i] > 0 {
			p.code = append(p.code, in)
		}
	}
	for i, value := range l.outputs {
		p.outputs[i] = registerOf(value)
	}
	return p
}

func (p *pointCode) newFrame() []float64 { return append([]float64(nil), p.initial...) }

// fuser holds the instruction for each value so far. One with no uses left is not to be run.
type fuser struct {
	code []instruction
	uses []int32
}

// fusible returns the kind of instruction for a value that may be absorbed by its user.
func (f *fuser) fusible(value int32) kind {
	if value == noValue || f.uses[value] != 1 {
		return doOther
	}
	return f.code[value].kind
}

// fuse returns in, an instruction on the values a and b, with as much of those absorbed as can be.
func (f *fuser) fuse(in instruction, a, b int32) instruction {
	left, right := f.fusible(a), f.fusible(b)
	if left == doMul && right == doMul && (in.kind == doAdd || in.kind == doSub) {
		f.uses[a], f.uses[b] = 0, 0
		both := instruction{kind: doDot, a: f.code[a].a, b: f.code[a].b, c: f.code[b].a, d: f.code[b].b}
		if in.kind == doSub {
			both.kind = doCross
		}
		return both
	}
	switch {
	case (in.kind == doAdd || in.kind == doMul) && fusedLeft[right][in.kind] != doOther:
		return f.absorb(fusedLeft[right][in.kind], b, in.a)
	case in.kind == doSub && subtractedFrom[right] != doOther:
		return f.absorb(subtractedFrom[right], b, in.a)
	case fusedLeft[left][in.kind] != doOther:
		return f.absorb(fusedLeft[left][in.kind], a, in.b)
	}
	return in
}

// absorb returns the instruction of the value inner, extended by one operand to the given kind.
func (f *fuser) absorb(k kind, inner int32, operand register) instruction {
	f.uses[inner] = 0
	in := f.code[inner]
	if in.kind <= doChain {
		in.c = operand
	} else {
		in.d = operand
	}
	in.kind = k
	return in
}
