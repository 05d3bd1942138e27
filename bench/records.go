package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

const recordsFile = "settings.csv"

var recordsHead = []string{"problem", "solver", "setting", "digits of tolerance", "meets the goal"}

// records hold the peers' finalists, because a search of all their settings
// takes far longer than timing them. They hold no times.
type records struct {
	lines  [][]string // as recordsHead says
	search bool       // whether to ignore the lines, and replace them in the file
}

func readRecords(search bool) (*records, error) {
	file, err := os.Open(recordsFile)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.FieldsPerRecord = len(recordsHead)
	lines, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", recordsFile, err)
	}
	return &records{lines[min(1, len(lines)):], search}, nil
}

// find returns the recorded finalists that are still among the entrant's settings.
func (r *records) find(problem string, e entrant) []trial {
	var trials []trial
	for _, line := range r.lines {
		if r.search || line[0] != problem || line[1] != e.name {
			continue
		}
		i := slices.IndexFunc(e.settings, func(s setting) bool { return s.name == line[2] })
		if digits, err := strconv.ParseFloat(line[3], 64); err == nil && i >= 0 {
			trials = append(trials, trial{setting: e.settings[i], digits: digits, met: line[4] == "true"})
		}
	}
	return trials
}

// update saves a search's result, if a search was asked for and there was anything to choose.
func (r *records) update(problem string, e entrant, trials []trial) error {
	if !r.search || e.ladder.step == 0 {
		return nil
	}
	r.lines = slices.DeleteFunc(r.lines, func(line []string) bool { return line[0] == problem && line[1] == e.name })
	for _, t := range trials {
		r.lines = append(r.lines, []string{problem, e.name, t.setting.name, fmt.Sprint(t.digits), fmt.Sprint(t.met)})
	}
	slices.SortStableFunc(r.lines, func(a, b []string) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	var text strings.Builder
	if err := csv.NewWriter(&text).WriteAll(append([][]string{recordsHead}, r.lines...)); err != nil {
		return err
	}
	return os.WriteFile(recordsFile, []byte(text.String()), 0o644)
}
