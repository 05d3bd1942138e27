package chebgo

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReadmeProgramPrintsWhatItSays(t *testing.T) {
	readme, err := os.ReadFile("README.md")
	require.NoError(t, err)
	program := regexp.MustCompile("(?s)```go\n(package main.*?)```").FindSubmatch(readme)
	require.NotNil(t, program)
	promised := regexp.MustCompile(`// prints (.*)`).FindSubmatch(program[1])
	require.NotNil(t, promised)

	path := filepath.Join(t.TempDir(), "main.go")
	require.NoError(t, os.WriteFile(path, program[1], 0o600))
	output, err := exec.Command("go", "run", path).CombinedOutput()
	require.NoError(t, err, "%s", output)
	assert.Equal(t, string(promised[1]), strings.TrimSpace(string(output)))
}

func TestLinksInTheManualLeadToFiles(t *testing.T) {
	pages, err := filepath.Glob("docs/*.md")
	require.NoError(t, err)
	link := regexp.MustCompile(`\]\(([\w./-]+\.\w+)[#)]`)
	for _, page := range append(pages, "README.md", "examples/README.md") {
		text, err := os.ReadFile(page)
		require.NoError(t, err)
		for _, match := range link.FindAllSubmatch(text, -1) {
			assert.FileExists(t, filepath.Join(filepath.Dir(page), string(match[1])), "linked from %s", page)
		}
	}
}
