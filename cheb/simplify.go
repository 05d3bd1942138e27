package cheb

import (
	"cmp"
	"math"
	"slices"

	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/internal/vec"
)

// Simplify returns f with each series chopped at the scale of the whole function. Of the options
// it reads Tol, Rule and Scale. A series is never lengthened, and the breakpoints stay.
func (f *Fun) Simplify(opts *Options) (*Fun, error) {
	if err := cmp.Or(check(f), opts.check()); err != nil {
		return nil, err
	}
	o := opts.filled()
	scale := max(o.Scale, f.smoothSize())
	return checked(f.mapPieces(func(p piece) piece {
		if p.singular() {
			return p.chopped(o.Rule, o.Tol, 0)
		}
		return p.chopped(o.Rule, o.Tol, scale)
	}).pieces)
}

// chopped drops the tail that the rule finds negligible beside scale, and counts it as noise.
func (p piece) chopped(rule chop.Rule, tol, scale float64) piece {
	cutoff := len(p.Truncated(p.cutoff(rule, tol, scale)).C)
	dropped := 0.0
	for _, c := range p.C[cutoff:] {
		dropped = math.Hypot(dropped, c)
	}
	p.noise = max(p.noise, min(dropped, noiseLimit*max(scale, p.Size())))
	p.C = slices.Clone(p.C[:cutoff])
	return p
}

// simplified is chopped for the results of arithmetic. A plateau in them that stands well above
// the noise is a small term that an operand really had, so it is kept.
func (p piece) simplified(tol, scale float64) piece {
	significant := p.Trimmed(max(p.zeroLevel(), tol*scale))
	p.C = slices.Clone(p.Truncated(max(len(significant.C), p.cutoff(chop.StandardRule, tol, scale))).C)
	return p
}

// cutoff asks the rule about a series that may already end where it should. As in section 7 of
// Aurentz and Trefethen, it is first prolonged by a quarter, with a plateau at the level of rounding.
func (p *piece) cutoff(rule chop.Rule, tol, scale float64) int {
	const (
		leastLen = 17
		plateau  = eps / 8 // the height, beside the largest coefficient, that a transform leaves
	)
	n, size := len(p.C), p.Size()
	if size == 0 {
		return 1
	}
	tol = chop.Rescale(tol, scale, size)
	if rule == chop.LooseRule {
		if cutoff := rule.Cutoff(p.Spectrum(), tol); cutoff < n {
			return cutoff
		}
	}
	spectrum := make([]float64, max(leastLen, n+n/4+8))
	copy(spectrum, p.Spectrum())
	floor := min(plateau, tol/8) * vec.MaxAbs(spectrum)
	for k := n; k < len(spectrum); k++ {
		spectrum[k] = floor
	}
	return min(n, rule.Cutoff(spectrum, tol))
}
