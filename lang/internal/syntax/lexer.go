package syntax

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
)

type token = lexer.Token

const (
	nameToken lexer.TokenType = iota + 1
	numberToken
	stringToken
	symbolToken
	// fieldToken is a dot and the name after it.
	fieldToken
	// braceToken opens or closes a record.
	braceToken
	// keywordToken is a name in a place where it starts a statement or negates.
	keywordToken
	// operatorToken is a word or symbol between two operands.
	operatorToken
)

func at(t token) Offset { return Offset(t.Pos.Offset) }

func isDigit(c byte) bool      { return c-'0' < 10 }
func isLetter(c byte) bool     { return c|0x20-'a' < 26 }
func isWordByte(c byte) bool   { return isLetter(c) || isDigit(c) || c == '_' }
func isTerminator(c byte) bool { return c == ';' || c == ',' || c == '.' }

func isSense(word string) bool { return word == "satisfy" || word == "minimize" || word == "maximize" }

// followsOperand reports whether a word can come straight after an operand.
func followsOperand(word string) bool {
	return slices.Contains([]string{"and", "or", "div", "mod", "for", "in", "where"}, word)
}

// wordLength measures the letters, digits and underscores that start text.
func wordLength(text string) int {
	for i, c := range text {
		if c != '_' && !unicode.IsLetter(c) && !unicode.IsDigit(c) {
			return i
		}
	}
	return len(text)
}

// IsName reports whether word is a name, without indices.
func IsName(word string) bool {
	rest := strings.TrimLeft(word, "_")
	return rest != "" && isLetter(rest[0]) && wordLength(rest) == len(rest)
}

// symbols pairs each spelling with its meaning, longer spellings first.
var symbols = [...][2]string{
	{"<->", "<->"}, {"->", "->"}, {"<=", "<="}, {">=", ">="}, {"!=", "!="}, {"==", "="}, {"..", ".."}, {"++", "++"},
	{"−", "-"}, {"≤", "<="}, {"≥", ">="}, {"≠", "!="},
}

const quoteAdvice = `a string stands in straight double quotes, as in "text", and a name in none`

