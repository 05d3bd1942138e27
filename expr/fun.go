package expr

import (
	"math"
	"sync"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/internal/vec"
)

// Fun returns f(arg), which is NaN outside f's interval. Its derivatives are those of the series,
// and its breakpoints are switches.
func Fun(f *cheb.Fun, arg Expr) Expr {
	if f == nil || f.NumPieces() == 0 {
		return invalid("Fun was given a nil or empty function")
	}
	return funCallee("fun", fingerprintOf(f), f).of(arg)
}

func funCallee(name string, id fingerprint, f *cheb.Fun) *callee {
	ends := f.Breakpoints()
	return &callee{
		name: name, id: id, at: f.At, atAll: f.AtAll, breakpoints: ends[1 : len(ends)-1],
		derivative: sync.OnceValue(func() *callee { return funCallee(name+"'", fingerprintOf(id), f.Derivative()) }),
		jumps:      sync.OnceValue(func() bool { return hasJump(f) }),
	}
}

// visibleJump is the least gap between two pieces, relative to the function's size, that counts as
// a jump. The pieces of a computed solution, and of its derivatives, meet only to its accuracy.
const visibleJump = 1e-6

func hasJump(f *cheb.Fun) bool {
	ends, size := f.Breakpoints(), vec.MaxAbs(f.Coeffs())
	for i, x := range ends[1 : len(ends)-1] {
		if !(math.Abs(f.Piece(i).At(x)-f.At(x)) <= visibleJump*size) {
			return true
		}
	}
	return false
}
