package syntax

import (
	"slices"
	"strings"
)

// unexpected explains why the grammar stopped at tokens[i].
func unexpected(tokens []token, i int, end Offset) *Fault {
	keyword := ""
	if tokens[0].Type == keywordToken {
		keyword = tokens[0].Value
	}
	if i >= len(tokens) {
		last := tokens[len(tokens)-1]
		switch {
		case keyword == "solve" && len(tokens) == 1:
			return faultf(end, "solve needs satisfy, minimize or maximize")
		case (keyword == "let" || keyword == "enum") && !slices.ContainsFunc(tokens, isEquals):
			return faultf(end, "expected = and what %s stands for", Shorten(tokens[1].Value))
		case (keyword == "for" || keyword == "group") && endsOperand(last):
			return faultf(end, "expected { at the end of this line")
		}
		return faultf(end, "expected more after %s; a statement goes on to the next line only inside brackets", Shorten(last.Value))
	}
	t, advice := tokens[i], "expected a name, a number or a bracket"
	switch lower := strings.ToLower(tokens[0].Value); {
	case i == 1 && lower != tokens[0].Value && slices.Contains([]string{"solve", "param", "group", "for", "let", "enum", "include"}, lower):
		return faultf(at(tokens[0]), "write %s in lower case", lower)
	case i == 1 && keyword == "" && foreignOpening(lower) != "":
		return faultf(at(tokens[0]), "unexpected %s; %s", tokens[0].Value, foreignOpening(lower))
	case i == 0:
		advice = "a statement cannot start with it"
	case i == 1 && keyword == "include":
		advice = `a file's name stands in quotes, as in include "rules.bee"`
	case keyword == "let" && !slices.ContainsFunc(tokens[:i], isEquals):
		advice = "write let name = … or let name(i, j) = …"
	case keyword == "let" && t.Value == "for" && depthAt(tokens, i) == 0:
		advice = "let takes no loop; write a function, as in let f(i) = …, or a comprehension"
	case t.Value == "{" && i+1 < len(tokens) && (isEquals(tokens[i-1]) || tokens[i-1].Value == "in" || depthAt(tokens, i) > 0):
		advice = `a list stands in square brackets, and a record is written {"name": value}`
	case isBlockBrace(t, "{") || isBlockBrace(t, "}") || isBlockBrace(tokens[i-1], "{") || isBlockBrace(tokens[i-1], "}"):
		advice = "a block starts with a for or group line that ends in {, and ends with } on a line of its own"
	case t.Value == "for" && endsOperand(tokens[i-1]):
		advice = "a comprehension is written [item for i in 1..n]"
	case t.Value == "*" && tokens[i-1].Value == "*":
		advice = "there are no powers, so write a product"
	case t.Value == "," && depthAt(tokens, i) > 0 && endsOperand(tokens[i-1]):
		advice = "a list stands in square brackets, and a constraint's arguments follow its name"
	case t.Value == "xor" && endsOperand(tokens[i-1]):
		advice = "write != between two Booleans"
	case t.Value == "then" || t.Value == "else" || t.Value == "endif" || t.Value == "elseif" || tokens[i-1].Value == "if":
		advice = conditionalAdvice
	case !followsOperand(t.Value) && followsOperand(strings.ToLower(t.Value)) && endsOperand(tokens[i-1]):
		advice = "write " + strings.ToLower(t.Value) + " in lower case"
	case t.Value == "if":
		advice = "a loop's condition is written with where"
	case t.Value == ";" || t.Value == "." || isCloser(tokens[i-1]) && t.Type == nameToken && depthAt(tokens, i) == 0:
		advice = "write one statement a line"
	case i > 1 && tokens[i-2].Value == "for" || tokens[i-1].Value == "for":
		advice = "a loop is written for i in 1..n"
	case endsOperand(tokens[i-1]) && !followsOperand(tokens[i-1].Value):
		advice = "expected an operator before it"
		if depthAt(tokens, i) > 0 {
			advice = "expected a comma, an operator or a closing bracket before it"
		}
	}
	return faultf(at(t), "unexpected %s; %s", Shorten(t.Value), advice)
}

const conditionalAdvice = "a conditional is written if c then a else b"

func isEquals(t token) bool { return t.Value == "=" }

// foreignOpening says what to write for a word that starts a statement in other
// languages, and returns "" for any other word.
func foreignOpening(word string) string {
	switch word {
	case "if":
		return conditionalAdvice
	case "then", "else":
		return "a conditional goes on to the next line only inside brackets"
	case "constraint":
		return "write the constraint by itself"
	case "minimize", "maximize":
		return "write solve " + word
	}
	return ""
}

func depthAt(tokens []token, i int) int {
	var brackets nesting
	for _, t := range tokens[:i] {
		brackets.see(t)
	}
	return brackets.depth
}

func (f *Fault) guessPurpose(tokens []token) {
	for i, t := range tokens {
		switch word := strings.ToLower(t.Value); {
		case isBlockBrace(t, "{"):
			f.Blocks++
		case isBlockBrace(t, "}"):
			f.Blocks--
		case word == "solve" || i == 0 && isSense(word):
			f.IsGoal = true
		case isWord(t) && strings.EqualFold(tokens[0].Value, "enum"):
			f.Declares = append(f.Declares, t.Value)
		case word == "param" || i == 0 && word == "let" || strings.HasPrefix(word, "new_"):
			next := tokens[i+1 : min(i+3, len(tokens))]
			if k := slices.IndexFunc(next, isWord); k >= 0 {
				f.Declares = append(f.Declares, next[k].Value)
			}
		}
	}
	if first := tokens[0]; startsWithKeyword(tokens) && (first.Value == "for" || first.Value == "group") && tokens[len(tokens)-1].Value != "}" {
		f.Blocks = 1
	}
}
