package expr

// Divisors returns the distinct parts of es, in the unknowns, at whose zeros es may have a pole: the
// factors of what is divided by or raised to a negative power, and the cosine under a tangent.
func Divisors(es ...Expr) []Expr {
	var pending, found []Expr
	fold(es, func(n *node) (none struct{}, known bool) {
		return none, n.a == nil
	}, func(n *node, none, _ struct{}) struct{} {
		if power, constant := (Expr{n.b}).Constant(); n.op == opPow && constant && power < 0 {
			pending = append(pending, Expr{n.a})
		} else if n.op == opDiv {
			pending = append(pending, Expr{n.b})
		} else if n.op == opTan {
			pending = append(pending, Cos(Expr{n.a}))
		}
		return none
	})
	seen := map[fingerprint]bool{}
	for i := 0; i < len(pending); i++ {
		e := pending[i]
		if !e.has(hasUnknown) || seen[e.n.id] {
			continue
		}
		switch seen[e.n.id] = true; e.n.op {
		case opMul:
			pending = append(pending, Expr{e.n.a}, Expr{e.n.b})
		case opDiv, opPow, opNeg, opAbs, opSqrt, opCbrt:
			pending = append(pending, Expr{e.n.a})
		default:
			found = append(found, e)
		}
	}
	return found
}
