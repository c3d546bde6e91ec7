// Package campaign solves one model on many machines, by cube and conquer
// (Heule, Kullmann, Wieringa and Biere, HVC 2011).
//
// A campaign is a folder, and needs nothing outside it. Runs share no state but
// files that appear whole or not at all, so any of them can be killed or
// repeated, and any scheduler will do. docs/clusters.md describes the files.
package campaign

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/model"
)

const (
	formatVersion  = 1
	manifestFormat = "waggle-campaign"
	resultFormat   = "waggle-result"

	manifestFile = "campaign.json"
	bestFile     = "best.json"
	cubesFile    = "cubes.icnf"
	scriptFile   = "slurm.sh"
)

// header opens every JSON file of a campaign.
type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Hash is that of the model and its parameters.
	Hash string `json:"hash"`
	// Count is how many solutions are wanted, or waggle.All.
	Count int64 `json:"count"`
	// Symmetry is the digest of the manifest's Leaders, if it has any.
	Symmetry string `json:"symmetry,omitempty"`
}

// manifest is what split decided. It never changes.
type manifest struct {
	header
	Model string   `json:"model"`
	Data  []string `json:"data,omitempty"`
	// DataNames has the parameter that each of Data sets, or "". It may be absent.
	DataNames []string `json:"dataNames,omitempty"`
	Defines   []string `json:"defines,omitempty"`
	// Includes has the file of each include statement, in their order.
	Includes []string `json:"includes,omitempty"`
	Settings
	// Within is the part of a larger campaign that this one divides.
	Within cube   `json:"within,omitempty"`
	Cubes  []cube `json:"cubes"`
	// Leaders break the model's symmetry in every part.
	Leaders []leader `json:"leaders,omitempty"`
}

// Settings are split's advice to every run.
type Settings struct {
	// Flags has the values of the command line's flags, by name.
	Flags map[string]string `json:"flags,omitempty"`
	// Proofs asks each part for a proof, at its ProofPath.
	Proofs bool `json:"proofs,omitempty"`
}

// Campaign is an open folder.
type Campaign struct {
	manifest
	Dir     string
	Problem *problem.Problem
}

// Open reads a campaign, and checks that it is whole.
func Open(ctx context.Context, dir string) (*Campaign, error) {
	c, err := openManifest(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, problem.FileError(dir, "there is no %s here; 'waggle split' makes a campaign", manifestFile)
	} else if err != nil {
		return nil, problem.FileError(filepath.Join(dir, manifestFile), "%v", err)
	}
	texts := make([]model.Source, 1+len(c.Data))
	for i, name := range append([]string{c.Model}, c.Data...) {
		if texts[i], err = textfile.Read(ctx, c.path(name)); err != nil {
			return nil, err
		}
	}
	in := problem.Input{Text: texts[0], Data: texts[1:], DataNames: c.DataNames, Defines: c.Defines, Stored: true}
	for i, name := range c.Includes {
		source := model.Source{Name: c.path(name)}
		if slices.Index(c.Includes, name) == i {
			if source, err = textfile.Read(ctx, source.Name); err != nil {
				return nil, err
			}
		}
		in.Included = append(in.Included, source)
	}
	if hashOf(in) != c.Hash {
		return nil, problem.FileError(c.path(c.Model), "the model or its data has changed since the split; restore it, or split again")
	}
	c.Problem, _, err = problem.Parse(ctx, in) // split showed the warnings
	return c, err
}

func openManifest(dir string) (*Campaign, error) {
	c := &Campaign{Dir: dir}
	if err := readJSON(c.path(manifestFile), manifestFormat, &c.manifest); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(slices.Concat([]string{c.Model}, c.Data, c.Includes), func(name string) bool { return !filepath.IsLocal(name) }) {
		return nil, errors.New("it names a file outside its folder")
	}
	if c.Count == 0 || c.Count < waggle.All {
		return nil, errors.New("it does not say how many solutions are wanted")
	}
	if digestOf(c.Leaders) != c.Symmetry {
		return nil, errors.New("its symmetry-breaking constraints have changed since the split")
	}
	if !covers(c.Cubes) {
		return nil, errors.New("its cubes do not cover the search space")
	}
	return c, nil
}

// subdivision returns the campaign that a part was split into. The error is
// fs.ErrNotExist if there is none.
func (c *Campaign) subdivision(part int) (*Campaign, error) {
	sub, err := openManifest(c.subdivisionDir(part))
	if err != nil {
		return nil, err
	}
	if sub.header != c.header || !slices.Equal(sub.Within, c.region(part)) {
		return nil, errors.New("it divides another model or part")
	}
	sub.Problem = c.Problem
	return sub, nil
}

// Parts returns the number of parts.
func (c *Campaign) Parts() int { return len(c.Cubes) }

// Inputs returns the files that the campaign cannot do without.
func (c *Campaign) Inputs() []string {
	return lists.Map(slices.Concat([]string{manifestFile, c.Model}, c.Data, c.Includes), func(name string) string { return c.path(name) })
}

// ProofPath is where a part's proof goes under Settings.Proofs.
func (c *Campaign) ProofPath(part int) string { return c.path("proofs", strconv.Itoa(part)+".drat") }

func (c *Campaign) resultPath(part int) string { return c.path("results", strconv.Itoa(part)+".json") }

func (c *Campaign) subdivisionDir(part int) string { return c.path("part-" + strconv.Itoa(part)) }

func (c *Campaign) path(names ...string) string {
	return filepath.Join(c.Dir, filepath.Join(names...))
}

// region is all that holds in a part.
func (c *Campaign) region(part int) cube { return slices.Concat(c.Within, c.Cubes[part]) }

func (c *Campaign) checkPart(part int) error {
	if part < 0 || part >= c.Parts() {
		return &waggle.UsageError{Message: fmt.Sprintf("there is no part %d: %s has parts 0 to %d", part, c.Dir, c.Parts()-1)}
	}
	return nil
}

func hashOf(in problem.Input) string {
	hash := sha256.New()
	add := func(kind, text string) { fmt.Fprintf(hash, "%s %d\n%s", kind, len(text), text) }
	add("model", in.Text.Text)
	for i, data := range in.Data {
		if name := in.NameOfData(i); name != "" {
			add("name", name)
		}
		add("data", data.Text)
	}
	for _, included := range in.Included {
		add("include", included.Text)
	}
	for _, define := range in.Defines {
		add("define", define)
	}
	return fmt.Sprintf("sha256:%x", hash.Sum(nil))
}
