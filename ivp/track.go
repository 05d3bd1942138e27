package ivp

import (
	"math"
	"slices"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/internal/dct"
	"github.com/chebgo/chebgo/internal/vec"
)

// track is one function of the solution, as it grows piece by piece.
type track struct {
	coeffs []float64
	// knots[k] ends piece k-1 and starts piece k.
	knots []knot
	// open is the first piece since the last restart: no piece is joined across one.
	open int
	last float64 // the end of the span
}

type knot struct {
	t   float64
	end int     // in coeffs, of the piece that ends here
	tol float64 // the absolute level at which that piece was chopped
}

const (
	// chopShare is the part of a piece's tolerance that a dropped coefficient may have.
	chopShare = 1. / 16
	// Neighbours whose lengths add up to shortPair or less are joined at once if they can be. This
	// keeps the output small where steps are short for a reason other than this function.
	// The first fewPieces of a segment are not worth the time.
	shortPair, fewPieces = 20, 16
	// A whole segment is joined if its lengths add up to joinable or less, moderateLen points
	// resolve it, and no more pieces are narrower than thinnest times it than a start accounts for.
	joinable, moderateLen    = 640, 129
	thinnest, startingPieces = 1. / 100, 5
	// joinLoss is how much coarser than its finest piece a joined function may be. One that spans
	// more orders of magnitude stays in pieces, which keep the digits of its small values.
	joinLoss = 0x1p12
	// joinMisfit is how many times the chopping level a joined series may differ from its pieces.
	joinMisfit = 16
)

func newTracks(count int, start, last float64) []track {
	const pieces, coeffs = 8, 128 // room for a short solve
	tracks, knots, store := make([]track, count), make([]knot, count*pieces), make([]float64, count*coeffs)
	for k := range tracks {
		knots[k*pieces].t = start
		tracks[k] = track{last: last, knots: knots[k*pieces:][:1:pieces], coeffs: store[k*coeffs:][:0:coeffs]}
	}
	return tracks
}

func (r *track) pieces() int           { return len(r.knots) - 1 }
func (r *track) piece(k int) []float64 { return r.coeffs[r.knots[k].end:r.knots[k+1].end] }
func (r *track) stored() int           { return len(r.coeffs) + 3*len(r.knots) }

// add chops a series, whose largest coefficient is size, and appends it as a piece that ends at t.
func (r *track) add(j *joiner, t float64, coeffs []float64, size, tolerance float64) {
	tol := chopShare * tolerance
	r.push(t, coeffs, chop.StrictRule.Cutoff(coeffs, tol/max(size, tol)), tol)
	for k := r.pieces() - 2; k >= r.open+fewPieces; k-- {
		a, b, c := r.knots[k], r.knots[k+1], r.knots[k+2]
		// Joining only like with like bounds how often a stretch is rounded anew.
		if c.end-a.end > shortPair || b.t-a.t > 2*(c.t-b.t) || !j.join(r, k, shortLen, chop.StrictRule, min(b.tol, c.tol)) {
			break
		}
	}
}

// push appends the first cutoff coefficients of a series. The rest are folded into the last two of
// those, which keeps the values at the ends: the initial value comes back, and pieces meet.
func (r *track) push(t float64, series []float64, cutoff int, tol float64) {
	if len(r.coeffs)+cutoff > cap(r.coeffs) {
		// Room for the rest of the span at the rate so far, within reason, saves most of the copying.
		rest := min(max(1.1*(r.last-t)/(t-r.knots[0].t), 0.25), 7)
		r.coeffs = slices.Grow(r.coeffs, cutoff+int(rest*float64(len(r.coeffs))))
		r.knots = slices.Grow(r.knots, 1+int(rest*float64(len(r.knots))))
	}
	r.coeffs = append(r.coeffs, series[:cutoff]...)
	var dropped [2]float64 // of the parity of cutoff, and of the other
	for k, c := range series[cutoff:] {
		dropped[k&1] += c
	}
	end := len(r.coeffs)
	if r.coeffs[end-1] += dropped[1]; cutoff > 1 {
		r.coeffs[end-2] += dropped[0]
	} else {
		r.coeffs[end-1] -= dropped[0] // a constant can keep the first value only
	}
	r.knots = append(r.knots, knot{t, end, tol})
}

