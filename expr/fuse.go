package expr

// fusedLeft[inner][outer] computes outer(inner(…), x), and subtractedFrom[inner] x − inner(…).
// A zero entry, doCall, means that there is no such instruction.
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

// fuser holds the instruction for each value so far. One with no uses left is not to be run.
type fuser struct {
	code []instruction
	uses []int32
}

// fusible returns the kind of instruction for a value that may be absorbed by its user.
func (f *fuser) fusible(value int32) kind {
	if value == noValue || f.uses[value] != 1 {
		return doCall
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
	case (in.kind == doAdd || in.kind == doMul) && fusedLeft[right][in.kind] != doCall:
		return f.absorb(fusedLeft[right][in.kind], b, in.a)
	case in.kind == doSub && subtractedFrom[right] != doCall:
		return f.absorb(subtractedFrom[right], b, in.a)
	case fusedLeft[left][in.kind] != doCall:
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

// remaining returns the instructions that were not absorbed, and spends f.
func (f *fuser) remaining() []instruction {
	code := f.code[:0]
	for value, in := range f.code {
		if f.uses[value] > 0 {
			code = append(code, in)
		}
	}
	return code
}
