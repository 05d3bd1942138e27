package panel

import (
	"cmp"
	"errors"
	"runtime"
	"slices"
	"sync"

	"github.com/chebgo/chebgo/internal/basis"
	"github.com/chebgo/chebgo/internal/fault"
)

// prepare factors and loads the panels that need it, and factors the chain if any did.
func (s *Solver) prepare() error {
	if err := s.sampleMesh(); err != nil {
		return err
	}
	fresh := 0
	for _, p := range s.panels {
		if !p.factored {
			fresh++
		}
	}
	work := float64(fresh) * s.eliminationWork()
	s.Factorizations, s.work = s.Factorizations+fresh, s.work+work
	err := s.loadInParallel(min(int(work/workPerCore), fresh))
	if err == nil && fresh > 0 {
		s.factorChain()
	}
	return err
}

// workPerCore is the least work that repays waking a core: about a third of a millisecond.
const workPerCore = 64

// loadInParallel shares loadSampled among up to the given number of cores. No callback runs in it, and
// each panel's arithmetic is its own, so the result has the same bits however it is shared.
func (s *Solver) loadInParallel(cores int) error {
	if cores > 1 {
		cores = min(cores, runtime.GOMAXPROCS(0))
	}
	if cores <= 1 {
		return s.loadSampled(0, 1)
	}
	errs := make([]error, cores)
	var group sync.WaitGroup
	for core := 1; core < cores; core++ {
		helper := *s
		helper.allocateScratch(func(n int) arena { return make(arena, n) })
		group.Go(func() { errs[core] = helper.loadSampled(core, cores) })
	}
	errs[0] = s.loadSampled(0, cores)
	group.Wait()
	if cmp.Or(errs...) != nil {
		// Report the failure that one core would have met first.
		return cmp.Or(s.ctx.Err(), slices.MinFunc(slices.DeleteFunc(errs, func(err error) bool { return err == nil }), byPlace))
	}
	return nil
}

func byPlace(a, b error) int {
	var first, second *Error
	if errors.As(a, &first) && errors.As(b, &second) {
		return cmp.Compare(first.X, second.X)
	}
	return 0
}

// loadSampled factors and loads every stride-th panel that needs it, from the first on.
func (s *Solver) loadSampled(first, stride int) error {
	for k := first; k < len(s.panels); k += stride {
		p := s.panels[k]
		if p.loaded {
			continue
		}
		if !p.factored {
			if err := cmp.Or(s.ctx.Err(), s.eliminate(p)); err != nil {
				return err
			}
		}
		offset := p.z[current]
		if s.atZero {
			offset = nil
		}
		s.load(p, p.particular[:len(s.Orders)*s.n], offset)
		p.loaded = true
	}
	return nil
}

// sampleMesh leaves its residual in each panel that is not loaded, in place of the particular solution,
// and its partials in each that is not factored. Oscillation splits panels before they are factored,
// so the mesh can grow on the way.
func (s *Solver) sampleMesh() (err error) {
	pending := append(s.pending[:0], s.panels...)
	slices.Reverse(pending)
	s.panels = s.panels[:0]
	for len(pending) > 0 && err == nil {
		p := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		var parts int
		parts, err = s.samplePanel(p)
		s.panels = append(s.panels, p)
		switch count := len(s.panels) + len(pending) + parts - 1; {
		case err != nil:
		case count > s.MaxPanels:
			err = failure(fault.ErrUnresolved, p.middle(), unknown,
				"the solution is not resolved: near %g it oscillates too fast for the limit of %d panels", p.middle(), s.MaxPanels)
		default:
			if err = s.afford(count); err == nil && parts > 1 {
				s.panels = s.panels[:len(s.panels)-1]
				below := len(pending)
				pending = s.split(pending, p, p.equalCuts(parts)...)
				slices.Reverse(pending[below:])
			}
		}
	}
	slices.Reverse(pending)
	s.panels, s.pending = append(s.panels, pending...), pending
	return err
}

// samplePanel samples p as far as it needs, and returns the number of parts it should be split into.
func (s *Solver) samplePanel(p *panel) (parts int, err error) {
	var residual []float64
	if parts = 1; !p.factored {
		p.loaded = false
		residual, parts, err = s.linearizeOnBestNodes(p)
	} else if !p.loaded {
		residual = s.residualAt(p, current, &p.grid.nodes)
		err = s.checkFinite(residual, "the equation")
	}
	copy(p.particular, residual)
	return parts, err
}

func (s *Solver) linearizeOnBestNodes(p *panel) (residual []float64, parts int, err error) {
	// A node at an end may meet a singularity, which the symmetric nodes avoid.
	onNodes := func(family basis.Family) {
		p.grid = s.grid(family)
		if residual, err = s.linearize(p); err != nil && family != s.neutralFamily() {
			p.grid = s.grid(basis.Gauss)
			residual, err = s.linearize(p)
		}
	}
	if onNodes(p.grid.family); err != nil {
		return nil, 1, err
	}
	family, parts := s.survey(p)
	if parts > 1 && s.canSplit(p) {
		return nil, parts, nil
	}
	if family != p.grid.family {
		onNodes(family)
	}
	return residual, 1, err
}
