package expr

// fold computes a value for each root from the leaves up. For each node it first asks known,
// and only if that has no answer visits the operands and calls join, once for each distinct
// structure. A missing operand or root counts as the zero T.
//
// Every pass over an expression goes through here, and so takes time in proportion to the distinct
// nodes, though the tree may be exponentially larger, and no call stack, though it may be deep.
func fold[T any](roots []Expr, known func(n *node) (T, bool), join func(n *node, a, b T) T) []T {
	type visit struct {
		n     *node
		ready bool // its operands are on top of values
	}
	var none T
	pending := make([]visit, 0, 32)
	values := make([]T, 0, len(roots)+8)
	done := table[T]{slots: make([]slot[T], 64)} // on the stack, and enough for most equations
	for _, root := range roots {
		pending = append(pending, visit{n: root.n})
		for len(pending) > 0 {
			v := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			switch {
			case v.n == nil:
				values = append(values, none)
			case v.ready:
				top := len(values) - 2
				value := join(v.n, values[top], values[top+1])
				done.set(v.n, value)
				values = append(values[:top], value)
			default:
				value, ok := known(v.n)
				if !ok {
					value, ok = done.get(v.n)
				}
				if ok {
					values = append(values, value)
				} else {
					pending = append(pending, visit{v.n, true}, visit{n: v.n.b}, visit{n: v.n.a})
				}
			}
		}
	}
	return values
}

// rewrite replaces the nodes for which replace has an answer, and rebuilds those above them.
func rewrite(roots []Expr, replace func(n *node) (Expr, bool)) []Expr {
	return fold(roots, replace, rebuild)
}

// nodeSet numbers some expressions, and finds them again by structure.
type nodeSet struct {
	index  table[int]
	leaves uint64 // of all members; every bit if a member has no leaf
}

// newNodeSet skips absent expressions, and keeps the first of equal ones.
func newNodeSet(es []Expr) nodeSet {
	var s nodeSet
	for i := len(es) - 1; i >= 0; i-- {
		if n := es[i].n; n != nil {
			s.index.set(n, i)
			s.leaves |= n.leaves
			if n.leaves == 0 {
				s.leaves = ^uint64(0)
			}
		}
	}
	return s
}

// absentFrom reports whether n surely holds no member.
func (s nodeSet) absentFrom(n *node) bool {
	return n.leaves&s.leaves == 0 && s.leaves != ^uint64(0)
}

// Substitute returns e with every occurrence of from[i] replaced by to[i], all at once, and inside
// integrals too. It matches structure only: replacing u leaves u′ and u(0) as they are.
func Substitute(e Expr, from, to []Expr) Expr {
	if len(from) != len(to) {
		return invalid("Substitute was given %d expressions to replace and %d replacements", len(from), len(to))
	}
	return substituteAll([]Expr{e}, from, to)[0]
}

func substituteAll(es, from, to []Expr) []Expr {
	set := newNodeSet(from)
	return rewrite(es, func(n *node) (Expr, bool) {
		if set.absentFrom(n) {
			return Expr{n}, true
		}
		if i, ok := set.index.get(n); ok {
			replacement, _ := to[i].broken()
			return replacement, true
		}
		return Expr{n}, n.a == nil
	})
}
