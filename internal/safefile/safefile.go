// Package safefile writes files so that a failure never damages what was there before.
package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
)

// maxTemporaries bounds the search for a free temporary name.
const maxTemporaries = 100

// Write puts data in the file at path. The data goes to a new file in the same folder, which
// replaces the old one only once it is complete. An existing file keeps its permissions, and a
// symbolic link is followed. Devices and pipes, which cannot be replaced, are written directly.
func Write(path string, data []byte) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return describe(path, os.WriteFile(path, data, 0o666))
	}
	target, temp, err := begin(path)
	if err != nil {
		return describe(path, err)
	}
	_, err = temp.Write(data)
	if err == nil {
		err = temp.Sync()
	}
	if closeErr := temp.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(temp.Name(), target)
	}
	if err != nil {
		os.Remove(temp.Name())
	}
	return describe(path, err)
}

// Check reports whether Write could begin, so that a bad path is found before the work is done.
func Check(path string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		if info.IsDir() {
			return describe(path, errors.New("it is a folder"))
		}
		return nil
	}
	_, temp, err := begin(path)
	if err != nil {
		return describe(path, err)
	}
	temp.Close()
	return describe(path, os.Remove(temp.Name()))
}

// begin resolves path and creates the file that will replace it.
func begin(path string) (target string, temp *os.File, err error) {
	if path == "" {
		return "", nil, errors.New("the name is empty")
	}
	target, err = filepath.EvalSymlinks(path)
	if errors.Is(err, fs.ErrNotExist) {
		temp, err = createBeside(path, 0o666)
		return path, temp, err
	}
	if err != nil {
		return "", nil, err
	}
	// Renaming would replace a read-only file too, so ask for the right to write it first.
	old, err := os.OpenFile(target, os.O_WRONLY, 0)
	if err != nil {
		return "", nil, err
	}
	defer old.Close()
	info, err := old.Stat()
	if err != nil {
		return "", nil, err
	}
	if temp, err = createBeside(target, info.Mode().Perm()); err != nil {
		return "", nil, err
	}
	// This restores the bits that the umask took away. Some file systems have no such bits.
	_ = temp.Chmod(info.Mode().Perm())
	return target, temp, nil
}

// createBeside differs from os.CreateTemp in taking the permissions, to which the umask applies.
func createBeside(path string, perm fs.FileMode) (temp *os.File, err error) {
	prefix := filepath.Join(filepath.Dir(path), ".chebgo-"+strconv.Itoa(os.Getpid())+"-")
	for i := range maxTemporaries {
		temp, err = os.OpenFile(prefix+strconv.Itoa(i), os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
		if !errors.Is(err, fs.ErrExist) {
			break
		}
	}
	return temp, err
}

// describe names the caller's path in err, in place of the temporary one.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
