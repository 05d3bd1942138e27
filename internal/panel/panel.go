package panel

import (
	"math"
	"slices"
	"sort"

	"github.com/chebgo/chebgo/internal/basis"
	"github.com/chebgo/chebgo/internal/dense"
)

// extent is a panel's interval [a, b], inside the interval [from, to] between two breakpoints.
type extent struct{ a, b, from, to float64 }

func (e extent) width() float64 { return e.b - e.a }

func (e extent) middle() float64 { return e.a + e.width()/2 }

// local maps x to [-1, 1].
func (e extent) local(x float64) float64 { return ((x - e.a) - (e.b - x)) / e.width() }

// place maps points of [-1, 1] to the panel. The ends, which stand first or among the last two, are
// moved just inside, since a coefficient may jump or be singular there.
func (e extent) place(xs, points []float64) {
	half, last := e.width()/2, len(points)-1
	xs = xs[:len(points)]
	// Each point is measured from the nearer end, whose neighbourhood it then resolves to the last bit.
	for i, t := range points {
		end, sign := e.b, 1.0
		if t < 0 {
			end, sign = e.a, -1
		}
		xs[i] = end + half*(t-sign)
	}
	for _, i := range [...]int{0, last - 1, last} {
		switch points[i] {
		case -1:
			xs[i] += min(half, eps*max(4*math.Abs(e.a), half))
		case 1:
			xs[i] -= min(half, eps*max(4*math.Abs(e.b), half))
		}
	}
}

// panel is one interval of the mesh, with its share of every vector and of the factors.
//
// A vector holds, function after function, the constants of integration and then the coefficients of
// the highest derivative, all with respect to the local variable. An "ends" vector holds the
// continuous values at the left end, those at the right end, and the panel's linear contribution to
// each condition.
type panel struct {
	extent
	grid *grid
	z    [numVectors][]float64
	// series has the Chebyshev coefficients of the corrected functions, top the largest of each,
	// and tail the largest in its tail.
	series, top, tail []float64
	// excess is the tallest tail among them, relative to its function's global scale.
	excess  float64
	history history
	// priority ranks the panel for splitting, and cuts says where it will be split.
	priority float64
	cuts     []float64
	// cutIsEdge says that the one cut is to be a breakpoint.
	cutIsEdge bool
	// points lists the readings that are taken on this panel.
	points []int

	factored, loaded bool
	// stiff says that some mode of the equations decays too fast for the nodes to follow, and fastest
	// is the greatest rate of any, times the width.
	fastest  float64
	stiff    bool
	partials []float64
	lu       dense.LU
	// modes are the free solutions, and then the response to each constant.
	modes, modeEnds []float64
	// source is the ends vector of particular, and shifted that with the constants' responses added.
	particular, source, shifted []float64
}

// history tells how a panel's forebears fared, which shows when splitting has stopped helping.
type history struct {
	parentExcess float64
	// stalls counts the splits in a row that failed to halve the excess, and slow those that gained
	// no more than a singularity allows.
	stalls, slow int
	// layerCuts counts those that were cut for a layer during the present correction.
	layerCuts int
}

func (s *Solver) endsLen() int { return 2*s.TotalOrder + len(s.Conditions) }

func (s *Solver) numModes() int { return s.TotalOrder + s.NumConstants }

// panelLen is the number of float64s that a panel takes.
func (s *Solver) panelLen() int {
	functions := len(s.Orders)
	return functions*s.n*dense.Stride(s.size) + (int(numVectors)+2+s.numModes())*s.size +
		2*functions + len(s.entries)*s.n + (s.numModes()+2)*s.endsLen()
}

// newPanel returns a panel on which the current functions are zero.
func (s *Solver) newPanel(e extent, family basis.Family) *panel {
	var p *panel
	if last := len(s.unused) - 1; last >= 0 {
		p, s.unused = s.unused[last], s.unused[:last]
		clear(p.z[current])
	} else {
		p = s.allocatePanel()
	}
	p.extent, p.grid, p.history, p.points, p.cuts = e, s.grid(family), history{}, p.points[:0], p.cuts[:0]
	p.factored, p.loaded, p.stiff, p.cutIsEdge, p.excess = false, false, false, false, 0
	for k, r := range s.readings.all {
		if r.Source == FromPoint && r.X >= e.a && (r.X < e.b || r.X == e.b && e.b == s.Span[len(s.Span)-1]) {
			p.points = append(p.points, k)
		}
	}
	return p
}

func (s *Solver) allocatePanel() *panel {
	p, numbers := s.memory.panel(), s.memory.arena(s.panelLen())
	rows, stride := len(s.Orders)*s.n, dense.Stride(s.size)
	p.lu = dense.LU{A: dense.Matrix{Rows: rows, Cols: s.size, Stride: stride, Data: numbers.take(rows * stride)}, Pivots: slices.Grow(p.lu.Pivots[:0], rows)[:rows]}
	for v := range p.z {
		p.z[v] = numbers.take(s.size)
	}
	p.series, p.top, p.partials = numbers.take(s.size), numbers.take(len(s.Orders)), numbers.take(len(s.entries)*s.n)
	p.tail = numbers.take(len(s.Orders))
	p.modes, p.modeEnds = numbers.take(s.numModes()*s.size), numbers.take(s.numModes()*s.endsLen())
	p.particular, p.source, p.shifted = numbers.take(s.size), numbers.take(s.endsLen()), numbers.take(s.endsLen())
	return p
}

// setMesh replaces the mesh with one that has the given points, among which are all of the span.
func (s *Solver) setMesh(points []float64) {
	s.unused, s.panels = append(s.unused, s.panels...), s.panels[:0]
	for i := 1; i < len(points); i++ {
		k := sort.SearchFloat64s(s.Span, points[i])
		s.panels = append(s.panels, s.newPanel(extent{points[i-1], points[i], s.Span[k-1], s.Span[k]}, s.neutralFamily()))
	}
	s.atZero = true
	s.planCoarsening()
}

func (s *Solver) neutralFamily() basis.Family {
	if s.Global {
		return basis.Chebyshev
	}
	return basis.Gauss
}
