package lowrank

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chebgo/chebgo/internal/trial"
)

// The zeros of sin(a·x + p) and sin(b·(y + c·x²) + q) are known, and mixing the two functions keeps
// them while it makes the curves cross at any angle.
func TestPropertyCommonZeros(t *testing.T) {
	axes := []Axis{{A: -1, B: 1}, {A: -1, B: 1}}
	trial.Run(t, 10, 0.01, func(rng *rand.Rand) (trial.Verdict, string) {
		a, b, mix := logUniform(rng, 1, 20), logUniform(rng, 1, 20), logUniform(rng, 0.02, 2)
		c, p, q := rng.NormFloat64()/2, 3*rng.Float64(), 3*rng.Float64()
		what := fmt.Sprintf("a=%v b=%v c=%v p=%v q=%v mix=%v", a, b, c, p, q, mix)
		blended := func(weight float64) (*Tucker, error) {
			return New(batchOf(func(x Point) float64 {
				return math.Sin(b*(x[1]+c*x[0]*x[0])+q) + weight*math.Exp(x[1])*math.Sin(a*x[0]+p)
			}), axes, Config{})
		}
		f, errF := blended(1)
		g, errG := blended(1 + mix)
		if err := cmp.Or(errF, errG); err != nil {
			return trial.Refused, fmt.Sprint(what, err)
		}
		got, err := f.CommonZeros(g)
		if err != nil {
			return trial.Refused, fmt.Sprint(what, err)
		}
		var want [][2]float64
		for i := -30.0; i <= 30; i++ {
			for j := -30.0; j <= 30; j++ {
				x := (i*math.Pi - p) / a
				if y := (j*math.Pi-q)/b - c*x*x; max(math.Abs(x), math.Abs(y)) <= 1 {
					want = append(want, [2]float64{x, y})
				}
			}
		}
		near := func(u, v [2]float64) bool { return math.Hypot(u[0]-v[0], u[1]-v[1]) < 1e-11 }
		if !slices.EqualFunc(got, want, near) {
			return trial.Wrong, fmt.Sprintf("%s: %d zeros, want %d, or they differ", what, len(got), len(want))
		}
		return trial.Right, ""
	})
}
