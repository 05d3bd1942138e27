package safefile

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "result")
	require.NoError(t, Write(path, []byte("precious")))

	// A limit on the size of files makes the write fail part of the way through, as a full disk does.
	const limit = 1 << 20
	var usual syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: limit, Max: usual.Max}))
	err := Write(path, make([]byte, 2*limit))
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual))

	require.ErrorIs(t, err, syscall.EFBIG)
	requireFolder(t, dir, map[string]string{"result": "precious"})
}

func TestWriteFollowsLinksAndKeepsPermissions(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	require.NoError(t, os.WriteFile(target, []byte("old"), 0o600))
	require.NoError(t, os.Chmod(target, 0o662))
	require.NoError(t, os.Symlink(target, link))

	require.NoError(t, Write(link, []byte("new")))
	requireFolder(t, dir, map[string]string{"target": "new", "link": "new"})
	info, err := os.Stat(target)
	require.NoError(t, err)
	require.Equal(t, fs.FileMode(0o662), info.Mode())
}

func TestWriteLeavesAPipeInPlace(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	require.NoError(t, syscall.Mkfifo(pipe, 0o600))
	require.NoError(t, Check(pipe))
	written := make(chan error)
	go func() { written <- Write(pipe, []byte("through")) }()
	data, err := os.ReadFile(pipe)
	require.NoError(t, err)
	require.NoError(t, <-written)
	require.Equal(t, "through", string(data))
}
