package main

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestWaysToGiveAProblem(t *testing.T) {
	const start = "x in [-1, 1]\nu(-1) = 0\nu(1) = 0\n"
	const whole = start + "-u'' = 2\n"
	for name, tc := range map[string]struct {
		stdin string
		args  []string
	}{
		"file":                  {args: []string{writeTemp(t, "p.txt", whole), "--at=-1,0"}},
		"file named like text":  {args: []string{writeTemp(t, "eps=1.txt", whole), "--at=-1,0"}},
		"UTF-16 file":           {args: []string{writeTemp(t, "p.txt", asUTF16(whole)), "--at=-1,0"}},
		"standard input":        {whole, []string{"-", "--at", "-1,0"}},
		"file and statement":    {args: []string{writeTemp(t, "p.txt", start+"# no line end"), "-u'' = 2", "--at", "-1,0"}},
		"minus first":           {args: []string{"-u''=2", start, "--at", "-1", "--at", "0"}},
		"flags first":           {args: []string{"--at", "-1,0", "--partial", "-u'' = 2", start}},
		"two minus signs":       {args: []string{"--u'' = -2", start, "--at", "-1,0"}},
		"shaped like a flag":    {args: []string{start, "u'' = v", "-v=2", "--at", "-1,0"}},
		"after the double dash": {args: []string{"--at", "-1,0", "--", "-u'' = 2", start}},
		"constant expressions":  {args: []string{whole, "--at", "cos(pi),min(0,1)"}},
	} {
		t.Run(name, func(t *testing.T) {
			got := invokeWith(t.Context(), tc.stdin, append([]string{"solve", "--format", "json"}, tc.args...)...)
			require.Equal(t, exitSolved, got.status, got.stderr)
			requireClose(t, []float64{0, 1}, decode(t, got.stdout).Values["u"], 1e-13)
		})
	}
}

