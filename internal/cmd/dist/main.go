// Command dist builds the release archives. 'make dist' runs it from the top of
// the repository.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/waggle-solver/waggle/internal/app/cli"
)

// member is a file in an archive.
type member struct {
	name string
	mode fs.FileMode
	data []byte
}

func main() {
	log.SetFlags(0)
	version := flag.String("version", "devel", "the version that the binaries report")
	out := flag.String("o", "dist", "the folder for the archives")
	flag.Parse()
	if flag.NArg() == 0 {
		log.Fatal("usage: dist [-version V] [-o DIR] OS/ARCH...")
	}
	if err := release(".", *out, strings.TrimPrefix(*version, "v"), flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func release(repository, out, version string, platforms []string) error {
	shared, err := documents(repository, version)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, platform := range platforms {
		goos, goarch, _ := strings.Cut(platform, "/")
		binary, err := build(repository, version, goos, goarch)
		if err != nil {
			return fmt.Errorf("building for %s: %w", platform, err)
		}
		folder, extension, pack := fmt.Sprintf("waggle-%s-%s-%s", version, goos, goarch), ".tar.gz", packTar
		if goos == "windows" {
			binary.name, extension, pack = "waggle.exe", ".zip", packZip
		}
		var archive bytes.Buffer
		if err := pack(&archive, folder, append([]member{binary}, shared...)); err != nil {
			return err
		}
		path := filepath.Join(out, folder+extension)
		if err := os.WriteFile(path, archive.Bytes(), 0o666); err != nil {
			return err
		}
		fmt.Println(path)
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive.Bytes()), folder+extension)
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums, 0o666)
}

func build(repository, version, goos, goarch string) (member, error) {
	scratch, err := os.MkdirTemp("", "waggle-dist")
	if err != nil {
		return member{}, err
	}
	defer os.RemoveAll(scratch)
	path := filepath.Join(scratch, "waggle")
	cmd := exec.Command("go", "build", "-trimpath", "-o", path,
		"-ldflags", "-s -w -X github.com/waggle-solver/waggle/internal/app/cli.release="+version, "./cmd/waggle")
	cmd.Dir, cmd.Stderr = repository, os.Stderr
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch)
	if err := cmd.Run(); err != nil {
		return member{}, err
	}
	data, err := os.ReadFile(path)
	return member{"waggle", 0o755, data}, err
}

// documents returns what every archive holds besides the binary.
func documents(repository, version string) ([]member, error) {
	root := cli.Commands()
	var bash, zsh, fish, powershell bytes.Buffer
	err := errors.Join(root.GenBashCompletionV2(&bash, true), root.GenZshCompletion(&zsh),
		root.GenFishCompletion(&fish, true), root.GenPowerShellCompletionWithDesc(&powershell))
	if err != nil {
		return nil, err
	}
	members := []member{
		{"man/waggle.1", 0o644, manual(root, version)},
		{"completions/waggle.bash", 0o644, bash.Bytes()},
		{"completions/_waggle", 0o644, zsh.Bytes()},
		{"completions/waggle.fish", 0o644, fish.Bytes()},
		{"completions/waggle.ps1", 0o644, powershell.Bytes()},
	}
	files := os.DirFS(repository)
	for _, top := range []string{"LICENSE", "README.md", "docs", "examples"} {
		err := fs.WalkDir(files, top, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") {
				return err
			}
			data, err := fs.ReadFile(files, name)
			members = append(members, member{name, 0o644, data})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	licences, err := dependencyLicences(repository)
	return append(members, licences...), err
}

// dependencyLicences returns the notices that must go with a static binary.
func dependencyLicences(repository string) (members []member, err error) {
	cmd := exec.Command("go", "list", "-deps", "-f",
		`{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}`, "./cmd/waggle")
	// Windows needs every module that the others do, and one more.
	cmd.Dir, cmd.Env, cmd.Stderr = repository, append(os.Environ(), "GOOS=windows"), os.Stderr
	listing, err := cmd.Output()
	if err != nil {
		return nil, err
	}
	goroot, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	for line := range strings.Lines(string(listing) + "go " + string(goroot)) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), " ")
		if module == "" || seen[module] {
			continue
		}
		seen[module] = true
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if name := entry.Name(); strings.HasPrefix(name, "LICEN") || strings.HasPrefix(name, "COPYING") {
				data, err := os.ReadFile(filepath.Join(dir, name))
				if err != nil {
					return nil, err
				}
				members = append(members, member{"licences/" + module + "/" + name, 0o644, data})
			}
		}
	}
	return members, nil
}
