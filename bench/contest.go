package main

import (
	"cmp"
	"math"
	"slices"
)

// A contest is one problem, and the solvers that race to the same error on it.
// Each solver brings its fastest few settings that achieve the error. These
// finalists are timed in turn, round after round, and each solver's least time counts.
type contest struct {
	name     string
	goal     float64
	errorOf  func(values []float64) float64
	entrants []entrant
}

type entrant struct {
	name     string
	peer     bool
	settings []setting // the most promising first, which shortens the search
	ladder   ladder
	patience float64 // seconds after which the search abandons a run, if not runLimit
}

type setting struct {
	name string
	run  func(tol float64, b budget) (run, error)
}

// A ladder holds the tolerances 10^-d for d from first to last. The zero ladder
// suits work that has no tolerance.
type ladder struct{ first, last, step float64 }

// A trial is a run whose answer has been judged.
type trial struct {
	setting setting
	digits  float64 // the tolerance is 10^-digits
	seconds float64
	err     float64
	met     bool   // whether err is within the goal
	failure string // empty on success
}

// An outcome is an entrant's best trial.
type outcome struct {
	trial
	entrant entrant
	curve   []trial // work against precision, at the same setting
}

// These are in seconds.
const (
	finalBatch = 10e-3 // enough to take in several garbage collections
	longRun    = 0.2   // a run this long is steady, and needs few rounds
	runLimit   = 3
)

func (c contest) try(s setting, digits float64, b budget) (trial, error) {
	r, err := s.run(math.Pow(10, -digits), b)
	t := trial{setting: s, digits: digits, seconds: r.seconds, failure: r.failure}
	if err != nil || r.failure != "" {
		return t, err
	}
	t.err = c.errorOf(r.values)
	t.met = t.err <= c.goal
	if !(t.err < 1) {
		t.failure = "wrong answer"
	}
	return t, nil
}

// compareTrials puts the trials that meet the goal first, by time, then the others
// by error, and failures last.
func compareTrials(a, b trial) int {
	rank := func(t trial) (int, float64) {
		switch {
		case t.met:
			return 0, t.seconds
		case t.failure == "":
			return 1, t.err
		}
		return 2, t.seconds
	}
	classA, keyA := rank(a)
	classB, keyB := rank(b)
	return cmp.Or(cmp.Compare(classA, classB), cmp.Compare(keyA, keyB))
}

// hold runs the contest. The first round is the one that admits the finalists.
func (c contest) hold(known *records, rounds int) ([]outcome, error) {
	finalists := make([][]trial, len(c.entrants))
	for i, e := range c.entrants {
		var err error
		if finalists[i], err = c.admit(e, known); err != nil {
			return nil, err
		}
	}
	for round := 1; round < rounds; round++ {
		for _, trials := range finalists {
			if err := c.retime(trials, round); err != nil {
				return nil, err
			}
		}
	}
	outcomes := make([]outcome, len(c.entrants))
	for i, e := range c.entrants {
		outcomes[i] = outcome{trial: slices.MinFunc(finalists[i], compareTrials), entrant: e}
	}
	return outcomes, nil
}

// admit times an entrant's finalists once. A peer's come from the records, unless
// these have none, or promise an error that this machine does not achieve.
func (c contest) admit(e entrant, known *records) ([]trial, error) {
	if recorded := known.find(c.name, e); len(recorded) > 0 {
		trials, err := c.tryAll(e, recorded)
		if err != nil || !recorded[0].met || slices.MinFunc(trials, compareTrials).met {
			return trials, err
		}
	}
	found, err := c.search(e)
	if err != nil {
		return nil, err
	}
	if e.peer {
		if err := known.update(c.name, e, found); err != nil {
			return nil, err
		}
	}
	return c.tryAll(e, found)
}

func (c contest) tryAll(e entrant, choices []trial) ([]trial, error) {
	trials := make([]trial, len(choices))
	for i, t := range choices {
		var err error
		if trials[i], err = c.try(t.setting, t.digits, budget{finalBatch, 2 * e.limit()}); err != nil {
			return nil, err
		}
	}
	return trials, nil
}

func (e entrant) limit() float64 { return cmp.Or(e.patience, runLimit) }

// retime gives an entrant's finalists another round. After two, those that are
// well behind drop out, and long runs stop.
func (c contest) retime(finalists []trial, round int) error {
	const wellBehind = 1.2
	leader := slices.MinFunc(finalists, compareTrials).seconds
	for i, t := range finalists {
		if !t.met || round >= 2 && (t.seconds > longRun || t.seconds > wellBehind*leader) {
			continue
		}
		if err := c.improve(&finalists[i], finalBatch); err != nil {
			return err
		}
	}
	return nil
}

// improve times a trial again, and keeps the better result.
func (c contest) improve(t *trial, batch float64) error {
	again, err := c.try(t.setting, t.digits, budget{batch, 2 * runLimit})
	if err == nil && compareTrials(again, *t) < 0 {
		*t = again
	}
	return err
}

// trace measures work against precision at an outcome's setting, a digit of
// tolerance at a time.
func (c contest) trace(o outcome) ([]trial, error) {
	const (
		limit    = 0.3   // seconds: the plots show no slower runs
		repeats  = 2     // further timings of the short runs
		rounding = 1e-14 // no curve goes on below this error
	)
	var curve []trial
	for digits := o.entrant.ladder.first; digits <= o.entrant.ladder.last; digits++ {
		t, err := c.try(o.setting, digits, budget{finalBatch, limit})
		if err != nil {
			return nil, err
		}
		if t.failure == "" {
			curve = append(curve, t)
		}
		// A loose tolerance can be the slower one, so a curve may begin after a run that took too long.
		if t.failure == outOfTime && len(curve) > 0 || t.failure == "" && t.err < rounding {
			break
		}
	}
	for range repeats {
		for i, t := range curve {
			if t.seconds > finalBatch {
				continue
			}
			again, err := c.try(t.setting, t.digits, budget{finalBatch, limit})
			if err != nil {
				return nil, err
			}
			if again.failure == "" {
				curve[i].seconds = min(t.seconds, again.seconds)
			}
		}
	}
	return curve, nil
}
