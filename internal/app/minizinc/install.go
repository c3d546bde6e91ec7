// Package minizinc makes waggle a MiniZinc solver: it installs the solver's
// library and configuration, and prints solutions as FlatZinc specifies.
package minizinc

import (
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/atomicfile"
)

//go:embed mznlib/*.mzn
var library embed.FS

const (
	configName = "waggle.msc"
	// libraryName is waggle's alone: Install removes what it does not know.
	libraryName = "waggle-mznlib"
)

// Solver describes the program that MiniZinc is to run.
type Solver struct {
	// Command is the executable and its first arguments.
	Command []string
	Version string
	// Flags are those beyond MiniZinc's standard ones.
	Flags []Flag
}

// Flag is an option that MiniZinc passes through, with a value.
type Flag struct {
	Name, Help, Default string
	// Choices lists the values. Without any, the value is free text.
	Choices []string
}

// UserDir returns where MiniZinc looks for the current user's solvers.
func UserDir() (string, error) {
	if runtime.GOOS == "windows" {
		data, err := os.UserConfigDir()
		return filepath.Join(data, "MiniZinc", "solvers"), err
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".minizinc", "solvers"), err
}

// Install writes the library and the configuration into dir, in place of any
// earlier ones, and returns the configuration's path.
func Install(dir string, s Solver) (string, error) {
	if err := writeLibrary(filepath.Join(dir, libraryName)); err != nil {
		return "", err
	}
	config, err := s.configuration()
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, configName)
	return path, writeFile(path, config)
}

func (s Solver) configuration() ([]byte, error) {
	extraFlags := [][4]string{}
	for _, f := range s.Flags {
		kind := "string"
		if len(f.Choices) > 0 {
			kind = "opt:" + strings.Join(f.Choices, ":")
		}
		extraFlags = append(extraFlags, [4]string{"--" + f.Name, f.Help, kind, f.Default})
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // MiniZinc does not read \u escapes
	encoder.SetIndent("", "  ")
	err := encoder.Encode(map[string]any{
		"id":          "io.github.waggle-solver.waggle",
		"name":        "waggle",
		"description": "Compiles to SAT by equi-propagation, with lazy clause generation",
		"version":     s.Version,
		"executable":  s.Command,
		"mznlib":      libraryName,
		"tags":        []string{"cp", "lcg", "sat", "int"},
		"stdFlags":    []string{"-a", "-i", "-n", "-f", "-p", "-r", "-s", "-t", "-v"},
		"extraFlags":  extraFlags,
	})
	return []byte(text.String()), err
}

// libraryFiles returns the library by file name. MiniZinc wants a file for
// each global that a solver takes over, and one for its reified form; those
// are empty here, and the definitions stand together in waggle_globals.mzn.
func libraryFiles() (map[string][]byte, error) {
	replaced := regexp.MustCompile(`(?m)^(?:predicate|% replaces) (fzn_\w+?)(?:_reif)?\b`)
	native := regexp.MustCompile(`(?m)^(predicate \w+)(\(.*)\); % also (.*)$`)
	placeholder := []byte("% Hides the standard decomposition. See waggle_globals.mzn.\n")
	files := map[string][]byte{}
	entries, err := library.ReadDir("mznlib")
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		text, err := library.ReadFile("mznlib/" + entry.Name())
		if err != nil {
			return nil, err
		}
		for _, match := range native.FindAllStringSubmatch(string(text), -1) {
			for suffix := range strings.FieldsSeq(match[3]) {
				text = fmt.Appendf(text, "%s%s%s, var bool: control);\n", match[1], suffix, match[2])
			}
		}
		files[entry.Name()] = text
		for _, match := range replaced.FindAllSubmatch(text, -1) {
			files[string(match[1])+".mzn"] = placeholder
			files[string(match[1])+"_reif.mzn"] = placeholder
		}
	}
	return files, nil
}

func writeLibrary(dir string) error {
	files, err := libraryFiles()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for name, text := range files {
		if err := writeFile(filepath.Join(dir, name), text); err != nil {
			return err
		}
	}
	// A file of another version would hide a decomposition that this one needs.
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if _, current := files[entry.Name()]; !current && filepath.Ext(entry.Name()) == ".mzn" {
			if err := os.Remove(filepath.Join(dir, entry.Name())); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return fmt.Errorf("removing a file of an earlier version: %w", err)
			}
		}
	}
	return err
}

func writeFile(path string, text []byte) error {
	return atomicfile.Write(path, func(f *os.File) error {
		_, err := f.Write(text)
		return err
	})
}
