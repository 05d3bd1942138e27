package reduce

import (
	"github.com/chebgo/chebgo/internal/feature"
	"github.com/chebgo/chebgo/internal/march"
)

// lookout holds the inputs along a piece: the time, the state and the branches.
type lookout struct {
	*feature.Lookout
	samples   [][march.PieceLen]float64 // the time first
	all, ends [][]float64
}

func newLookout(r *Run) *lookout {
	l := &lookout{Lookout: r.pulses.NewLookout(), samples: make([][march.PieceLen]float64, 1+len(r.Y0))}
	for i := range l.samples {
		l.all, l.ends = append(l.all, l.samples[i][:]), append(l.ends, l.samples[i][:2])
	}
	for j := range r.Branches {
		l.all, l.ends = append(l.all, r.Branches[j:j+1]), append(l.ends, r.Branches[j:j+1])
	}
	return l
}

// HasPulses reports whether HiddenPulse has anything to look for. It then needs whole pieces.
func (r *Run) HasPulses() bool { return r.lookout != nil }

// HiddenPulse returns the ends of a pulse in the unknowns that a piece, which starts from the given
// state, may have stepped over. Its times are the march's.
func (r *Run) HiddenPulse(p *march.Piece, start []float64) (from, to float64, found bool) {
	l := r.lookout
	l.ends[0][0], l.ends[0][1] = r.sense*p.From, r.sense*p.To
	for i, y := range start {
		l.ends[1+i][0], l.ends[1+i][1] = y, p.Y[i]
	}
	if !l.Suspects(l.ends) {
		return 0, 0, false
	}
	p.Sample(l.samples[1:], &l.samples[0], p.From, p.To)
	for j := range l.samples[0] {
		l.samples[0][j] *= r.sense
	}
	lo, hi, found := l.Hidden(l.all)
	half := (p.To - p.From) / 2
	return p.From + half*(1+lo), p.From + half*(1+hi), found
}
