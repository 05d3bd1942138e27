package main

import (
	"math"
	"slices"
)

const (
	searchBatch   = 1e-3 // seconds: enough to rank settings roughly
	maxContenders = 30
	heats         = 5
	maxFinalists  = 6
	// A run that takes this many times the fastest cannot win, however noisy the clock.
	hopeless = 2.5
)

// search tries every setting of an entrant. It returns the fastest few trials
// that meet the goal or, if none does, the one that came nearest.
func (c contest) search(e entrant) ([]trial, error) {
	var all []trial
	tooSlow := math.Inf(1)
	for _, s := range e.settings {
		trials, err := c.descend(e, s, tooSlow)
		if err != nil {
			return nil, err
		}
		for _, t := range trials {
			if t.met {
				tooSlow = min(tooSlow, hopeless*t.seconds)
			}
		}
		all = append(all, trials...)
	}
	// Single short timings rank too roughly to pick the finalists from many.
	all = shortlist(all, maxContenders)
	for round := 0; round < heats && len(all) > maxFinalists; round++ {
		for i := range all {
			if err := c.improve(&all[i], searchBatch); err != nil {
				return nil, err
			}
		}
	}
	return shortlist(all, maxFinalists), nil
}

// shortlist returns the best trial, and up to n in all of those that might still beat it.
func shortlist(trials []trial, n int) []trial {
	slices.SortStableFunc(trials, compareTrials)
	tooSlow := min(hopeless*trials[0].seconds, longRun)
	kept := 1
	for kept < min(len(trials), n) && trials[kept].met && trials[kept].seconds < tooSlow {
		kept++
	}
	return trials[:kept]
}

// descend tightens the tolerance at one setting until the goal has been met
// twice, since work does not always grow with accuracy, or until there is no hope.
func (c contest) descend(e entrant, s setting, tooSlow float64) ([]trial, error) {
	const (
		far         = 100  // from an error this many times the goal, go down a whole digit
		alarmTick   = 5e-3 // seconds: shorter limits are not kept
		maxFailures = 3
	)
	var trials []trial
	met, failures := 0, 0
	for digits := e.ladder.first; digits <= e.ladder.last && met < 2 && failures < maxFailures; {
		t, err := c.try(s, digits, budget{searchBatch, min(e.limit(), tooSlow+alarmTick)})
		if err != nil {
			return nil, err
		}
		trials = append(trials, t)
		if t.failure == outOfTime || t.seconds > tooSlow || e.ladder.step == 0 {
			break
		}
		step := e.ladder.step
		switch {
		case t.met:
			met++
		case t.err > far*c.goal:
			step = 1
		case t.failure != "":
			failures++
			step = 1
		}
		digits += step
	}
	return trials, nil
}
