package formula

import (
	"context"
	"math"

	"github.com/chebgo/chebgo/internal/fault"
)

const (
	// An error of tol^doubtful, the highest plateau that chopping accepts, is worth a second try.
	// One of tol^wrong is beyond what rounding explains.
	doubtful, wrong = 2.0 / 3, 1.0 / 2
	// roundings is how many ulps of its coordinates an approximation may be off by, where it is steep.
	roundings = 16
)

// An approximation is a result that has still to be checked.
type approximation func(point []float64) float64

// A miss is an error at a point, relative to the function's scale.
type miss struct {
	point []float64
	size  float64
}

// worstMiss compares g with the formula at the witnesses, relative to scale.
func (f *Formula) worstMiss(ctx context.Context, g approximation, scale float64, witnesses [][]float64) (worst miss) {
	var want, nearby [1]float64
	beside := make([]float64, len(f.spans))
	for _, point := range witnesses {
		if ctx.Err() != nil {
			break
		}
		for d, span := range f.spans {
			beside[d] = math.Nextafter(point[d], span[0]/2+span[len(span)-1]/2)
		}
		f.evaluator.Point(want[:], point)
		f.evaluator.Point(nearby[:], beside)
		excess := math.Abs(g(point)-want[0]) - roundings*math.Abs(nearby[0]-want[0])
		// A NaN, as at the removable singularity in the middle of a pulse, testifies to nothing.
		if size := excess / max(scale, math.Abs(want[0])); size > worst.size {
			worst = miss{point, size}
		}
	}
	return worst
}

func (m miss) exceeds(tol, power float64) bool { return m.size > math.Pow(max(tol, 0x1p-52), power) }

func (m miss) isDoubtful(tol float64) bool { return m.exceeds(tol, doubtful) }

// verdict is the error, if any, with which the last try ends.
func (m miss) verdict(tol float64) error {
	if !m.exceeds(tol, wrong) {
		return nil
	}
	return fault.New(fault.ErrUnresolved, "not resolved: the function has a feature near %.9g that falls between the points of the finest grid", m.point)
}
