package ivp

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/march"
	"github.com/chebgo/chebgo/internal/reduce"
)

// Solution is the result of a solve, or as much of it as was found before a failure.
type Solution struct {
	// Y holds a function for each component of F, or for each unknown of the equations, on the
	// interval between the first time and End. It is nil if not one step could be taken.
	Y     []*cheb.Fun
	Names []string
	// End is the time reached, and Final the state there, laid out as Y0.
	End   float64
	Final []float64
	// Events lists the events that took place, in the order of the march.
	Events []Crossing
	Stats  Stats
}

// Solve marches to the end of the span or to a terminal event, and returns the solution as
// functions. If the march fails, or ctx ends, it returns an [*Error] with the solution so far. Only
// for invalid input is the Solution nil.
func Solve(ctx context.Context, p Problem, opts *Options) (*Solution, error) {
	s, err := newStepper(p, opts, false)
	if err != nil {
		return nil, err
	}
	c := newCollector(s, p.Names)
	for more := true; more; {
		if more = s.Next(ctx); more {
			c.add(s.piece)
		}
		c.solution.Events = append(c.solution.Events, s.Events()...)
	}
	return c.finish()
}

// collector gathers a Stepper's pieces into a Solution.
type collector struct {
	*Stepper
	solution  *Solution
	outputs   []reduce.Output
	tracks    []track
	joiner    joiner
	algebraic *algebraic
	segments  int // the count of restarts at the last piece
}

func newCollector(s *Stepper, names []string) *collector {
	c := &collector{Stepper: s, solution: new(Solution), joiner: joiner{rule: s.options.Rule}}
	if s.run != nil {
		c.outputs = s.outputs()
	} else {
		c.outputs = make([]reduce.Output, len(s.y))
		for i := range c.outputs {
			if c.outputs[i].Index = i; names != nil {
				c.outputs[i].Name = names[i]
			} else {
				c.outputs[i].Name = "y" + strconv.Itoa(i)
			}
		}
	}
	c.tracks = newTracks(len(c.outputs), s.t, s.span[len(s.span)-1])
	if s.run != nil && s.run.Algebraic > 0 {
		c.algebraic = newAlgebraic(c)
	}
	return c
}

func (c *collector) add(p *march.Piece) {
	if c.segments != c.restarts {
		c.segments = c.restarts
		c.closeSegment()
	}
	if c.algebraic != nil {
		if err := c.algebraic.add(p); err != nil {
			c.t = p.From
			p.At(c.y, p.From)
			c.fail(fault.New(err, "an unknown without a derivative is %v", err))
			return
		}
	}
	stored := len(c.solution.Events) * (len(c.y) + 5)
	for k, out := range c.outputs {
		if i := out.Index; !out.Algebraic {
			c.tracks[k].add(&c.joiner, p.To, p.Coeffs[i], p.Size[i], p.Error[i])
		}
		stored += c.tracks[k].stored()
	}
	if limit := cmp.Or(c.options.MaxLen, defaultMaxLen); stored > limit && !c.done {
		c.fail(fault.New(ErrLimit, "the solution has passed the memory limit of %d numbers", limit))
	}
}

func (c *collector) closeSegment() {
	for k := range c.tracks {
		c.tracks[k].close(&c.joiner)
	}
}

func (c *collector) finish() (*Solution, error) {
	c.closeSegment()
	s := c.solution
	s.End, s.Final, s.Stats = c.T(), slices.Clone(c.y), c.Stats()
	s.Names = make([]string, len(c.outputs))
	for k, out := range c.outputs {
		s.Names[k] = out.Name
	}
	if c.t == c.span[0] {
		return s, c.err
	}
	s.Y = make([]*cheb.Fun, len(c.tracks))
	var b builder
	for k := range c.tracks {
		var err error
		if s.Y[k], err = b.fun(&c.tracks[k], c.sense < 0); err != nil {
			s.Y = nil
			c.fail(fault.New(ErrNotFinite, "the solution overflows: %v", err))
			break
		}
	}
	return s, c.err
}
