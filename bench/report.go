package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A group is the problems that share solvers, targets and a table.
type group struct {
	name, title string
	problems    []problem
	ratios      []ratio
	plotted     bool
}

type problem struct {
	name    string
	prepare func(*lab) (contest, error)
}

// A result is a group, and a row for each of its problems that was run.
type result struct {
	group
	rows []row
}

type row struct {
	name     string
	goal     float64
	outcomes []outcome
}

// A ratio divides the least time among some entrants by another's. Its targets,
// zero when absent, bound the geometric mean and every row.
type ratio struct {
	label             string
	over              []string
	under             string
	mean, least, most float64
}

// in returns the ratio in a row, unless none of the entrants above the line met
// the goal. It is zero if only the one below the line did not.
func (q ratio) in(r row) (value float64, ok bool) {
	over, under := math.Inf(1), 0.0
	for _, o := range r.outcomes {
		switch {
		case o.entrant.name == q.under && o.met:
			under = o.seconds
		case o.entrant.name == q.under:
			under = math.Inf(1)
		case o.met && slices.Contains(q.over, o.entrant.name):
			over = min(over, o.seconds)
		}
	}
	return over / under, over < math.Inf(1) && under > 0
}

func (q ratio) target() string {
	var parts []string
	for _, bound := range []struct {
		format string
		value  float64
	}{{"mean ≥ %v", q.mean}, {"each ≥ %v", q.least}, {"each ≤ %v", q.most}} {
		if bound.value != 0 {
			parts = append(parts, fmt.Sprintf(bound.format, bound.value))
		}
	}
	return strings.Join(parts, ", ")
}

// verdict says whether the values meet the targets.
func (q ratio) verdict(values []float64) string {
	misses := 0
	for _, v := range values {
		if v == 0 || v < q.least || q.most != 0 && v > q.most {
			misses++
		}
	}
	switch {
	case q.target() == "":
		return ""
	case misses > 0:
		return fmt.Sprintf("**missed** in %d of %d", misses, len(values))
	case geometricMean(values) < q.mean:
		return "**missed**"
	}
	return "met"
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}

// summary has a line for each ratio of each group.
func summary(results []result) table {
	t := table{{"work", "ratio of times", "rows", "mean", "range", "target", ""}}
	for _, res := range results {
		for _, q := range res.ratios {
			var values []float64
			for _, r := range res.rows {
				if v, ok := q.in(r); ok {
					values = append(values, v)
				}
			}
			if len(values) == 0 {
				continue
			}
			spread := ""
			if len(values) > 1 {
				spread = formatRatio(slices.Min(values)) + " to " + formatRatio(slices.Max(values))
			}
			t = append(t, []string{
				res.title, q.label, strconv.Itoa(len(values)), formatRatio(geometricMean(values)), spread, q.target(), q.verdict(values),
			})
		}
	}
	return t
}

// table has a line for each problem: times, achieved errors and ratios.
func (res result) table() table {
	head := []string{"problem"}
	for _, o := range res.rows[0].outcomes {
		head = append(head, o.entrant.name)
	}
	for _, q := range res.ratios {
		head = append(head, q.label)
	}
	t := table{head}
	for _, r := range res.rows {
		line := []string{r.name}
		for _, o := range r.outcomes {
			line = append(line, o.String())
		}
		for _, q := range res.ratios {
			cell := ""
			if v, ok := q.in(r); ok {
				cell = formatRatio(v)
			}
			line = append(line, cell)
		}
		t = append(t, line)
	}
	return t
}

func (o outcome) String() string {
	switch {
	case o.met:
		return fmt.Sprintf("%s (%s)", formatSeconds(o.seconds), formatError(o.err))
	case o.failure == "":
		return fmt.Sprintf("only %s", formatError(o.err))
	}
	return "fails"
}

// details adds the setting and tolerance, or the cause of failure.
func (o outcome) details() string {
	text := fmt.Sprintf("%s: %s %s", o.entrant.name, o, o.failure)
	if o.entrant.ladder.step != 0 {
		text += fmt.Sprintf(" at tolerance %.1e", math.Pow(10, -o.digits))
	}
	return text + " " + o.setting.name
}

// A table is a head and then lines. It prints as Markdown with its columns aligned.
type table [][]string

func (t table) String() string {
	widths := make([]int, len(t[0]))
	for _, line := range t {
		for i, cell := range line {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell), len("---"))
		}
	}
	rule := make([]string, len(widths))
	for i, width := range widths {
		rule[i] = strings.Repeat("-", width)
	}
	var text strings.Builder
	for _, line := range slices.Insert(slices.Clone(t), 1, rule) {
		for i, cell := range line {
			fmt.Fprintf(&text, "| %-*s ", widths[i], cell)
		}
		text.WriteString("|\n")
	}
	return text.String()
}

// formatRatio keeps about three digits.
func formatRatio(v float64) string {
	switch {
	case v >= 100 || v == 0:
		return fmt.Sprintf("%.0f", v)
	case v >= 10:
		return fmt.Sprintf("%.1f", v)
	}
	return fmt.Sprintf("%.2f", v)
}

func formatSeconds(s float64) string {
	for _, unit := range []string{"s", "ms", "µs"} {
		if s >= 1 {
			return formatRatio(s) + " " + unit
		}
		s *= 1000
	}
	return formatRatio(s) + " ns"
}

func formatError(e float64) string {
	return strings.NewReplacer("e-0", "e-", "e+00", "").Replace(fmt.Sprintf("%.0e", e))
}

// shortNumber writes 0.05 as such, and 0.0001 as 1e-4.
func shortNumber(v float64) string {
	if v >= 0.01 {
		return fmt.Sprint(v)
	}
	return formatError(v)
}
