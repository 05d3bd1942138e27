package panel

import (
	"sync"

	"github.com/chebgo/chebgo/internal/dense"
)

// memory hands out zeroed working space from blocks that later solves use again. A small solve
// otherwise spends a third of its time in the allocator. Only the room is kept, never its contents.
type memory struct {
	blocks [][]float64
	// used counts the blocks in use, and free is what is left of the last of them.
	used int
	free []float64
	// panels are empty but for the room in their small slices, and joints is all room.
	panels []*panel
	joints []joint
}

const (
	// blockLen is the size of a block, in float64s, and keptBlocks how many outlast a solve: 4 MB.
	blockLen, keptBlocks = 1 << 15, 16
	// cacheLine, in float64s, is the alignment that suits the vector kernels.
	cacheLine = 8
)

var memories = sync.Pool{New: func() any { return new(memory) }}

func (m *memory) arena(n int) arena {
	if n > blockLen/4 || n > len(m.free) && m.used == keptBlocks {
		return make(arena, n)
	}
	if n > len(m.free) {
		if m.used == len(m.blocks) {
			m.blocks = append(m.blocks, make([]float64, blockLen))
		}
		m.free = m.blocks[m.used]
		m.used++
	}
	part := m.free[:n:n]
	m.free = m.free[(n+cacheLine-1)/cacheLine*cacheLine:]
	clear(part)
	return part
}

// keptPanels bounds the panels and joints that outlast a solve.
const keptPanels = 256

func (m *memory) panel() *panel {
	last := len(m.panels) - 1
	if last < 0 {
		return new(panel)
	}
	p := m.panels[last]
	m.panels = m.panels[:last]
	return p
}

// Release gives up the solver's working space. The solver must not be used afterwards.
func (s *Solver) Release() {
	m := s.memory
	for _, panels := range [...][]*panel{s.panels, s.unused} {
		for _, p := range panels[:min(len(panels), keptPanels-len(m.panels))] {
			*p = panel{points: p.points, cuts: p.cuts, lu: dense.LU{Pivots: p.lu.Pivots}}
			m.panels = append(m.panels, p)
		}
	}
	if joints := s.chain.joints; joints != nil && cap(joints) <= keptPanels {
		m.joints = joints
	}
	clear(m.joints[:cap(m.joints)])
	m.used, m.free = 0, nil
	memories.Put(m)
	s.memory, s.panels = nil, nil
}

// arena hands out parts of one allocation.
type arena []float64

func (a *arena) take(n int) []float64 {
	part := (*a)[:n:n]
	*a = (*a)[n:]
	return part
}
