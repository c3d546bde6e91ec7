package main

import (
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/waggle-solver/waggle/internal/app/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"bench": main, "waggle": func() { os.Exit(cli.Main(os.Args)) }})
}

func TestScripts(t *testing.T) { testscript.Run(t, testscript.Params{Dir: "testdata"}) }

func goToRoot(t *testing.T) { t.Chdir("../../..") }

func TestManualShowsTheRecordedResults(t *testing.T) {
	goToRoot(t)
	files, err := publication()
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{"README.md", "docs/benchmarks.md", plotPath} {
		if files[path] == "" {
			t.Errorf("nothing of %s is generated", path)
		}
	}
	for path, want := range files {
		if got, err := os.ReadFile(path); err != nil || string(got) != want {
			t.Errorf("%s is not what the recorded results give; run make figures", path)
		}
	}
}
