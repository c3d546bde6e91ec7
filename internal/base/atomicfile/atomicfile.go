// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// Write calls fill on a new file beside path, and renames that to path if all
// went well. An existing file keeps its permissions, and a symbolic link stays
// one. A device or pipe cannot be replaced, so it is written directly.
//
// The error of fill is returned as it is, unless it is about the file.
func Write(path string, fill func(*os.File) error) error {
	target, isStream := resolve(path)
	old, err := os.Stat(path)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return cannotWrite(path, err)
	case err == nil && (isStream || !old.Mode().IsRegular()):
		return writeDirectly(path, fill)
	}
	name := filepath.Join(filepath.Dir(target), fmt.Sprintf(".waggle-%016x.tmp", rand.Uint64()))
	// Unlike os.CreateTemp, this leaves the permissions to the umask.
	file, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cannotWrite(path, err)
	}
	// After success both fail harmlessly; after a panic they clean up.
	defer os.Remove(name)
	defer file.Close()
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := fillAndClose(path, file, fill); err != nil {
		return err
	}
	return cannotWrite(path, os.Rename(name, target))
}

// resolve follows symbolic links, even to a file that does not exist yet. It
// stops at a name such as /dev/stdout, which stands for an open stream even
// when that leads to a regular file.
func resolve(path string) (target string, isStream bool) {
	const maxLinks = 40
	for range maxLinks {
		if path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/") {
			return path, true
		}
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(next) {
			next = filepath.Join(folder, next)
		}
		path = next
	}
	return path, false
}

func writeDirectly(path string, fill func(*os.File) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer file.Close()
	return fillAndClose(path, file, fill)
}

func fillAndClose(path string, file *os.File, fill func(*os.File) error) error {
	err := fill(file)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok && pathError.Path == file.Name() {
		return cannotWrite(path, err)
	}
	if err != nil {
		return err
	}
	return cannotWrite(path, file.Close())
}

// cannotWrite names the file that the user asked for, not the temporary one.
func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "cannot write", Path: path, Err: err}
}
