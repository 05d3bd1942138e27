package march

import (
	"math"

	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/internal/dct"
	"github.com/chebgo/chebgo/internal/lanes"
	"github.com/chebgo/chebgo/internal/vec"
)

const (
	// The number of steps in a piece starts from firstWindow and stays below maxWindow.
	firstWindow, maxWindow = 56, 72
	// trailBlocks bounds the trail's memory, at 15 MB, by shortening the window of a large system.
	trailBlocks = 1 << 15
	// crowd is how many steps may lie between two sample points before some are checked as well.
	crowd = 6
	// tailShare is the part of the tolerance that a piece's tail may take. The dense output has
	// kinks of about the steps' errors, and a smaller share would try to resolve those.
	tailShare = 0.125
	// checkShare is the same for the misfit at a checked step.
	checkShare = 4
)

// converter turns the steps on a trail into pieces. It samples their dense output at Chebyshev
// points and asks chop whether that resolves them; if not, it takes fewer steps.
type converter struct {
	*state
	trail         *trail
	piece         *Piece
	wanted        []int
	window, limit int
	weights       lanes.Weights
	checks        []*record
}

func newConverter(s *state, t *trail, p *Piece, wanted []int) converter {
	limit := max(4, min(maxWindow, trailBlocks/t.blocks))
	return converter{state: s, trail: t, piece: p, wanted: wanted, window: min(firstWindow, limit), limit: limit}
}

// convert makes a piece of the oldest pending steps. blur is the error that they owe to noise.
func (c *converter) convert(blur []float64) {
	count := min(c.trail.pending, c.window)
	for {
		steps := c.trail.records[:count+1]
		c.sample(steps)
		excess := c.transform(blur)
		// A single step is a polynomial of low degree, so its piece is exact.
		if count == 1 || excess < 0 && c.fitsChecks() {
			if count == c.window || excess > -4 {
				// The tail grows by about a bit for every 3.5% of width.
				c.window = int(clamp(float64(count)*exp2(clamp(-0.05*(excess+4), -0.3, 0.4))+1, 2, float64(c.limit)))
			}
			break
		}
		count = max(1, int(float64(count)*exp2(-clamp(0.05*(excess+4), 0.4, 1.2))))
	}
	c.trail.records[count].load(c.piece.Y)
	c.trail.drop(count)
}

func (c *converter) sample(steps []*record) {
	p, y := c.piece, c.work[0]
	p.From, p.To = steps[0].t, steps[len(steps)-1].t
	half := (p.To - p.From) / 2
	// Steps are shortest at a corner, which can leave a small tail by chance.
	shortest := steps[1]
	for _, r := range steps[2:] {
		if r.h < shortest.h {
			shortest = r
		}
	}
	if c.checks = c.checks[:0]; shortest.h*float64(len(steps)) < half {
		c.checks = append(c.checks, shortest)
	}
	k := 1
	for j, x := range &Points {
		// Offsets from the start keep their digits however far from zero t is.
		offset, before := half*(1+x), k
		for k < len(steps)-1 && steps[k].t-p.From < offset {
			k++
		}
		for before += crowd; before < k; before += crowd {
			c.checks = append(c.checks, steps[before])
		}
		steps[k].sample(y, offset-(steps[k].t-p.From), &c.weights)
		for _, i := range c.wanted {
			p.store[i][j] = y[i]
		}
	}
}

// transform turns the samples into coefficients. It returns log2 of the worst tail over its bound.
func (c *converter) transform(blur []float64) (excess float64) {
	p, worst := c.piece, 0.0
	for _, i := range c.wanted {
		coeffs := p.store[i][:]
		dct.ToCoeffs(coeffs, coeffs)
		tail, top := chop.Heights(coeffs)
		p.Coeffs[i], p.Size[i], p.Error[i] = coeffs, top, c.allowed(i, top)+blur[i]
		worst = larger(worst, tail/p.Error[i])
	}
	return log2(worst / tailShare)
}

// fitsChecks compares the piece with a step that is far shorter than the rest, and with those that
// crowd between its sample points, where a narrow feature could hide.
func (c *converter) fitsChecks() bool {
	p := c.piece
	for _, r := range c.checks {
		x := 2*(r.t-p.From)/(p.To-p.From) - 1
		for _, i := range c.wanted {
			if math.Abs(vec.Clenshaw(p.Coeffs[i], x)-r.at(0, i)) > checkShare*p.Error[i]+PieceLen*eps*p.Size[i] {
				return false
			}
		}
	}
	return true
}
