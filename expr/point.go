package expr

import "math"

// Point evaluates the program at one point: out[i] becomes output i where input j is in[j]. The
// two may overlap. It does not allocate, and panics if a length is wrong.
func (v *Evaluator) Point(out, in []float64) {
	p := &v.program.point
	if len(out) != len(p.outputs) || len(in) != p.inputs {
		panic("expr: Point was given the wrong number of outputs or inputs")
	}
	copy(v.frame, in)
	f := frameOf(v.frame)
	for i := range p.code {
		in := &p.code[i]
		a, b := *f.at(in.a), *f.at(in.b)
		var x float64
		switch in.kind {
		case doAdd:
			x = a + b
		case doSub:
			x = a - b
		case doMul:
			x = a * b
		case doDiv:
			x = a / b
		case doNeg:
			x = -a
		case doSqrt:
			x = math.Sqrt(a)
		case doChain:
			x = chainProduct(a, b)
		case doAddAdd:
			x = a + b + *f.at(in.c)
		case doAddSub:
			x = a + b - *f.at(in.c)
		case doAddMul:
			x = (a + b) * *f.at(in.c)
		case doSubAdd:
			x = a - b + *f.at(in.c)
		case doSubSub:
			x = a - b - *f.at(in.c)
		case doSubMul:
			x = (a - b) * *f.at(in.c)
		case doSubDiv:
			x = (a - b) / *f.at(in.c)
		case doMulAdd:
			x = float64(a*b) + *f.at(in.c)
		case doMulSub:
			x = float64(a*b) - *f.at(in.c)
		case doMulFrom:
			x = *f.at(in.c) - float64(a*b)
		case doMulMul:
			x = a * b * *f.at(in.c)
		case doMulDiv:
			x = a * b / *f.at(in.c)
		case doMulNeg:
			x = -(a * b)
		case doDivAdd:
			x = a/b + *f.at(in.c)
		case doDivSub:
			x = a/b - *f.at(in.c)
		case doDivFrom:
			x = *f.at(in.c) - a/b
		case doDivNeg:
			x = -(a / b)
		case doSqrtMul:
			x = math.Sqrt(a) * *f.at(in.c)
		case doSubMulAdd:
			x = float64((a-b)**f.at(in.c)) + *f.at(in.d)
		case doSubMulSub:
			x = float64((a-b)**f.at(in.c)) - *f.at(in.d)
		case doSubMulDiv:
			x = (a - b) * *f.at(in.c) / *f.at(in.d)
		case doSubDivAdd:
			x = (a-b) / *f.at(in.c) + *f.at(in.d)
		case doMulDivAdd:
			x = a*b / *f.at(in.c) + *f.at(in.d)
		case doMulDivFrom:
			x = *f.at(in.d) - a*b / *f.at(in.c)
		case doMulMulAdd:
			x = float64(a*b**f.at(in.c)) + *f.at(in.d)
		case doMulMulFrom:
			x = *f.at(in.d) - float64(a*b**f.at(in.c))
		case doDot:
			x = float64(a*b) + float64(*f.at(in.c)**f.at(in.d))
		case doCross:
			x = float64(a*b) - float64(*f.at(in.c)**f.at(in.d))
		default:
			x = p.others[in.d].apply(a, b)
		}
		*f.at(in.dst) = x
	}
	for i, r := range p.outputs {
		out[i] = *f.at(r)
	}
}

func (s *step) apply(a, b float64) float64 {
	switch {
	case s.op == opCall:
		return s.callee.at(a)
	case s.op.isBinary():
		return applyBinary(s.op, a, b)
	}
	return elementary[s.op].apply(a)
}
