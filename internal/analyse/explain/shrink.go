package explain

import (
	"context"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// refutedByCompiler reports whether simplifying m shows that it has no solution.
func (e *explainer) refutedByCompiler(ctx context.Context, m *model.Model) (bool, error) {
	encoding, err := encode.CompileForSearch(ctx, m, e.options, encode.Search{Engine: e.engine, Relax: true})
	return err == nil && encoding.Unsatisfiable(), unlessRefused(err)
}

// A round of shrinkByCompiler is cheap if it has at most fewBlocks blocks, or
// compiles at most fewSuspects suspects in all.
const (
	fewBlocks   = 4
	fewSuspects = 5000
)

// shrinkByCompiler drops suspects by halves, then quarters and so on, for as long
// as the compiler refutes the rest. That takes about 2k log(n/k) compiles for k
// needed suspects among n, which is quadratic for a long conflict. So unless it
// is thorough, it stops after a costly round that dropped less than a quarter,
// and reports that it has not finished.
func (e *explainer) shrinkByCompiler(ctx context.Context, thorough bool) (finished bool, err error) {
	for blocks := [][]*suspect{e.undecided()}; len(blocks) > 0; {
		var halves [][]*suspect
		before := len(e.suspects)
		for _, block := range blocks {
			if err := ctx.Err(); err != nil || len(block) == 0 {
				return true, err
			}
			rest := without(e.suspects, block)
			switch refuted, err := e.refutedByCompiler(ctx, &e.partOf(rest).Model); {
			case err != nil:
				return false, err
			case refuted:
				e.suspects = rest
			case len(block) > 1:
				halves = append(halves, block[:len(block)/2], block[len(block)/2:])
			}
		}
		blocks = halves
		costly := len(blocks) > 2*fewBlocks && len(blocks)*len(e.suspects) > fewSuspects
		if costly && 4*len(e.suspects) > 3*before && !thorough {
			return false, nil
		}
	}
	return true, nil
}

// shrinkBySearch drops blocks of suspects, and halves a block that it cannot do
// without, in at most the given number of searches. It takes the last block first,
// which soon leads to a solution that can be rotated.
func (e *explainer) shrinkBySearch(ctx context.Context, search Judge, searches int, blocks ...[]*suspect) error {
	for len(blocks) > 0 && searches > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		block := lists.Filter(blocks[len(blocks)-1], func(s *suspect) bool { return !s.needed && !s.dropped })
		if blocks = blocks[:len(blocks)-1]; len(block) == 0 {
			continue
		}
		searches--
		rest := without(e.suspects, block)
		p := e.partOf(rest)
		status, values, err := search(ctx, &p.Model)
		switch {
		case unlessRefused(err) != nil:
			return err
		case status == sat.Unsat:
			e.suspects = rest
			for _, s := range block {
				s.dropped = true
			}
			continue
		case len(block) > 1:
			blocks = append(blocks, block[len(block)/2:], block[:len(block)/2])
		default:
			block[0].needed = status == sat.Sat
		}
		if status != sat.Sat {
			continue
		}
		before := len(e.undecided())
		e.rotate(ctx, p.toSource(values))
		// A long rotation may have found all that is needed, and the rest can go at once.
		if undecided := e.undecided(); before-len(undecided) > max(before/8, fewBlocks) {
			blocks = forRotation(undecided)
		}
	}
	return nil
}

// forRotation returns the blocks to try in a long conflict. A solution may allow
// rotation in only one direction, so the ends come first, and then the middle.
func forRotation(all []*suspect) [][]*suspect {
	n := len(all)
	if n == 0 {
		return nil
	}
	return [][]*suspect{all, all[n/2:][:1], all[n-1:], all[:1]}
}

// without returns all but the block, which must be in the same order.
func without(all, block []*suspect) []*suspect {
	var rest []*suspect
	for _, s := range all {
		if len(block) > 0 && s == block[0] {
			block = block[1:]
		} else {
			rest = append(rest, s)
		}
	}
	return rest
}
