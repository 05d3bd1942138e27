package lowrank

import (
	"sync"

	"github.com/chebgo/chebgo/internal/dense"
)

// An arena hands out scratch space in stack order. Small functions are built in tens of
// microseconds, of which fresh memory would take the larger part. A nil arena allocates memory that
// lasts.
type arena struct {
	block []float64
	used  int
}

// arenaLimit is the most that the block serves at one time. More is left to the collector, which
// does not need it back in stack order.
const arenaLimit = 1 << 22

var arenas = sync.Pool{New: func() any { return new(arena) }}

func newArena() *arena { return arenas.Get().(*arena) }

func (a *arena) close() {
	a.used = 0
	arenas.Put(a)
}

// floats returns n numbers of undefined value.
func (a *arena) floats(n int) []float64 {
	if a == nil || a.used+n > arenaLimit {
		return make([]float64, n)
	}
	end := a.used + dense.Stride(n)
	if end > len(a.block) {
		// Earlier requests keep the old block alive for as long as they need it.
		a.block = make([]float64, max(end+end/2, 1<<15))
	}
	s := a.block[a.used : a.used+n : end]
	a.used = end
	return s
}

func (a *arena) zeros(n int) []float64 {
	s := a.floats(n)
	clear(s)
	return s
}

func (a *arena) matrix(rows, cols int) dense.Matrix {
	return asMatrix(a.floats(rows*cols), rows, cols)
}

func (a *arena) clone(m dense.Matrix) dense.Matrix {
	c := a.matrix(m.Rows, m.Cols)
	for i := range m.Rows {
		copy(c.Row(i), m.Row(i))
	}
	return c
}

// release frees everything handed out since a.used was mark.
func (a *arena) release(mark int) { a.used = mark }

// lasting is the nil arena. What it hands out is zeroed, and may be kept.
var lasting *arena