// close ends a segment, as one piece if a moderate length resolves it.
func (r *track) close(j *joiner) {
	first, knots := r.open, r.knots[r.open:]
	length := len(r.coeffs) - knots[0].end
	if len(knots) > 2 && length <= joinable {
		finest, coarsest, narrow := math.Inf(1), 0.0, 0
		for k, knot := range knots[1:] {
			if knot.t-knots[k].t > thinnest*(knots[len(knots)-1].t-knots[0].t) {
				finest, coarsest = min(finest, knot.tol), max(coarsest, knot.tol)
			} else {
				narrow++
			}
		}
		if coarsest <= joinLoss*finest && narrow <= startingPieces {
			j.join(r, first, moderateLen, j.rule, coarsest)
		}
	}
	r.open = r.pieces()
}

// shortLen is the grid on which short neighbours are joined.
const shortLen = 17

var moderatePoints = func() (x [moderateLen]float64) {
	dct.Points(x[:])
	return x
}()

// joiner holds the scratch space for joining pieces.
type joiner struct {
	rule            chop.Rule
	offsets, series [moderateLen]float64
}

// join replaces the pieces from first on with one, if a grid of n points resolves them to tol.
func (j *joiner) join(r *track, first, n int, rule chop.Rule, tol float64) bool {
	from, to := r.knots[first].t, r.knots[r.pieces()].t
	offsets, series := j.offsets[:n], j.series[:n]
	for i, stride := 0, (moderateLen-1)/(n-1); i < n; i++ {
		offsets[i] = (to - from) / 2 * (1 + moderatePoints[i*stride])
	}
	for k, i := first, 0; k < r.pieces(); k++ {
		a, b, start := r.knots[k].t-from, r.knots[k+1].t-from, i
		for i < n && (offsets[i] <= b || k == r.pieces()-1) {
			i++
		}
		vec.ClenshawAll(series[start:i], r.piece(k), offsets[start:i], (a+b)/2, 2/(b-a))
	}
	dct.ToCoeffs(series, series)
	// The pieces are rough at the level to which they were chopped, so the whole is chopped above it.
	cutoff := rule.Cutoff(series, 2*tol/max(vec.MaxAbs(series), tol))
	if cutoff == n || !j.fits(r, first, series[:cutoff], tol) {
		return false
	}
	r.coeffs, r.knots = r.coeffs[:r.knots[first].end], r.knots[:first+1]
	r.push(to, series, cutoff, tol)
	return true
}

// fits compares a series with each piece at a point off its middle, since the grid may have passed
// over a narrow one, and at its end, where there may be a corner.
func (j *joiner) fits(r *track, first int, series []float64, tol float64) bool {
	from, to := r.knots[first].t, r.knots[r.pieces()].t
	for k := first; k < r.pieces(); k++ {
		a, b := r.knots[k].t-from, r.knots[k+1].t-from
		for _, x := range [...]float64{0.3, 1} {
			joined := vec.Clenshaw(series, (a+b+x*(b-a))/(to-from)-1)
			if !(math.Abs(joined-vec.Clenshaw(r.piece(k), x)) <= joinMisfit*tol) {
				return false
			}
		}
	}
	return true
}

// builder makes functions of tracks, and reuses its lists from one to the next.
type builder struct {
	breakpoints []float64
	pieces      [][]float64
}

// fun returns the track's function, with time turned round if mirror is set. That spoils the track.
func (b *builder) fun(r *track, mirror bool) (*cheb.Fun, error) {
	b.breakpoints = append(slices.Grow(b.breakpoints[:0], len(r.knots)), r.knots[0].t)
	b.pieces = slices.Grow(b.pieces[:0], len(r.knots))
	for k := range r.pieces() {
		b.breakpoints, b.pieces = append(b.breakpoints, r.knots[k+1].t), append(b.pieces, r.piece(k))
	}
	if mirror {
		slices.Reverse(b.breakpoints)
		slices.Reverse(b.pieces)
		for i, t := range b.breakpoints {
			b.breakpoints[i] = 0 - t
		}
		for _, c := range b.pieces {
			for k := 1; k < len(c); k += 2 {
				c[k] = -c[k]
			}
		}
	}
	return cheb.FromPieces(b.breakpoints, b.pieces)
}
