package panel

import (
	"math"
	"slices"

	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/internal/basis"
	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/vec"
)

func (e extent) equalCuts(parts int) []float64 {
	cuts := make([]float64, parts-1)
	for k := range cuts {
		cuts[k] = e.a + e.width()*float64(k+1)/float64(parts)
	}
	return slices.DeleteFunc(slices.Compact(cuts), func(x float64) bool { return x <= e.a || x >= e.b })
}

// split appends to mesh the parts of p between the cuts, with the same current functions.
func (s *Solver) split(mesh []*panel, p *panel, cuts ...float64) []*panel {
	whole, history, family, z := p.extent, p.outcome(), p.grid.family, s.scratch.sum
	copy(z, p.z[current])
	e := whole
	for k := range len(cuts) + 1 {
		if e.b = whole.b; k < len(cuts) {
			e.b = cuts[k]
		} else {
			s.unused = append(s.unused, p) // the last part takes over its storage
		}
		child := s.newPanel(e, family)
		if child.history = history; !s.atZero {
			s.restrict(child, whole, z)
		}
		mesh, e.a = append(mesh, child), e.b
	}
	return mesh
}

// restrict copies a parent's functions to a part of it, derivative by derivative, so
// that each keeps its own relative accuracy.
func (s *Solver) restrict(child *panel, p extent, parent []float64) {
	f, w := s.fitter(), &s.scratch
	values := w.values[:len(f.points)]
	ratio := child.width() / p.width()
	centre := (p.local(child.a) + p.local(child.b)) / 2
	for j, m := range s.Orders {
		z, factor := s.part(child.z[current], j), 1.0
		for d := range m + 1 {
			vec.ClenshawAll(values, s.expand(w.series, parent, j, d), f.points, -centre/ratio, ratio)
			if d < m {
				z[d] = factor * vec.Dot(f.mean, values)
			} else {
				dense.MulVecT(w.series, f.analysis, values)
				vec.Scale(z[m:], factor, w.series)
			}
			factor *= ratio
		}
	}
}

// setNodeCount lengthens every panel's series to n nodes, by padding them.
func (s *Solver) setNodeCount(n int) {
	old := make([][]float64, 0, len(s.panels)*len(s.Orders))
	for _, p := range s.panels {
		for j := range s.Orders {
			old = append(old, s.part(p.z[current], j))
		}
	}
	s.resize(n)
	for k, p := range s.panels {
		s.panels[k] = s.newPanel(p.extent, p.grid.family)
		for j := range s.Orders {
			copy(s.part(s.panels[k].z[current], j), old[k*len(s.Orders)+j])
		}
	}
}

// Sampler stores the values of function j at the increasing points xs in dst.
type Sampler func(dst, xs []float64, j int)

// fit interpolates the sampled functions on p, as its series and as vector v.
func (s *Solver) fit(p *panel, v vector, sample Sampler) {
	f, w := s.fitter(), &s.scratch
	xs, values := w.rows[s.X()][:len(f.points)], w.values[:len(f.points)]
	p.place(xs, f.points)
	for j, m := range s.Orders {
		sample(values, xs, j)
		dense.MulVecT(w.series, f.analysis, values)
		series, z := s.part(p.series, j), s.part(p.z[v], j)
		copy(series, w.series)
		p.tail[j], p.top[j] = chop.Heights(series)
		// Differentiation would magnify the rounding noise.
		clear(series[chop.StrictRule.Cutoff(series, 8*eps):])
		derivative := w.series[:len(series)]
		copy(derivative, series)
		for d := range m {
			z[d] = derivative[0]
			basis.Differentiate(derivative)
		}
		copy(z[m:], derivative)
	}
}

// planCoarsening lets the mesh grow by half before the next look for panels to merge.
func (s *Solver) planCoarsening() { s.coarsenAt = 3*len(s.panels)/2 + 4 }

// coarsen merges the neighbours that one panel can stand for: a layer that has moved leaves them behind.
func (s *Solver) coarsen() {
	tol := max(s.meshTol/64, 8*eps)
	mesh := s.panels[:0]
	for _, p := range s.panels {
		for len(mesh) > 0 {
			merged := s.merge(mesh[len(mesh)-1], p, tol)
			if merged == nil {
				break
			}
			p, mesh = merged, mesh[:len(mesh)-1]
		}
		mesh = append(mesh, p)
	}
	s.panels = mesh
	s.planCoarsening()
}

// merge returns one panel that holds the series of two neighbours to tol, or nil.
func (s *Solver) merge(left, right *panel, tol float64) *panel {
	if _, watched := slices.BinarySearch(s.Watch, left.b); watched || left.b == left.to || !s.judge(left, tol) || !s.judge(right, tol) {
		return nil
	}
	p := s.newPanel(extent{left.a, right.b, left.from, left.to}, basis.Gauss)
	s.fit(p, current, func(dst, xs []float64, j int) {
		k, _ := slices.BinarySearch(xs, left.b)
		vec.ClenshawAll(dst[:k], s.part(left.series, j), xs[:k], left.middle(), 2/left.width())
		vec.ClenshawAll(dst[k:], s.part(right.series, j), xs[k:], right.middle(), 2/right.width())
	})
	// The points of the wide panel may all have missed the narrower one.
	narrow := left
	if right.width() < left.width() {
		narrow = right
	}
	if !s.judge(p, tol) || !s.agrees(p, narrow, 8*tol) {
		s.unused = append(s.unused, p)
		return nil
	}
	s.unused = append(s.unused, left, right)
	return p
}

// agrees reports whether the series of p match those of a part of it.
func (s *Solver) agrees(p, part *panel, tol float64) bool {
	for j := range s.Orders {
		for _, t := range [...]float64{-1, -0.3, 0.4, 1} {
			x := part.middle() + t*part.width()/2
			if !(math.Abs(vec.Clenshaw(s.part(p.series, j), p.local(x))-vec.Clenshaw(s.part(part.series, j), t)) <= tol*s.scale[j]) {
				return false
			}
		}
	}
	return true
}