func TestWrongInput(t *testing.T) {
	dir := t.TempDir()
	file := writeTemp(t, "sine.txt", sineProblem)
	const plane = "x in [0, 1]; y in [0, 1]; f = x*y"
	for name, tc := range map[string]struct {
		args []string
		says string
	}{
		"unknown subcommand":    {[]string{"slove"}, "Did you mean this?\n\tsolve"},
		"unknown flag":          {[]string{"solve", file, "--tolerance=1"}, "unknown flag: --tolerance"},
		"no problem":            {[]string{"solve"}, "no problem given"},
		"missing file":          {[]string{"solve", "sine.text"}, `"sine.text" is neither a file nor a statement`},
		"folder":                {[]string{"solve", dir}, dir},
		"syntax":                {[]string{"solve", "x in [0, 1]", "u'' = 4u"}, "line 2"},
		"too few conditions":    {[]string{"solve", "x in [0, 1]; u'' = 1; u(0) = 0"}, "condition"},
		"eigenvalue to solve":   {[]string{"solve", stringProblem}, "chebgo eigs"},
		"function to solve":     {[]string{"solve", plane}, "chebgo approx"},
		"no eigenvalue":         {[]string{"eigs", sineProblem}, "eigenvalue"},
		"zero count":            {[]string{"eigs", stringProblem, "--count", "0"}, "number of eigenvalues"},
		"point outside":         {[]string{"solve", file, "--at", "1.5"}, "x = 1.5 is outside the interval [0, 1]"},
		"point beyond the end":  {[]string{"solve", decayProblem, "stop when y = 0.5", "--at", "1"}, "ends at t = 0.693147"},
		"point not a number":    {[]string{"solve", file, "--at", "0,NaN"}, `"NaN" is not a finite number`},
		"empty point":           {[]string{"solve", file, "--at", "0,,1"}, `"" is not a finite number`},
		"point of one variable": {[]string{"approx", plane, "--at", "0.1,0.2"}, "write each point as x:y"},
		"points twice over":     {[]string{"solve", file, "--at", "0", "--samples", "3"}, "[at samples]"},
		"one sample":            {[]string{"solve", file, "--samples", "1"}, "at least 2"},
		"too many samples":      {[]string{"approx", plane, "--samples", "100000"}, "more than"},
		"partial derivatives":   {[]string{"approx", plane, "--derivatives", "1"}, "one variable"},
		"split in a plane":      {[]string{"approx", plane, "--split"}, "one variable"},
		"breaks in a plane":     {[]string{"approx", "x in [0, 0.5, 1]; y in [0, 1]; f = x*y"}, "one variable"},
		"four variables":        {[]string{"approx", plane, "z in [0, 1]; w in [0, 1]"}, "the limit is 3"},
		"tolerance":             {[]string{"solve", file, "--tol", "-1e-8"}, "between 0 and 1"},
		"repeat":                {[]string{"solve", file, "--repeat", "0"}, "at least 1"},
		"timeout":               {[]string{"solve", file, "--timeout", "soon"}, "30s"},
		"format":                {[]string{"solve", file, "--format", "xml"}, "text, csv or json"},
		"method of other kind":  {[]string{"solve", file, "--method", "adams"}, "boundary-value problem"},
		"set without value":     {[]string{"solve", decayProblem, "--set", "k"}, "NAME="},
		"set misspelt":          {[]string{"solve", decayProblem, "--set", "kk=2"}, "kk"},
		"plot format":           {[]string{"solve", file, "--plot", filepath.Join(dir, "u.gif")}, ".png, .svg or .pdf"},
		"missing folder":        {[]string{"solve", endlessProblem, "--save", filepath.Join(dir, "no", "u.json")}, "cannot write"},
		"save over the problem": {[]string{"solve", file, "--save", file}, "would replace it"},
		"sweep and save":        {[]string{"solve", decayProblem, "--sweep", "k=1,2", "--save", filepath.Join(dir, "u")}, "--set"},
		"sweep as csv":          {[]string{"solve", decayProblem, "--sweep", "k=1,2", "--format", "csv"}, "JSON line"},
		"sweep with colons":     {[]string{"solve", decayProblem, "--sweep", "k=1:5"}, "linspace(0,1,11)"},
		"sweep through zero":    {[]string{"solve", decayProblem, "--sweep", "k=geomspace(-1,1,3)"}, "positive"},
		"swept twice":           {[]string{"solve", decayProblem, "--sweep", "k=1", "--sweep", "k=2"}, "twice"},
	} {
		t.Run(name, func(t *testing.T) {
			got := invoke(tc.args...)
			require.Equal(t, exitInvalid, got.status, got.stderr)
			require.Contains(t, got.stderr, tc.says)
			require.Empty(t, got.stdout)
		})
	}
	require.Equal(t, sineProblem, contents(t, file))
}

func TestSpacedValuesAreRoundNumbers(t *testing.T) {
	for text, want := range map[string][]float64{
		"a=linspace(0,0.5,6)":      {0, 0.1, 0.2, 0.3, 0.4, 0.5},
		"a=linspace(1, -1, 3)":     {1, 0, -1},
		"a=geomspace(1e-2,1e-8,4)": {1e-2, 1e-4, 1e-6, 1e-8},
	} {
		got, err := parseSeries(text)
		require.NoError(t, err)
		require.Equal(t, []series{{"a", want}}, got)
	}
}

func TestHelpVersionAndCompletion(t *testing.T) {
	require.Contains(t, succeed(t), "stop when")
	require.Contains(t, succeed(t, "solve", "--help"), "Examples:")
	require.Regexp(t, `^chebgo \S+ \(go.*kernels\)\n$`, succeed(t, "--version"))
	require.Contains(t, succeed(t, "completion", "bash"), "__start_chebgo")
	require.Contains(t, invoke("__complete", "solve", "--method", "").stdout, "adams\n")
}
