package lang

import (
	"math"
	"math/rand/v2"

	"github.com/waggle-solver/waggle/lang/internal/syntax"
)

// Expanding a model as far as the limit on its size takes most of a minute. So
// once loops have used a part of the limit, a second expander skims the whole
// text, running a random few of the passes, and the model is refused at once if
// that sample leaves no doubt.

const (
	// sampleAfter is the fraction of the limit that loops use before the sample.
	sampleAfter = 16
	// sampleDeclarations is the fraction in which it runs every declaration.
	sampleDeclarations = 32
	// sampleRate is how many passes each sampled one stands for.
	sampleRate = 64
	// sampleDeviations is the margin, in standard deviations of the estimate.
	sampleDeviations = 6
)

// sample is the state of an expander that skims.
type sample struct {
	random *rand.Rand
	// skipped estimates the bytes of the passes left out.
	skipped, variance float64
	// declared counts the bytes of the statements that all had to run.
	declared int64
	tooLarge bool
}

// pass runs a statement for one pass of the loops around it.
func (x *expander) pass(s *syntax.Statement) {
	if x.sample != nil {
		x.skim(s)
		return
	}
	before, threshold := x.bytes, x.limits.bytes/sampleAfter
	x.once(s)
	wasBelow := x.loopBytes < threshold
	if x.loopBytes += x.bytes - before; wasBelow && x.loopBytes >= threshold && !x.stopped {
		x.foreseeSize()
	}
}

func (x *expander) foreseeSize() {
	skimmer := newExpander(x.ctx, x.m.Source, x.limits)
	skimmer.options, skimmer.sample = x.options, &sample{random: rand.New(rand.NewPCG(1, 1))}
	skimmer.files.fetched = x.files.fetched
	if skimmer.run(); skimmer.sample.tooLarge {
		// The error may be in a file further on.
		x.files.all = append(x.files.all, skimmer.files.all[min(len(x.files.all), len(skimmer.files.all)):]...)
		x.errors, x.stopped = append(x.errors, skimmer.errors[len(skimmer.errors)-1]), true
	}
}

// skim runs s or leaves it out. The estimate must never be too high, so once a
// declaration has been left out, constraints count for nothing.
func (x *expander) skim(s *syntax.Statement) {
	k, before, hidden := x.sample, x.bytes, len(x.hidden)
	declares, allDeclared := x.isDeclaration(&s.Expression), k.declared < x.limits.bytes/sampleDeclarations
	if declares && allDeclared {
		x.once(s)
		k.declared += x.bytes - before
		return
	}
	if !declares && !allDeclared || k.random.IntN(sampleRate) != 0 {
		return
	}
	// A pass that makes a hidden Boolean does not stand for those that share it.
	if x.once(s); len(x.hidden) > hidden || x.stopped {
		return
	}
	others := float64(x.bytes-before) * (sampleRate - 1)
	k.skipped, k.variance = k.skipped+others, k.variance+others*others
	if k.tooLarge = float64(x.bytes)+k.skipped-sampleDeviations*math.Sqrt(k.variance) > float64(x.limits.bytes); k.tooLarge {
		x.refuse(s.Start, "the model would grow past %d MiB, which is the limit; make it smaller", x.limits.bytes>>20)
	}
}
