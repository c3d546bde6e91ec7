package campaign

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// MaxParts keeps the manifest, which every run reads, to some megabytes.
const MaxParts = 100_000

// SplitOptions describe a new campaign.
type SplitOptions struct {
	Parts int
	// Options has the encoding to look ahead in, and the Count of solutions.
	Options  waggle.Options
	Settings Settings
	// Known is a solution, or nil. Under an objective, parts then look only for
	// better ones, and are balanced for that.
	Known []int64
	// Program is the path of waggle, and Tasks the size of the largest job
	// array, for the Slurm script. Tasks may be 0 for DefaultTasks.
	Program string
	Tasks   int
	// Progress, if not nil, is told how many parts there are so far.
	Progress func(parts int)
}

// Split writes a campaign into dir, which must be new or empty.
func Split(ctx context.Context, p *problem.Problem, dir string, o SplitOptions) (*Campaign, error) {
	c := &Campaign{Dir: dir, Problem: p}
	c.header = header{manifestFormat, formatVersion, hashOf(p.Input), 1, ""}
	if !c.optimising() {
		c.Count = max(cmp.Or(o.Options.Count, p.Model.Goal.Count, 1), waggle.All)
	}
	if err := c.findSymmetry(ctx, o); err != nil {
		return nil, err
	}
	return c, c.create(ctx, o)
}

// SplitPart divides a part into a campaign of its own, inside c's folder. Its
// Count is that of c.
func (c *Campaign) SplitPart(ctx context.Context, part int, o SplitOptions) (*Campaign, error) {
	if done, err := c.Finished(ctx, part); err != nil {
		return nil, err
	} else if done {
		return nil, &waggle.UsageError{Message: fmt.Sprintf("part %d is finished, and needs no splitting", part)}
	}
	sub := &Campaign{Dir: c.subdivisionDir(part), Problem: c.Problem}
	sub.header, sub.Leaders, sub.Within = c.header, c.Leaders, c.region(part)
	if known := c.bestFor(part); better(c.Problem.Model.Goal, known, o.Known) {
		o.Known = known
	}
	return sub, sub.create(ctx, o)
}

func (c *Campaign) create(ctx context.Context, o SplitOptions) error {
	if o.Parts < 1 || o.Parts > MaxParts {
		return &waggle.UsageError{Message: fmt.Sprintf("the number of parts must be from 1 to %d; a part can be split again", MaxParts)}
	}
	entries, err := os.ReadDir(c.Dir)
	if len(entries) > 0 {
		return problem.FileError(c.Dir, "this folder is not empty, and nothing in it will be overwritten; remove it or choose another")
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	broken, err := c.brokenModel()
	if err != nil {
		return err
	}
	o.Options.Symmetry = waggle.SymmetryOff
	space, err := newSpace(ctx, broken, c.Within, o)
	if err != nil {
		return err
	}
	leaves, err := space.divide(ctx, o)
	if err != nil {
		return err
	}
	c.Cubes = lists.Map(leaves, func(l *leaf) cube { return l.cube })
	c.Settings, c.Defines, c.Model = o.Settings, c.Problem.Defines, "model.bee"
	if c.Problem.FlatZinc != nil {
		c.Model = "model.fzn"
	}
	for i, data := range c.Problem.Data {
		extension := "json"
		if c.Problem.NameOfData(i) != "" {
			if c.DataNames = c.Problem.DataNames; problem.IsTable(data) {
				extension = "csv"
			}
		}
		c.Data = append(c.Data, fmt.Sprintf("data-%d.%s", i+1, extension))
	}
	for _, source := range c.Problem.Included {
		first := slices.IndexFunc(c.Problem.Included, func(other model.Source) bool { return other.Name == source.Name })
		c.Includes = append(c.Includes, fmt.Sprintf("include-%d.bee", first+1))
	}
	err = writeFile(c.path(cubesFile), func(file *os.File) error { return space.writeICNF(ctx, file, leaves) })
	if err == nil {
		err = c.write(o)
	}
	if err != nil { // leave the folder empty, so that split can be run again
		for _, name := range slices.Concat([]string{cubesFile, c.Model, scriptFile, bestFile}, c.Data, c.Includes) {
			_ = os.Remove(c.path(name))
		}
	}
	return err
}

// write ends with the manifest: a folder that has one is whole.
func (c *Campaign) write(o SplitOptions) error {
	id := sha256.Sum256(fmt.Append(nil, c.header, c.Within, c.Cubes))
	script, err := c.script(fmt.Sprintf("campaign-%x", id[:8]), o.Program, cmp.Or(o.Tasks, DefaultTasks))
	if err != nil {
		return err
	}
	texts := map[string]string{c.Model: c.Problem.Text.Text, scriptFile: script}
	for i, name := range c.Data {
		texts[name] = c.Problem.Data[i].Text
	}
	for i, name := range c.Includes {
		texts[name] += c.Problem.Included[i].Text // only the first of a name has any
	}
	for name, text := range texts {
		if err := writeText(c.path(name), text); err != nil {
			return err
		}
	}
	if err := c.share(o.Known); err != nil {
		return err
	}
	return writeJSON(c.path(manifestFile), c.manifest)
}
