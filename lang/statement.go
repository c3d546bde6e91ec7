package lang

import (
	"strings"

	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/internal/base/suggest"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// item is a statement inside a loop, with its body if it opens a block.
type item struct {
	syntax.Statement
	body []item
}

// block is an open group or loop. Outside loops, statements run as they are
// read. Inside, they are kept until the outermost loop closes.
type block struct {
	item
	kept       bool
	outerGroup model.GroupID
}

type goalState struct {
	at    syntax.Offset
	found bool
	// seen also counts a statement that may have been meant as the goal.
	seen bool
	// These are set once that error has been reported.
	overrun, inBlock bool
}

func (x *expander) run() {
	if x.readFile(x.files.all[0]); !x.stopped {
		x.finish()
	}
}

func (x *expander) readFile(f *sourceFile) {
	x.files.reading = f
	reader := syntax.NewReader(f.Text)
	reader.DropsTrailing = x.options.BumbleBEE
	var s syntax.Statement
	for reader.Next(x.ctx, &s) {
		if at, found := syntax.RemainderAsComment(f.Text, &s); found {
			x.warnf(f.start+at, "%% starts a comment, so the rest of this line is ignored; for a remainder, write mod")
		}
		if f.start > 0 {
			s.Shift(f.start)
		}
		if x.options.BumbleBEE && x.goal.found {
			x.warnf(s.Start, "this and all the rest come after the goal on %s, and are ignored", x.lineName(x.goal.at, s.Start))
			break
		}
		if x.begin(&s); !x.step(1) {
			return
		}
		if x.read(&s); x.stopped {
			return
		}
		if !x.keeping() {
			reader.Recycle()
		}
	}
	x.begin(&s)
	x.closeAll()
}

func (x *expander) keeping() bool { return len(x.blocks) > 0 && x.blocks[len(x.blocks)-1].kept }

func (x *expander) read(s *syntax.Statement) {
	if x.goal.found && !x.goal.overrun && s.Form != syntax.Close && s.Form != syntax.Broken {
		x.goal.overrun = true
		x.errorf(s.Start, "this comes after the goal on %s; the goal must be the last statement", x.lineName(x.goal.at, s.Start))
	}
	if s.Ignored > 0 {
		x.warnf(s.Ignored, "the rest of this line is ignored")
	}
	x.structured = x.structured || syntax.Parameter <= s.Form && s.Form <= syntax.Include
	if x.keeping() && (s.Form == syntax.Plain || s.Form == syntax.Definition) {
		x.keepItem(item{Statement: *s})
		return
	}
	switch s.Form {
	case syntax.Plain:
		x.plain(s)
	case syntax.Definition:
		x.let(s)
	case syntax.Parameter:
		x.parameter(s)
	case syntax.Enum:
		if x.keeping() {
			x.refuse(s.Start, "an enum cannot be declared in a loop; move it out")
		} else {
			x.enum(s)
		}
	case syntax.Include:
		x.include(s)
	case syntax.Goal:
		x.setGoal(s)
	case syntax.OpenGroup, syntax.OpenLoop:
		x.open(s)
	case syntax.Close:
		if len(x.blocks) == 0 && !x.goal.inBlock {
			x.errorf(s.Start, "this } closes nothing; remove it")
		}
		x.close()
	case syntax.Broken:
		x.broken(s)
	}
}

func (x *expander) broken(s *syntax.Statement) {
	x.errorf(s.Fault.At, "%s", phrase(s.Fault.Message))
	x.goal.seen = x.goal.seen || s.Fault.IsGoal
	for _, name := range s.Fault.Declares {
		x.poisoned[name] = true
	}
	if s.Fault.Blocks > 0 {
		x.open(s)
	} else if s.Fault.Blocks < 0 {
		x.close()
	}
}

func (x *expander) open(s *syntax.Statement) {
	if len(x.blocks) == syntax.MaxNesting {
		x.refuse(s.Start, "blocks are nested more than %d deep, which is the limit", syntax.MaxNesting)
		return
	}
	b := block{item: item{Statement: *s}, kept: x.keeping() || s.Form != syntax.OpenGroup, outerGroup: x.group}
	if !b.kept {
		x.startGroup(s)
	}
	x.blocks = append(x.blocks, b)
}

func (x *expander) close() {
	if len(x.blocks) == 0 {
		return
	}
	b := x.blocks[len(x.blocks)-1]
	x.blocks, x.group = x.blocks[:len(x.blocks)-1], b.outerGroup
	if x.keeping() {
		x.keepItem(b.item)
	} else if b.kept && x.fitsLimits(&b.item) {
		x.runItem(&b.item)
	}
}

func (x *expander) keepItem(it item) {
	x.keep(compoundBytes + treeBytesPerByte*int(it.End-it.Start))
	b := &x.blocks[len(x.blocks)-1]
	b.body = append(b.body, it)
}

func (x *expander) runItem(it *item) {
	runBody := func() {
		for i := 0; i < len(it.body) && x.step(1); i++ {
			x.runItem(&it.body[i])
		}
	}
	x.begin(&it.Statement)
	switch it.Form {
	case syntax.OpenGroup:
		outer := x.group
		x.startGroup(&it.Statement)
		runBody()
		x.group = outer
	case syntax.OpenLoop:
		if !x.loop(it.Generators, runBody) {
			x.poisonDeclarations(it)
		}
	case syntax.Plain:
		x.plain(&it.Statement)
	case syntax.Definition:
		x.let(&it.Statement)
	default:
		x.poisonDeclarations(it)
	}
}

func (x *expander) startGroup(s *syntax.Statement) {
	name := ""
	switch s.Head.Kind {
	case syntax.Absent:
	case syntax.Name:
		indices, _ := x.constantIndices(nil, &s.Head)
		name = string(x.spell(s.Head.Name, indices))
	default:
		x.errorf(s.Head.At, "expected the group's name, or {")
	}
	x.keep(argBytes + len(name))
	x.m.Groups = append(x.m.Groups, name)
	x.group = model.GroupID(len(x.m.Groups))
}

// plain runs a declaration or a constraint, perhaps many times over.
func (x *expander) plain(s *syntax.Statement) {
	if s.Generators == nil {
		if len(x.bindings) == 0 && x.sample == nil {
			x.once(s)
		} else {
			x.pass(s)
		}
		return
	}
	it := item{Statement: *s}
	if len(x.bindings) == 0 && !x.fitsLimits(&it) || !x.loop(s.Generators, func() { x.pass(s) }) {
		x.poisonDeclarations(&it)
	}
}

func (x *expander) once(s *syntax.Statement) {
	x.begin(s)
	switch n := &s.Expression; {
	case x.isDeclaration(n):
		if !x.declare(n) {
			x.poisonDeclared(n)
		}
	case n.Kind == syntax.Name && n.Kids == nil && x.families[n.Name] != nil && !x.isKnown(n.Name):
		x.asBoolean(x.evaluate(n), n.At)
	case n.Kind == syntax.Name && n.Kids == nil && !x.isKnown(n.Name):
		x.goal.seen = x.goal.seen || strings.Contains(n.Name, "satisfy")
		x.errorf(n.At, "%s is not declared, and is not a statement; expected a declaration, a constraint or the goal", n.Name)
	default:
		x.require(n)
	}
}

func (x *expander) begin(s *syntax.Statement) {
	x.current, x.currentID, x.statementBindings = s, 0, len(x.bindings)
	x.errorsBefore, x.scratch = len(x.errors), 0
}

// statementID returns the model's entry for the running statement.
func (x *expander) statementID() model.StatementID {
	if x.currentID == 0 {
		s, bindings := x.current, x.describeBindings(x.bindings[:min(x.statementBindings, len(x.bindings))])
		x.keep(statementBytes + len(bindings))
		x.m.Statements = grow.Room(x.m.Statements)
		f := x.files.reading
		entry := model.Statement{Start: int(s.Start - f.start), End: int(s.End - f.start), Line: s.Line, Group: x.group, Bindings: bindings}
		if f.parent != nil {
			entry.File = &f.Source
		}
		x.currentID = x.m.AddStatement(entry)
	}
	return x.currentID
}

func (x *expander) setGoal(s *syntax.Statement) {
	x.goal.seen = true
	if len(x.blocks) > 0 {
		x.goal.inBlock = true
		x.closeAll()
		x.begin(s)
	}
	x.goal.at, x.goal.found = s.Start, true
	switch sense, argument := s.Head.Name, &s.Expression; {
	case sense == "satisfy" && argument.Kind == syntax.Absent:
	case x.sample != nil: // an objective cannot be sampled, and takes as long as it will later
	case sense == "satisfy" && x.options.BumbleBEE && x.isFree(argument):
		x.warnf(argument.At, "the rest of this line is ignored")
	case sense == "satisfy":
		if x.m.Goal.Count, _ = x.constant(argument, "the number of solutions"); x.m.Goal.Count <= 0 {
			x.m.Goal.Count = model.AllSolutions
		}
	case sense != "minimize" && sense != "maximize":
		x.errorf(s.Head.At, "unknown goal %s%s", sense, didYouMean(suggest.Nearest(sense, "satisfy", "minimize", "maximize"), "; write satisfy, minimize or maximize"))
	case argument.Kind == syntax.Absent:
		x.errorf(s.End, "%s needs an objective, as in solve %s x", sense, sense)
	default:
		x.m.Goal.Sense = model.Minimize
		if sense == "maximize" {
			x.m.Goal.Sense = model.Maximize
		}
		if terms := x.objectives(argument); len(terms) > 0 {
			x.m.Goal.Objective, x.m.Goal.TieBreaks = terms[0], append([]model.Term(nil), terms[1:]...)
		}
	}
}

// objectives evaluates one objective, or a list of them in order of priority. It
// also rules out the solutions in which any has no value.
func (x *expander) objectives(n *syntax.Node) (terms []model.Term) {
	outer := x.enter(true)
	var v value
	switch n.Kind {
	case syntax.List, syntax.Comprehension, syntax.Join:
		v = x.listWith(n, x.operand)
	case syntax.Minus:
		v = x.operand(n)
	default:
		v = x.evaluate(n)
	}
	items := []value{v}
	if v.kind == list {
		if items = v.items; len(items) == 0 {
			x.errorf(n.At, "this list of objectives is empty; write solve satisfy")
		}
	}
	terms = x.settleAll(items, n.At)
	if v.kind != invalid {
		v = truth(true)
	}
	x.post(x.leaveDefined(outer, v), n.At)
	return terms
}

// closeAll reports the blocks that are still open, and runs them.
func (x *expander) closeAll() {
	for len(x.blocks) > 0 {
		if b := x.blocks[len(x.blocks)-1]; b.Form != syntax.Broken {
			x.errorf(b.Start, "this block is never closed; add } on a line of its own, before the goal")
		}
		x.close()
	}
}

func (x *expander) finish() {
	if !x.goal.seen {
		end := len(strings.TrimRight(x.m.Source.Text, " \t\r\n"))
		x.errors = append(x.errors, x.notef(syntax.Offset(end), "the model has no goal; end it with solve satisfy, solve minimize x or solve maximize x"))
	}
	x.checkGivenAreUsed()
	x.warnOfHidden()
}
