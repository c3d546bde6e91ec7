package lang

import "github.com/waggle-solver/waggle/lang/internal/syntax"

// limits bound what a text may expand to. docs/limits.md lists them.
type limits struct {
	// passes bounds the passes of one loop or comprehension, and the items in
	// the lists of one statement.
	passes int64
	// candidates bounds the passes before where has filtered them.
	candidates int64
	// steps bounds the work of evaluating all expressions.
	steps int64
	// bytes bounds the model's estimated memory.
	bytes int64
}

func defaultLimits() limits {
	return limits{passes: syntax.MaxItems, candidates: 100_000_000, steps: 500_000_000, bytes: 2 << 30}
}

// What the parts of a model count toward limits.bytes.
const (
	variableBytes   = 128
	constraintBytes = 56
	statementBytes  = 40
	argBytes        = 32
	termBytes       = 24
	rangeBytes      = 16
	valueBytes      = 40
	compoundBytes   = 160
	// treeBytesPerByte is the size of a statement that is kept, for each byte of its text.
	treeBytesPerByte = 16
)

// budget is how much of the limits has been used.
type budget struct {
	limits limits
	steps  int64
	bytes  int64
	// loopBytes is the part of bytes that loops have made.
	loopBytes int64
	// sample is set in an expander that only estimates the bytes.
	sample *sample
	// scratch is the memory of the running statement's values.
	scratch   int64
	nextCheck int64
	// stopped is set past a limit and on cancellation. Everything then unwinds
	// without further messages.
	stopped bool
}

// step counts work, and reports whether to go on.
func (x *expander) step(n int) bool {
	if x.steps += int64(n); x.steps >= x.nextCheck {
		x.checkSteps()
	}
	return !x.stopped
}

func (x *expander) checkSteps() {
	const checkEvery = 1 << 14
	x.nextCheck = x.steps + checkEvery
	if x.ctx.Err() != nil {
		x.stopped = true
	} else if x.steps > x.limits.steps {
		x.refuse(x.current.Start, "expanding the model takes more than %d steps, which is the limit; shorten its loops", x.limits.steps)
	}
}

// keep counts memory that stays in the model.
func (x *expander) keep(bytes int) {
	if x.bytes += int64(bytes); x.bytes > x.limits.bytes {
		x.refuse(x.current.Start, "the model grows past %d MiB, which is the limit; make it smaller", x.limits.bytes>>20)
	}
}

// borrow counts memory that lasts until the statement ends, and reports
// whether to go on.
func (x *expander) borrow(bytes int) bool {
	if x.scratch += int64(bytes); x.scratch > x.limits.passes*valueBytes {
		x.refuse(x.current.Start, "this statement expands to more than the limit, which is that of a list of %d items; split it", x.limits.passes)
	}
	return !x.stopped
}

func (x *expander) borrowItems(n int64) bool {
	return x.borrow(int(min(n, x.limits.passes+1)) * valueBytes)
}

// refuse reports an error after which nothing more is read.
func (x *expander) refuse(at syntax.Offset, format string, args ...any) {
	x.muted, x.errorsBefore = false, len(x.errors)
	delete(x.reported, x.placeOf(at, false))
	x.errorf(at, format, args...)
	x.stopped = true
}
