package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/app/cli"
	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
)

// A release build shares nothing with the cache of the tests, so this is left
// to CI.
func TestArchiveWorksInAnEmptyFolder(t *testing.T) {
	if !tooltest.Required() || runtime.GOOS == "windows" {
		t.Skip("runs with CI=true")
	}
	out, empty := t.TempDir(), t.TempDir()
	if err := release("../../..", out, "1.2.3", []string{runtime.GOOS + "/" + runtime.GOARCH}); err != nil {
		t.Fatal(err)
	}
	run := func(want string, words ...string) {
		t.Helper()
		cmd := exec.Command(words[0], words[1:]...)
		cmd.Dir, cmd.Env = empty, append(os.Environ(), "HOME="+empty)
		if output, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(output), want) {
			t.Fatalf("%v: %v; want %q in\n%s", words, err, want, output)
		}
	}
	run("", "tar", "xf", filepath.Join(out, "waggle-1.2.3-"+runtime.GOOS+"-"+runtime.GOARCH+".tar.gz"), "--strip-components=1")
	run("", "ls", "man/waggle.1", "completions/waggle.bash", "licences/github.com/crillab/gophersat", "licences/github.com/spf13/cobra")
	run("waggle 1.2.3", "./waggle", "--version")
	run("==========", "./waggle", "solve", "examples/queens.bee")
	run("", "./waggle", "minizinc", "install")
	if err := os.WriteFile(filepath.Join(empty, "m.mzn"), []byte("var 1..9: x; constraint x*x = 49;"), 0o666); err != nil {
		t.Fatal(err)
	}
	run("x = 7;", tooltest.Need(t, "minizinc"), "--solver", "waggle", "m.mzn")
}

func TestZip(t *testing.T) {
	var packed bytes.Buffer
	if err := packZip(&packed, "top", []member{{"a/b.txt", 0o644, []byte("text")}}); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		t.Fatal(err)
	}
	if data, err := fs.ReadFile(archive, "top/a/b.txt"); string(data) != "text" {
		t.Errorf("got %q, %v", data, err)
	}
}

func TestManualHasEveryCommand(t *testing.T) {
	root := cli.Commands()
	page := string(manual(root, "1.2.3"))
	for _, cmd := range root.Commands() {
		if !strings.Contains(page, "\n.SS waggle "+cmd.Name()) {
			t.Errorf("%s is missing", cmd.Name())
		}
	}
	if got, want := roff(".cnf -a\n\n'x'"), "\\&.cnf \\-a\n.PP\n\\(aqx\\(aq"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
