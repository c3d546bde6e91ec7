package waggle_test

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/waggle-solver/waggle"

// stageOf returns the folder of internal/ that a package is in, "root" or "public".
func stageOf(path string) string {
	if path == module {
		return "root"
	}
	rest, internal := strings.CutPrefix(path, module+"/internal/")
	if !internal {
		return "public"
	}
	stage, _, _ := strings.Cut(rest, "/")
	return stage
}

func TestImportsFollowTheStages(t *testing.T) {
	// Each stage may import itself, the public packages below the root, and these.
	mayImport := map[string][]string{
		"base":    {},
		"engine":  {"base"},
		"compile": {"base"},
		"search":  {"base", "engine", "compile"},
		"analyse": {"base", "engine", "compile", "search"},
		"app":     {"base", "engine", "compile", "search", "analyse", "root"},
		"cmd":     {"base", "engine", "compile", "search", "analyse", "root", "app"},
		"testkit": {"base"},
	}
	folders, err := os.ReadDir("internal")
	if err != nil {
		t.Fatal(err)
	}
	for _, folder := range folders {
		if mayImport[folder.Name()] == nil {
			t.Errorf("internal/%s is not a stage", folder.Name())
		}
	}
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./internal/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		from := stageOf(paths[0])
		for _, path := range paths[1:] {
			if to := stageOf(path); to != from && to != "public" && !slices.Contains(mayImport[from], to) {
				t.Errorf("%s imports %s, against the order of the stages", paths[0], path)
			}
			if strings.HasSuffix(paths[0], "/engine/propagator") && strings.HasSuffix(path, "/engine/sat") {
				t.Error("the propagators reach past the kernel to the SAT solver")
			}
		}
	}
}
