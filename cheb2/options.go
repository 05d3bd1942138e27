package cheb2

import (
	"fmt"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/lowrank"
)

// Options steers a construction. Nil and zero fields mean the defaults.
type Options struct {
	// Tol is the accuracy wanted, relative to the function's largest value. The default is as much
	// as the rounding errors in the samples allow.
	Tol float64
	// Rule decides where series end, and which plateaus in them and in the pivots count as noise.
	Rule chop.Rule
	// MaxLen limits the points on a line, from 17 to the default of 65,537.
	MaxLen int
	// MaxRank limits the rank: 1,024 by default, and at most 2,048.
	MaxRank int
	// Probes is the number of points along each side of the first grid, from 17 to 2,049. A feature
	// that changes none of those samples cannot be found. The default, 51, shows exp(-k·r²) anywhere
	// on [-1, 1]² up to k = 25,000; doubling it shows bumps half as wide.
	Probes int
	// Periodic selects Fourier series for x, for y, or for both.
	Periodic [2]bool
	// Parallel lets all cores call the function at once. The result is the same to the bit.
	Parallel bool
}

func (o *Options) config() lowrank.Config {
	if o == nil {
		return lowrank.Config{}
	}
	return lowrank.Config{Tol: o.Tol, Rule: o.Rule, MaxLen: o.MaxLen, MaxRank: o.MaxRank, Probes: o.Probes, Parallel: o.Parallel}
}

func (o *Options) axes(a, b, c, d float64) []lowrank.Axis {
	return []lowrank.Axis{{A: a, B: b, Periodic: o != nil && o.Periodic[0]}, {A: c, B: d, Periodic: o != nil && o.Periodic[1]}}
}

// The kinds of failure, for errors.Is. They are the same values in every package of chebgo.
var (
	// ErrInvalid marks arguments that are wrong in themselves.
	ErrInvalid = fault.ErrInvalid
	// ErrUnresolved marks a function that did not reach its tolerance within the limits.
	ErrUnresolved = fault.ErrUnresolved
	// ErrNotFinite marks a NaN or an infinity.
	ErrNotFinite = fault.ErrNotFinite
	// ErrNotPeriodic marks a function whose ends differ in a periodic variable. Such an error
	// matches ErrUnresolved as well.
	ErrNotPeriodic = cheb.ErrNotPeriodic
)

// ErrNotIsolated marks common zeros that form a curve or an area. It matches ErrUnresolved as well.
var ErrNotIsolated = lowrank.ErrNotIsolated

// UnresolvedError comes with the best approximation found. Its Cause names the limit that was
// reached, and its Estimate is that approximation's relative error.
type UnresolvedError = lowrank.UnresolvedError

// NotFiniteError holds the Point, x and then y, at which a function had a Value that is NaN or infinite.
type NotFiniteError = lowrank.NotFiniteError

func named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cheb2: %w", err)
}
