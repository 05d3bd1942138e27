package ivp_test

import (
	"math"
	"testing"

	"github.com/chebgo/chebgo/ivp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func first(_ float64, y []float64) float64 { return y[0] }

func times(crossings []ivp.Crossing, event int) (ts []float64) {
	for _, c := range crossings {
		if c.Event == event {
			ts = append(ts, c.T)
		}
	}
	return ts
}

func TestRecordedEventsKeepTheirDirections(t *testing.T) {
	for _, method := range methods {
		for _, sense := range []float64{1, -1} {
			p := oscillator(0, sense*10)
			p.Events = []ivp.Event{{G: first}, {G: first, Direction: ivp.Rising}, {G: first, Direction: ivp.Falling}}
			s := solve(t, p, &ivp.Options{Method: method})
			odd, even := []float64{sense * math.Pi, sense * 3 * math.Pi}, []float64{sense * 2 * math.Pi}
			assert.InDeltaSlice(t, []float64{odd[0], even[0], odd[1]}, times(s.Events, 0), 1e-8)
			if sense < 0 {
				odd, even = even, odd
			}
			assert.InDeltaSlice(t, even, times(s.Events, 1), 1e-8)
			assert.InDeltaSlice(t, odd, times(s.Events, 2), 1e-8)
			require.Len(t, s.Events, 6)
			assert.InDeltaSlice(t, []float64{0, -1}, s.Events[0].Y, 1e-8)
			assert.Zero(t, s.Stats.Restarts)
		}
	}
}

func TestEventsInOneStepAreAllSeen(t *testing.T) {
	for _, method := range methods {
		p := scalar(func(_, _ float64) float64 { return 1 }, 0, 0, 1000)
		p.Events = []ivp.Event{
			{G: func(_ float64, y []float64) float64 { return (y[0] - 700) * (y[0] - 700.001) }},
			{G: func(t float64, _ []float64) float64 { return math.Cos(t) }},
			{G: func(t float64, _ []float64) float64 { return math.Abs(t-333) - 1e-3 }},
			{G: func(t float64, _ []float64) float64 { return math.Copysign(1, t-math.Pi) }},
		}
		s := solve(t, p, &ivp.Options{Method: method})
		require.Len(t, s.Events, 2+318+2+1, method)
		assert.InDeltaSlice(t, []float64{700, 700.001}, times(s.Events, 0), 1e-9)
		assert.InDeltaSlice(t, []float64{332.999, 333.001}, times(s.Events, 2), 1e-9)
		assert.InDeltaSlice(t, []float64{math.Pi}, times(s.Events, 3), 1e-14)
		for k := 1; k < len(s.Events); k++ {
			assert.LessOrEqual(t, s.Events[k-1].T, s.Events[k].T)
		}
	}
}

// ball falls from 1/2 above the floor under unit gravity, and so first lands at t = 1.
func ball(floor, bounce, end float64, direction ivp.Direction) ivp.Problem {
	return ivp.Problem{
		F: func(dy []float64, _ float64, y []float64) { dy[0], dy[1] = y[1], -1 }, Span: []float64{0, end}, Y0: []float64{floor + 0.5, 0},
		Events: []ivp.Event{{
			G: func(_ float64, y []float64) float64 { return y[0] - floor }, Direction: direction,
			Handle: func(_ float64, y []float64) bool { y[1] *= -bounce; return false },
		}},
	}
}

func TestBouncingBall(t *testing.T) {
	for _, method := range methods {
		for _, direction := range []ivp.Direction{ivp.Either, ivp.Falling} {
			s := solve(t, ball(0, 0.5, 2.9, direction), &ivp.Options{Method: method})
			require.Len(t, s.Events, 5)
			assert.InDeltaSlice(t, []float64{1, 2, 2.5, 2.75, 2.875}, times(s.Events, 0), 1e-9)
			assert.InDelta(t, 0.125, s.Y[0].At(1.5), 1e-9)
			assert.InDelta(t, 0.5, s.Y[1].At(1+1e-8)-s.Y[1].At(1-1e-8)-1, 1e-7)

			// The bounces end at t = 3. The ball must not fall through the floor then.
			for _, floor := range []float64{0, 1, 1e4} {
				s, err := ivp.Solve(ctx, ball(floor, 0.5, 5, direction), &ivp.Options{Method: method})
				assert.ErrorIs(t, err, ivp.ErrChatter, "%v, floor %v", method, floor)
				assert.InDelta(t, 3, s.End, 1e-2, "%v, floor %v", method, floor)
			}
		}
	}
}

func TestHandlers(t *testing.T) {
	t.Run("reset to the other side", func(t *testing.T) {
		p := scalar(func(_, y float64) float64 { return y }, 1, 0, 100)
		count := 0
		p.Events = []ivp.Event{
			{G: func(_ float64, y []float64) float64 { return y[0] - 2 }, Handle: func(_ float64, y []float64) bool {
				y[0], count = 1, count+1
				return count == 4
			}},
			{G: func(_ float64, y []float64) float64 { return y[0] - 1.5 }},
		}
		s := solve(t, p, nil)
		assert.InDelta(t, 4*math.Ln2, s.End, 1e-9)
		assert.Len(t, times(s.Events, 1), 4, "a jump over a level is no crossing")
		assert.Equal(t, []float64{1}, s.Final)
	})
	t.Run("thermostat", func(t *testing.T) {
		slope := 1.0
		p := scalar(func(_, _ float64) float64 { return slope }, 0, 0, 10)
		p.Events = []ivp.Event{{
			G:      func(_ float64, y []float64) float64 { return y[0]*y[0] - 1 },
			Handle: func(float64, []float64) bool { slope = -slope; return false },
		}}
		assert.InDeltaSlice(t, []float64{1, 3, 5, 7, 9}, times(solve(t, p, nil).Events, 0), 1e-9)
	})
	t.Run("two at the same time, passing through", func(t *testing.T) {
		p, calls := oscillator(0, 7), 0
		count := func(float64, []float64) bool { calls++; return false }
		p.Events = []ivp.Event{{G: first, Handle: count}, {G: first, Handle: count}}
		assert.Len(t, solve(t, p, nil).Events, 4)
		assert.Equal(t, 4, calls)
	})
	t.Run("with equations", func(t *testing.T) {
		p := parse(t, "t in [0, 9]; u' = sign(u); u(0) = 1; stop when u = -2")
		p.Events = []ivp.Event{{
			G:      func(t float64, _ []float64) float64 { return t - 2 },
			Handle: func(_ float64, y []float64) bool { y[0] = -1; return false },
		}}
		s := solve(t, p, nil)
		assert.InDelta(t, 3, s.End, 1e-10)
		assert.Equal(t, []float64{s.End}, times(s.Events, 1))
	})
}