// misspellings pairs what other languages write with what to write here.
var misspellings = [...][2]string{
	{"//", "a comment starts with %"}, {"/*", "a comment starts with %"}, {"#", "a comment starts with %"},
	{`/\`, "write and"}, {"&", "write and"}, {`\/`, "write or"}, {"|", "write or"},
	{"/", "write div"}, {"!", "write not"}, {"~", "write not"}, {"<>", "write !="},
	{"=<", "write <="}, {"=>", "write -> or >="}, {"^", "write a product with *"}, {"×", "write *"},
	{"–", "it is a dash; write - for minus"}, {"—", "it is a dash; write - for minus"},
	{"‐", "it is a hyphen; write - for minus"}, {"‑", "it is a hyphen; write - for minus"},
	{":", "a range is written 1..n, a block for i in 1..n {, and a declaration new_int(x, lo, hi)"},
	{"…", "write .. for a range"},
	{"'", quoteAdvice}, {"“", quoteAdvice}, {"”", quoteAdvice},
}

// token reads one token. It moves on even if that is faulty.
func (r *Reader) token() (token, *Fault) {
	rest := r.text[r.pos:]
	t := token{Type: symbolToken, Pos: lexer.Position{Offset: r.pos}}
	if length := wordLength(rest); length > 0 {
		r.pos += length
		t.Type, t.Value = nameToken, rest[:length]
		if isDigit(rest[0]) {
			t.Type = numberToken
			return t, numberFault(t, rest[length:])
		}
		if !IsName(t.Value) && t.Value != wildcard {
			return t, notAName(t)
		}
		return t, nil
	}
	if rest[0] == '"' {
		return r.stringToken(t)
	}
	if length := wordLength(rest[1:]); rest[0] == '.' && length > 0 && !isDigit(rest[1]) {
		r.pos += 1 + length
		t.Type, t.Value = fieldToken, rest[:1+length]
		return t, nil
	}
	if strings.IndexByte("()[]{},;+*", rest[0]) >= 0 && !strings.HasPrefix(rest, "++") {
		r.pos++
		t.Value = rest[:1]
		return t, nil
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(rest, symbol[0]) {
			r.pos += len(symbol[0])
			t.Value = symbol[1]
			return t, nil
		}
	}
	c, size := utf8.DecodeRuneInString(rest)
	r.pos += size
	t.Value = rest[:size]
	for _, wrong := range misspellings {
		if strings.HasPrefix(rest, wrong[0]) {
			if strings.Contains(wrong[1], "comment") {
				r.pos += len(firstLine(rest)) - size
			}
			return t, faultf(at(t), "unexpected %s; %s", wrong[0], wrong[1])
		}
	}
	if !strings.ContainsRune(".-=<>", c) {
		return t, faultf(at(t), "unexpected character %q (%U); remove it, or put it in a comment after %%", c, c)
	}
	return t, nil
}

// wildcard stands in a pattern for a part that needs no name.
const wildcard = "_"

func notAName(t token) *Fault {
	return faultf(at(t), "%s is not a name; a name starts with a letter from A to Z, after any underscores", Shorten(t.Value))
}

func numberFault(t token, after string) *Fault {
	if strings.Trim(t.Value, "0123456789") != "" {
		return faultf(at(t), "%s is neither a number nor a name; write numbers in plain digits, and products with *", Shorten(t.Value))
	}
	if len(after) > 1 && after[0] == '.' && isDigit(after[1]) {
		return faultf(at(t), "numbers must be whole; scale the model so that they are")
	}
	if _, err := strconv.ParseInt(t.Value, 10, 64); err != nil {
		return faultf(at(t), "%s does not fit in 64 bits; the greatest integer is 9223372036854775807", Shorten(t.Value))
	}
	return nil
}

// tokenize reads one statement into r.tokens, and returns its first fault.
func (r *Reader) tokenize(s *Statement) (fault *Fault) {
	const enoughToGuess = 10_000 // what a faulty statement was for
	r.tokens = r.tokens[:0]
	var brackets nesting
	var last token
	indent := r.indent()
	endBeforeLast := s.Start
	for r.skipSpace(); r.peek() != '\n' || brackets.depth > 0 && r.continues(last, indent, brackets.inRecord()); r.skipSpace() {
		t, tokenFault := r.token()
		if t.Value == "{" && r.opensRecord(last) || t.Value == "}" && brackets.inRecord() {
			t.Type = braceToken
		} else if t.Value == ":" && brackets.inRecord() {
			tokenFault = nil
		}
		if isCloser(t) && last.Value == "," && len(r.tokens) > 1 && endsOperand(r.tokens[len(r.tokens)-2]) {
			r.tokens = r.tokens[:len(r.tokens)-1]
		}
		if fault != nil && len(r.tokens) > enoughToGuess {
			r.tokens[len(r.tokens)-1] = t
		} else if len(r.tokens) < MaxTokens {
			r.tokens = append(r.tokens, t)
		} else if fault == nil {
			fault = faultf(s.Start, "this statement is too long; the limit is %d items in a flat one, and %d tokens in any other", MaxItems, MaxTokens)
		}
		if bracketFault := brackets.see(t); fault == nil {
			fault = cmp.Or(tokenFault, bracketFault)
		}
		last, endBeforeLast, s.End = t, s.End, Offset(r.pos)
	}
	if len(r.tokens) > 1 && len(last.Value) == 1 && isTerminator(last.Value[0]) {
		r.tokens, s.End = r.tokens[:len(r.tokens)-1], endBeforeLast
	}
	return cmp.Or(fault, brackets.unclosed())
}

// indent measures the line before the reader's position.
func (r *Reader) indent() int { return r.pos - strings.LastIndexByte(r.text[:r.pos], '\n') - 1 }

// continues moves to the next line inside brackets, and reports whether that
// belongs to the statement. A line that cannot, and looks like a statement of
// its own, is taken to mean that a bracket was left open.
func (r *Reader) continues(last token, indent int, inRecord bool) bool {
	r.skipBlankLines()
	line := CutComment(firstLine(r.text[r.pos:]))
	if line == "" || line[0] == '}' && !inRecord {
		return false
	}
	word := line[:wordLength(line)]
	if next := strings.TrimSpace(line[len(word):]); word == "solve" && isSense(next[:wordLength(next)]) {
		return false
	}
	joins := func(word string) bool { return followsOperand(word) || word == "then" || word == "else" }
	if word == "" || joins(word) || !endsOperand(last) || joins(last.Value) || last.Value == "not" || last.Value == "if" {
		return true
	}
	balance := strings.Count(line, "(") + strings.Count(line, "[") - strings.Count(line, ")") - strings.Count(line, "]")
	return r.indent() > indent || balance < 0 || !IsName(word)
}

func isOpener(t token) bool {
	return t.Value == "(" || t.Value == "[" || t.Type == braceToken && t.Value == "{"
}
func isCloser(t token) bool {
	return t.Value == ")" || t.Value == "]" || t.Type == braceToken && t.Value == "}"
}
func isWord(t token) bool {
	return t.Type == nameToken || t.Type == numberToken || t.Type == stringToken
}
func endsOperand(t token) bool { return isWord(t) || isCloser(t) || t.Type == fieldToken }

// nesting matches brackets.
type nesting struct {
	depth   int
	openers []token // the outermost MaxNesting
}

func (n *nesting) see(t token) *Fault {
	switch {
	case isOpener(t):
		if n.depth++; n.depth == MaxNesting+1 {
			return tooDeep(at(t))
		}
		if n.depth <= MaxNesting {
			n.openers = append(n.openers, t)
		}
	case !isCloser(t):
	case n.depth == 0:
		return faultf(at(t), "this %s closes nothing; remove it", t.Value)
	case n.depth > MaxNesting:
		n.depth--
	default:
		n.depth--
		opener := n.openers[n.depth]
		n.openers = n.openers[:n.depth]
		if closer := closerOf(opener); t.Value != closer {
			// One bracket is more often missing than mistyped.
			if n.depth > 0 && closerOf(n.openers[n.depth-1]) == t.Value {
				n.depth--
				n.openers = n.openers[:n.depth]
			}
			return faultf(at(t), "expected %s before this %s", closer, t.Value)
		}
	}
	return nil
}

func (n *nesting) inRecord() bool {
	return len(n.openers) > 0 && n.openers[len(n.openers)-1].Type == braceToken
}

func (n *nesting) unclosed() *Fault {
	if n.depth == 0 {
		return nil
	}
	opener := n.openers[len(n.openers)-1]
	return faultf(at(opener), "this %s is never closed; add %s", opener.Value, closerOf(opener))
}

func closerOf(opener token) string {
	switch opener.Value {
	case "(":
		return ")"
	case "{":
		return "}"
	}
	return "]"
}
