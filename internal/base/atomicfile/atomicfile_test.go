package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writing(text string, result error) func(*os.File) error {
	return func(file *os.File) error {
		_, err := file.WriteString(text)
		return errors.Join(err, result)
	}
}

func expect(t *testing.T, path, text string, filesInFolder int) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != text {
		t.Errorf("got %q, %v; want %q", got, err, text)
	}
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != filesInFolder {
		t.Errorf("the folder holds %v", files)
	}
}

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	path, failure := filepath.Join(t.TempDir(), "out"), errors.New("stopped")
	if err := Write(path, writing("old", nil)); err != nil {
		t.Fatal(err)
	}
	if err := Write(path, writing("half", failure)); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	expect(t, path, "old", 1)
}

func TestLinksAndPermissionsStay(t *testing.T) {
	folder := t.TempDir()
	path, link := filepath.Join(folder, "out"), filepath.Join(folder, "link")
	if err := os.Symlink("out", link); err != nil {
		t.Skip(err)
	}
	if err := errors.Join(Write(link, writing("old", nil)), os.Chmod(path, 0o600), Write(link, writing("new", nil))); err != nil {
		t.Fatal(err)
	}
	expect(t, path, "new", 2)
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 {
		t.Errorf("mode %v", info.Mode())
	}
}

func TestErrorsNameThePathAskedFor(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "out")
	if err := Write(path, writing("", nil)); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v", err)
	}
	if err := Write(t.TempDir(), writing("", nil)); err == nil {
		t.Error("a folder was written over")
	}
}
