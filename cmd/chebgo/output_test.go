package main

import (
	"encoding/csv"
	"errors"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func readCSV(t *testing.T, text string) [][]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	require.NoError(t, err)
	return records
}

func TestSummaries(t *testing.T) {
	for pattern, args := range map[string][]string{
		`(?s)^Boundary-value problem on x in \[0, 1\]\n.*error estimate.* 0\.25 +0\.70710678118`: {"solve", sineProblem},
		`(?s)^Initial-value problem on t in \[0, 2\], with k = 2\n.*steps.* 0\.5 +0\.367879441`:  {"solve", decayProblem, "--set", "k=2"},
		`(?s)^Eigenvalue problem.*eigenvalue 3 +(9|8\.99999)`:                                    {"eigs", stringProblem, "--count", "3"},
		`(?s)max +1 +at x = 1\.5707963.*32 roots.*3\.14159265359\n.*lists all`:                   {"approx", "x in [0, 100]; f = sin(x)*(1 - (x - pi/2)^2/1e5)"},
	} {
		text := succeed(t, args...)
		require.Regexp(t, pattern, text)
		require.Less(t, strings.Count(text, "\n"), 20)
	}
}

func TestCSVHoldsTheBitsOfJSON(t *testing.T) {
	const problem = "t in [0, 1]; θ' = ω; ω' = -θ; θ(0) = 0; ω(0) = 1"
	records := readCSV(t, succeed(t, "solve", problem, "--format", "csv"))
	require.Equal(t, []string{"t", "θ", "ω"}, records[0])
	require.Len(t, records, 102)
	require.Equal(t, "0.3", records[31][0])
	for i, want := range succeedJSON(t, "solve", problem, "--samples", "101").Values["ω"] {
		got, err := strconv.ParseFloat(records[i+1][2], 64)
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
}

func TestCSVOfEigenvalues(t *testing.T) {
	records := readCSV(t, succeed(t, "eigs", stringProblem, "--count", "2", "--format", "csv"))
	require.Len(t, records, 3)
	require.Equal(t, []string{"re", "im"}, records[0])
	second, err := strconv.ParseFloat(records[2][0], 64)
	require.NoError(t, err)
	require.InDelta(t, 4, second, 1e-10)
}

func TestNamesStayText(t *testing.T) {
	const name = `=SUM(1,2)<script>&`
	saved := strings.Replace(contents(t, "testdata/v1-solve.json"), `"name":"u"`, `"name":"`+name+`"`, 1)
	picture := filepath.Join(t.TempDir(), "u.svg")
	records := readCSV(t, succeed(t, "eval", writeTemp(t, "u.json", saved), "--format", "csv", "--plot", picture))
	require.Equal(t, []string{"x", "'" + name}, records[0])
	require.Contains(t, contents(t, picture), ">=SUM(1,2)&lt;script&gt;&amp;</text>")
}

func TestEverySubcommandPlots(t *testing.T) {
	for label, args := range map[string][]string{
		">y</text>":       {"solve", decayProblem},
		">u_2 (4)</text>": {"eigs", stringProblem, "--count", "2"},
		">s</text>":       {"approx", "s in [0, 1]; t in [0, 1]; f = s*t"},
		">z = 1.5</text>": {"approx", "x in [0, 1]; y in [0, 1]; z in [1, 2]; f = x*y*z"},
	} {
		picture := filepath.Join(t.TempDir(), "picture.svg")
		succeed(t, append(args, "--plot", picture)...)
		require.True(t, strings.Contains(contents(t, picture), label), label)
	}
}

func TestFailureWritesNothing(t *testing.T) {
	kept := writeTemp(t, "kept.json", "precious")
	got := invoke("solve", blowUpProblem, "--save", kept)
	require.Equal(t, exitFailed, got.status)
	require.Empty(t, got.stdout)
	require.NotEmpty(t, got.stderr)
	require.Equal(t, "precious", contents(t, kept))

	report := decode(t, invoke("solve", blowUpProblem, "--format", "json", "--at", "0.5").stdout)
	require.Equal(t, printed{Exit: exitFailed, Error: strings.TrimSpace(strings.TrimPrefix(got.stderr, "chebgo: "))}, report)
}

func TestPartialResultIsMarked(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "partial.json")
	for _, args := range [][]string{{"solve", blowUpProblem, "--partial", "--save", saved}, {"eval", saved}} {
		got := invoke(append(args, "--at", "0.5,1.5", "--format", "json")...)
		require.Equal(t, exitFailed, got.status)
		require.Contains(t, got.stdout, ",null]")
		report := decode(t, got.stdout)
		require.NotEmpty(t, report.Error)
		require.InDelta(t, 2, report.Values["u"][0], 1e-9)
		require.InDelta(t, 1, report.End, 1e-3)
		require.Contains(t, invoke(args...).stdout, "PARTIAL RESULT")
	}
}

func TestWarningIsHeard(t *testing.T) {
	require.Empty(t, searchWarning(0, 1, nil))
	warning := searchWarning(0, 1, errors.New("too many peaks"))
	saved := strings.Replace(contents(t, "testdata/v1-approx2.json"), `"kind"`, `"warning":"`+warning+`","kind"`, 1)
	got := invokeWith(t.Context(), saved, "eval", "-", "--format", "json")
	require.Equal(t, exitSolved, got.status)
	require.Regexp(t, "^chebgo: warning: too many peaks\n$", got.stderr)
	require.Contains(t, got.stdout, warning)
}

func TestNumbersThatAreNotFinite(t *testing.T) {
	var out strings.Builder
	values := object[[]number]{{"z", []number{number(math.Inf(1))}}, {"a", []number{1, number(math.NaN())}}}
	require.NoError(t, printJSON(&out, report{Values: values}))
	require.Equal(t, `{"values":{"z":[null],"a":[1,null]}}`+"\n", out.String())
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestLostOutputIsAnError(t *testing.T) {
	for _, flag := range []string{"--format=text", "--format=csv", "--format=json", "--sweep=k=linspace(1,2,1000)"} {
		var stderr strings.Builder
		require.Equal(t, exitInvalid, run(t.Context(), []string{"solve", decayProblem, flag}, console{out: fullDisk{}, err: &stderr}), flag)
		require.Contains(t, stderr.String(), "no space left")
	}
}
