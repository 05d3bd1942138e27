package safefile

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func requireFolder(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	got := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		require.NoError(t, err)
		got[entry.Name()] = string(data)
	}
	require.Equal(t, want, got)
}

func TestWriteCreatesAndReplaces(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "result")
	require.NoError(t, Check(path))
	requireFolder(t, dir, map[string]string{})

	require.NoError(t, Write(path, []byte("the first")))
	require.NoError(t, Check(path))
	requireFolder(t, dir, map[string]string{"result": "the first"})

	require.NoError(t, Write(path, []byte("second")))
	requireFolder(t, dir, map[string]string{"result": "second"})
}

func TestBadPathsAreNamed(t *testing.T) {
	dir := t.TempDir()
	missing := filepath.Join(dir, "missing", "result")
	require.ErrorIs(t, Write(missing, nil), fs.ErrNotExist)
	for _, path := range []string{missing, dir, ""} {
		require.ErrorContains(t, Check(path), "cannot write "+path+": ")
		require.ErrorContains(t, Write(path, []byte("data")), "cannot write "+path+": ")
	}
	requireFolder(t, dir, map[string]string{})
}
