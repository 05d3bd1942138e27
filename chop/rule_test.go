package chop

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var rules = []Rule{StandardRule, StrictRule, LooseRule}

func TestOddInput(t *testing.T) {
	good := geometric(80, 0.1, 0)
	spoilt := func(k int, v float64) []float64 {
		c := geometric(80, 0.1, 0)
		c[k] = v
		return c
	}
	for _, c := range []struct {
		name   string
		coeffs []float64
		tol    float64
		want   int
	}{
		{"empty", nil, eps, 0},
		{"empty, tolerance 1", nil, 1, 0},
		{"NaN first", spoilt(0, math.NaN()), eps, 80},
		{"NaN last", spoilt(79, math.NaN()), eps, 80},
		{"NaN, tolerance 1", spoilt(5, math.NaN()), 1, 80},
		{"infinity", spoilt(1, math.Inf(-1)), eps, 80},
		{"zero tolerance", good, 0, 80},
		{"negative tolerance", good, -1, 80},
		{"NaN tolerance", good, math.NaN(), 80},
		{"tolerance 1", good[:5], 1, 1},
		{"infinite tolerance", good, math.Inf(1), 1},
		{"too short", make([]float64, 7), eps, 7},
		{"zeros", make([]float64, 17), eps, 1},
		{"subnormal", append([]float64{5e-324, 5e-324}, make([]float64, 20)...), eps, 2},
		{"huge", append([]float64{math.MaxFloat64, 1e300}, make([]float64, 20)...), eps, 2},
	} {
		asComplex := make([]complex128, len(c.coeffs))
		for k, v := range c.coeffs {
			asComplex[k] = complex(0, v)
		}
		for _, rule := range rules {
			assert.Equal(t, c.want, rule.Cutoff(c.coeffs, c.tol), "%v: %s", rule, c.name)
			assert.Equal(t, c.want, rule.CutoffComplex(asComplex, c.tol), "%v, complex: %s", rule, c.name)
			assert.Equal(t, c.want, rule.Explain(c.coeffs, c.tol).Cutoff, "%v, explained: %s", rule, c.name)
		}
	}
	assert.Equal(t, 80, Rule(7).Cutoff(good, eps), "an unknown rule")
}

func TestStrictRule(t *testing.T) {
	assert.Equal(t, 4, StrictRule.Cutoff(geometric(8, 0.1, 0), 5e-4))
	assert.Equal(t, 5, StrictRule.Cutoff(geometric(8, 0.1, 0), 5e-5), "three below the tolerance")
	assert.Equal(t, 8, StrictRule.Cutoff(geometric(8, 0.1, 0), 5e-6), "only two below the tolerance")
	noisy := geometric(50, 0.1, 1e-13)
	assert.Less(t, Standard(noisy, eps), 50)
	assert.Equal(t, 50, StrictRule.Cutoff(noisy, eps), "a plateau above the tolerance")
}

func TestLooseRuleFindsNoiseAtAnyHeight(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for digits := 2.0; digits <= 15; digits++ {
		noise := math.Pow(10, -digits)
		coeffs := series(257, func(k float64) float64 { return math.Pow(10, -k) + noise*rng.NormFloat64() })
		assert.InDelta(t, digits, LooseRule.Cutoff(coeffs, eps), 1, "noise %g", noise)
	}
}

func TestLooseRuleRefusesWhatIsNotNoise(t *testing.T) {
	for _, n := range []int{65, 257, 4097} {
		// The coefficients of interpolants, with their aliasing, flatten out towards the end.
		aliased := func(k float64) float64 { return 1 / math.Sin(max(k, 1)*math.Pi/float64(2*n-2)) }
		for name, term := range map[string]func(float64) float64{
			"jump":        func(k float64) float64 { return math.Sin(1.3*k) * aliased(k) },
			"kink":        func(k float64) float64 { return aliased(k) * aliased(k) },
			"slow decay":  func(k float64) float64 { return math.Pow(1e-6, k/float64(n)) },
			"only noise":  func(k float64) float64 { return math.Cos(k * k) },
			"late ending": func(k float64) float64 { return math.Pow(0.1, k) + 1e-3*math.Erfc(40*(k/float64(n)-0.7)) + 1e-8 },
		} {
			assert.Equal(t, n, LooseRule.Cutoff(series(n, term), eps), "%s, %d coefficients", name, n)
		}
	}
}

func TestTail(t *testing.T) {
	assert.Equal(t, 0.25, Tail([]float64{1, -8, 4, -2, 0, 1}))
	assert.Equal(t, 0x1p-56, Tail(geometric(64, 0.5, 0)))
	assert.Equal(t, 1.0, Tail([]float64{3}))
	assert.Zero(t, Tail(nil))
	assert.Zero(t, Tail(make([]float64, 9)))
	assert.Equal(t, math.Inf(1), Tail([]float64{math.NaN(), 0, 0, 0}))
	assert.Equal(t, math.Inf(1), Tail([]float64{1, 0, 0, math.Inf(-1)}))
}

func TestRescale(t *testing.T) {
	assert.Equal(t, 8*eps, Rescale(eps, -16, 2))
	assert.Equal(t, eps, Rescale(eps, 1, 2), "never lowered")
	assert.Equal(t, eps, Rescale(eps, 0, 0))
	assert.Equal(t, 1.0, Rescale(eps, 1, 0))
	assert.Equal(t, 1.0, Rescale(eps, 1e300, 1e-300))
	assert.Equal(t, 2*eps, Rescale(eps, 1e-323, 5e-324))
	assert.Zero(t, Rescale(0, 1, 0))
	assert.True(t, math.IsNaN(Rescale(eps, math.NaN(), 1)))
	assert.True(t, math.IsNaN(Rescale(math.NaN(), 2, 1)))
}

func TestRuleNames(t *testing.T) {
	for _, rule := range rules {
		text, err := rule.MarshalText()
		require.NoError(t, err)
		back := Rule(-1)
		require.NoError(t, back.UnmarshalText(text))
		assert.Equal(t, rule, back)
	}
	assert.ErrorContains(t, new(Rule).UnmarshalText([]byte("lax")), `unknown rule "lax"`)
	_, err := Rule(3).MarshalText()
	assert.ErrorContains(t, err, "unknown rule 3")
	assert.Equal(t, "Rule(3)", Rule(3).String())
}

func TestNoAllocation(t *testing.T) {
	for _, n := range []int{33, 1025} {
		coeffs, asComplex := geometric(n, 0.1, eps), make([]complex128, n)
		for _, rule := range rules {
			assert.Zero(t, testing.AllocsPerRun(200, func() { rule.Cutoff(coeffs, eps) }), "%v, %d", rule, n)
		}
		assert.Zero(t, testing.AllocsPerRun(200, func() { StrictRule.CutoffComplex(asComplex, eps) }), n)
	}
}
