package campaign

// All parts must break symmetry in the same way, or each might leave a class to
// another. So split stores the constraints, in the model's names, and runs read
// them and never work them out again.

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/compile/symmetry"
	"github.com/waggle-solver/waggle/model"
)

// leader is a symmetry.Leader as text. Each operand is "NAME SCALE OFFSET" or
// "NAME != VALUE".
type leader struct {
	Own   []string `json:"own"`
	Image []string `json:"image"`
}

// findSymmetry sets the leaders of a new campaign, and their digest.
func (c *Campaign) findSymmetry(ctx context.Context, o SplitOptions) error {
	setting, m := o.Options.Symmetry, c.Problem.Model
	if c.Count != 1 || setting == waggle.SymmetryOff || setting == waggle.SymmetryAuto && o.Settings.Proofs {
		return nil
	}
	b, err := symmetry.Find(ctx, m, symmetry.Options{FreeSearch: true, FreeHints: true})
	if err != nil || setting == waggle.SymmetryAuto && !b.Worthwhile() {
		return err
	}
	named := variablesByName(m)
	text := func(o symmetry.Operand) (string, bool) {
		name := m.Variables[o.Term.Var].Name
		x, known := named[name]
		if o.Test {
			return fmt.Sprintf("%s != %d", name, o.Value), known && x.Term() == o.Term
		}
		return fmt.Sprintf("%s %d %d", name, o.Term.Scale, o.Term.Offset), known && x == o.Term.Var
	}
	for _, whole := range b.Leaders {
		var l leader
		for i := range whole.Own {
			own, ownNamed := text(whole.Own[i])
			image, imageNamed := text(whole.Image[i])
			if !ownNamed || !imageNamed {
				break
			}
			l.Own, l.Image = append(l.Own, own), append(l.Image, image)
		}
		if len(l.Own) > 0 {
			c.Leaders = append(c.Leaders, l)
		}
	}
	c.Symmetry = digestOf(c.Leaders)
	return nil
}

func digestOf(leaders []leader) string {
	if len(leaders) == 0 {
		return ""
	}
	text, _ := json.Marshal(leaders) // strings always can be
	return fmt.Sprintf("sha256:%x", sha256.Sum256(text))
}

// brokenModel returns the model with the campaign's leaders.
func (c *Campaign) brokenModel() (*model.Model, error) {
	m, named, sound := c.Problem.Model, variablesByName(c.Problem.Model), true
	operands := func(texts []string) (list []symmetry.Operand) {
		for _, text := range texts {
			// The name comes first, and may hold spaces.
			rest, last := cutLastWord(text)
			name, middle := cutLastWord(rest)
			x, known := named[name]
			scale, scaleErr := strconv.ParseInt(middle, 10, 64)
			number, numberErr := strconv.ParseInt(last, 10, 64)
			o := symmetry.Operand{Term: model.Term{Var: x, Scale: scale, Offset: number}}
			if middle == "!=" {
				o = symmetry.Operand{Term: x.Term(), Test: true, Value: number}
			}
			list, sound = append(list, o), sound && known && numberErr == nil && (o.Test || scaleErr == nil)
		}
		return list
	}
	leaders := make([]symmetry.Leader, len(c.Leaders))
	for i, l := range c.Leaders {
		if leaders[i] = (symmetry.Leader{Own: operands(l.Own), Image: operands(l.Image)}); !sound || len(l.Own) != len(l.Image) {
			return nil, fmt.Errorf("symmetry-breaking constraint %d of the campaign does not fit the model", i+1)
		}
	}
	return symmetry.Post(m, leaders), nil
}

func cutLastWord(text string) (rest, word string) {
	space := strings.LastIndexByte(text, ' ')
	return text[:max(space, 0)], text[space+1:]
}
