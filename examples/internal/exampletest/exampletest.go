// Package exampletest runs an example program inside its test.
package exampletest

import (
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// Output is what an example printed.
type Output struct {
	t    *testing.T
	text string
}

// Run calls an example's run function in an empty folder, and checks that it writes the files.
func Run(t *testing.T, run func() error, files ...string) Output {
	t.Helper()
	t.Chdir(t.TempDir())
	capture, err := os.Create("stdout")
	require.NoError(t, err)
	defer capture.Close()
	defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
	os.Stdout = capture

	require.NoError(t, run())
	for _, file := range files {
		require.FileExists(t, file)
	}
	text, err := os.ReadFile(capture.Name())
	require.NoError(t, err)
	return Output{t, string(text)}
}

// Shows checks that the number printed after the first occurrence of label is within tol of want.
func (o Output) Shows(label string, want, tol float64) {
	o.t.Helper()
	match := regexp.MustCompile(regexp.QuoteMeta(label) + `\s*(-?\d+(\.\d+)?(e[-+]\d+)?)`).FindStringSubmatch(o.text)
	require.NotNil(o.t, match, "no number follows %q in:\n%s", label, o.text)
	got, err := strconv.ParseFloat(match[1], 64)
	require.NoError(o.t, err)
	require.InDelta(o.t, want, got, tol, label)
}
