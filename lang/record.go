package lang

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/suggest"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// datum is the part of a string or a record that other values lack.
type datum struct {
	text string
	// fields names the items of a record.
	fields []string
	// locate, if not nil, returns the place of a string, of a record's header or of
	// a matrix in a data file. Any Message there names the place in words, as "row 3, column wage" does.
	locate func() model.Diagnostic
	// notNumber, if not "", marks a number that is faulty or missing, and says how.
	notNumber string
}

func textValue(s string) value {
	return value{kind: text, compound: &compound{fixed: true, datum: &datum{text: s}}}
}

func (v value) isFromData() bool { return v.kind == text && v.datum.locate != nil }

// placeInData returns a value for faultOf, to blame the header or first row that v came under.
func (v value) placeInData() value { return dataText("", "", v.datum.locate).value }

func recordOf(fields []string, items []value) value {
	c := summarise(items)
	c.plain, c.depth, c.datum = false, 0, &datum{fields: fields}
	return value{kind: record, compound: &c}
}

func (x *expander) record(n *syntax.Node) value {
	fields, items := make([]string, len(n.Kids)), make([]value, len(n.Kids))
	for i := range n.Kids {
		fields[i], items[i] = n.Kids[i].Name, x.evaluate(&n.Kids[i].Kids[0])
	}
	if anyInvalid(items...) || !x.borrow(compoundBytes+len(items)*valueBytes) {
		return value{}
	}
	return x.shallow(recordOf(fields, items), n.At)
}

// fieldOf returns the field of a record that a string or a value of an enum names.
func (x *expander) fieldOf(v, key value, at syntax.Offset) value {
	name, ok := x.nameOf(key)
	if !ok {
		return x.errorf(at, "a record is indexed by the name of a field, as in r.name, but this is %s", x.describe(key))
	}
	fields := v.datum.fields
	x.step(len(fields) / 16)
	i := slices.Index(fields, name)
	if i < 0 {
		i = findLoosely(fields, name)
	}
	switch {
	case i >= 0:
		return v.items[i]
	case !x.wantsError(at):
		return value{}
	}
	advice := didYouMean(suggest.Nearest(name, fields...), "; it has "+listed(fields))
	if v.datum.locate != nil && !key.isFromData() {
		return x.faultOf(v.placeInData(), at, "the header has no column %s%s", quoted(name), advice)
	}
	return x.faultOf(key, at, "this record has no field %s%s", quoted(name), advice)
}

// column returns a list with each record in it replaced by one of its fields.
func (x *expander) column(whole, key value, at syntax.Offset) value {
	switch {
	case whole.kind == record:
		return x.fieldOf(whole, key, at)
	case whole.kind != list:
		return x.misuse(whole, at, "a record")
	case whole.datum != nil:
		return x.faultOf(whole.placeInData(), at,
			"this table is read as a matrix, but the model needs records; give it a header with a name for each cell of this row")
	}
	name, _ := x.nameOf(key)
	v, _ := derive(x, whole, "."+name, func() (value, bool) {
		if !x.borrowItems(int64(len(whole.items))) {
			return value{}, false
		}
		items := make([]value, len(whole.items))
		for i, item := range whole.items {
			if items[i] = x.column(item, key, at); items[i].kind == invalid {
				return value{}, false
			}
		}
		return x.listOf(items, at), true
	})
	return v
}

// fieldsInOrder returns the fields of a record that an enum names, as a list.
func (x *expander) fieldsInOrder(v value, e *model.Enum, at syntax.Offset) value {
	items := make([]value, len(e.Names))
	for i := 0; i < len(items) && x.step(1); i++ {
		items[i] = x.fieldOf(v, textValue(e.Names[i]), at)
	}
	return x.listOf(items, at)
}

// findLoosely returns the place of the one name that differs from wanted only in
// case, spaces, hyphens and underscores, or -1. Tables are headed that loosely.
func findLoosely(names []string, wanted string) int {
	matches := func(name string) bool { return sameLetters(name, wanted) }
	i := slices.IndexFunc(names, matches)
	if i >= 0 && slices.ContainsFunc(names[i+1:], matches) {
		return -1
	}
	return i
}

func sameLetters(a, b string) bool {
	isGap := func(c rune) bool { return c == '_' || c == '-' || unicode.IsSpace(c) }
	for {
		a, b = strings.TrimLeftFunc(a, isGap), strings.TrimLeftFunc(b, isGap)
		if a == "" || b == "" {
			return a == b
		}
		c, aSize := utf8.DecodeRuneInString(a)
		d, bSize := utf8.DecodeRuneInString(b)
		if unicode.ToLower(c) != unicode.ToLower(d) {
			return false
		}
		a, b = a[aSize:], b[bSize:]
	}
}

// relateData compares two values, of which one or both are strings or records.
func (x *expander) relateData(a value, rel model.Rel, b value, at syntax.Offset) value {
	if a.kind != text {
		a, rel, b = b, mirror(rel), a
	}
	isEquality := rel == model.Eq || rel == model.Neq
	switch e := x.enumOf(b); {
	case a.kind == record || b.kind == record:
		return x.errorf(at, "records cannot be compared; compare their fields")
	case b.isFromData() && b.datum.notNumber != "" && (a.isFromData() || !isEquality):
		return x.misuse(b, at, "a number")
	case b.kind == text && a.datum.notNumber != "" && (b.isFromData() || !isEquality):
		return x.misuse(a, at, "a number")
	case b.kind == text:
		return truth(rel.Holds(int64(strings.Compare(a.datum.text, b.datum.text)), 0))
	case e == nil && b.isConstant() && !a.isFromData() && isEquality:
		// A column may hold numbers among its words, or its empty cells.
		name, _ := x.nameOf(b)
		return truth((a.datum.text == name) == (rel == model.Eq))
	case e == nil && b.isConstant():
		return x.misuse(a, at, "a number")
	default:
		return x.compare(x.valueNamed(a, e, at), rel, b, at)
	}
}

// misuse reports that v is not what is expected here.
func (x *expander) misuse(v value, at syntax.Offset, expected phrase) value {
	if v.isFromData() {
		why := cmp.Or(v.datum.notNumber, string(quoted(v.datum.text))+" is a string")
		return x.faultOf(v, at, "%s, but the model needs %s", phrase(why), expected)
	}
	if v.kind == record && v.datum.locate != nil && expected == "a list" {
		return x.faultOf(v.placeInData(), at,
			"this row is read as a header, so the rows below it are records, but the model needs lists; a matrix holds only numbers")
	}
	return x.errorf(at, "expected %s, but %s is %s", expected, x.subject(v), x.describe(v))
}

// faultOf is errorf, but puts the error in a data file if v comes from one.
func (x *expander) faultOf(v value, at syntax.Offset, format string, args ...any) value {
	if x.wantsError(at) {
		problem := x.notef(at, format, args...)
		if v.isFromData() {
			problem.inData = new(v.datum.locate())
		}
		x.addError(problem)
	}
	return value{}
}

func quoted(s string) phrase { return phrase(strconv.Quote(syntax.Shorten(s))) }

// listed writes the first few names.
func listed(names []string) phrase {
	if len(names) == 0 {
		return "none"
	}
	const most = 20
	shown := lists.Map(names[:min(len(names), most)], syntax.Shorten)
	if len(names) > most {
		shown = append(shown, "…")
	}
	return phrase(strings.Join(shown, ", "))
}
