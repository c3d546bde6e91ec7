package syntax

import "slices"

// No word is reserved, so a word is a keyword or an operator only by its place.
// Marking those places first lets one token decide every choice in the grammar.

// markRoles returns a copy of the tokens with their roles, and with "not in" as one.
func markRoles(tokens []token) []token {
	tokens = slices.Clone(tokens)
	first, afterOperand := 0, false
	if startsWithKeyword(tokens) {
		tokens[0].Type = keywordToken
		// A name or a pattern comes next; after solve, an expression follows it.
		first, afterOperand = min(2, len(tokens)), tokens[0].Value != "solve"
		if first == 2 && tokens[1].Value == "[" {
			afterOperand = false
		}
	}
	marked := tokens[:first]
	for i := first; i < len(tokens); i++ {
		t, next := tokens[i], token{}
		if i+1 < len(tokens) {
			next = tokens[i+1]
		}
		if afterOperand && t.Value == "not" && next.Value == "in" {
			t.Value = "not in"
			i++
		}
		if kind, _ := operator(t.Value); afterOperand && kind != Absent {
			t.Type = operatorToken
		} else if !afterOperand && t.Value == "not" && (startsOperand(t, next) || next.Type == keywordToken) {
			t.Type = keywordToken
		}
		marked, afterOperand = append(marked, t), isCloser(t) || t.Type == fieldToken || isWord(t) && !afterOperand
	}
	return marked
}

func startsWithKeyword(tokens []token) bool {
	var second, third token
	if len(tokens) > 1 {
		second = tokens[1]
	}
	if len(tokens) > 2 {
		third = tokens[2]
	}
	opensBlock := isBlockBrace(tokens[len(tokens)-1], "{")
	beforeName := second.Type == nameToken && !followsOperand(second.Value) && (second.Value != "not" || third.Value != "in")
	switch tokens[0].Value {
	case "for":
		return opensBlock || second.Type == nameToken && third.Value == "in" || second.Value == "[" && startsOperand(tokens[0], second) && hasPattern(tokens)
	case "group":
		return opensBlock || beforeName
	case "param", "let", "enum":
		return beforeName || second.Type == nameToken && (len(tokens) == 2 || third.Value == "=")
	case "include":
		return beforeName || second.Type == stringToken
	case "solve":
		return beforeName || len(tokens) == 1
	}
	return false
}

// hasPattern reports whether "] in" comes before anything that no pattern holds.
func hasPattern(tokens []token) bool {
	for i := 1; i < len(tokens); i++ {
		if t := tokens[i]; t.Value == "in" && tokens[i-1].Value == "]" {
			return true
		} else if t.Type != nameToken && t.Value != "[" && t.Value != "]" && t.Value != "," || t.Value == "for" {
			return false
		}
	}
	return false
}

// startsOperand reports whether next starts an operand for the word before it.
// A space tells not [a, b][i] from a variable called not[1].
func startsOperand(word, next token) bool {
	return isWord(next) || next.Value == "(" || next.Value == "-" || next.Value == "[" && at(next) > at(word)+Offset(len(word.Value))
}

// markConditionals returns the tokens with each "if" that opens a conditional as
// a keyword, or nil if there is none. It is for a statement that cannot be read
// otherwise, since if - then is also a difference of two variables.
func markConditionals(tokens []token) ([]token, *Fault) {
	lastThen := -1
	for i, t := range tokens {
		if t.Value == "then" {
			lastThen = i
		}
	}
	tokens = slices.Clone(tokens)
	// Conditionals nest without brackets, up to a comma or a closing one.
	found, depth, outer := false, 0, []int{0}
	for i := range tokens {
		switch t := &tokens[i]; {
		case isOpener(*t):
			outer = append(outer, depth)
		case t.Value == ",":
			depth = outer[len(outer)-1]
		case isCloser(*t) && len(outer) > 1:
			depth, outer = outer[len(outer)-1], outer[:len(outer)-1]
		case t.Value == "if" && i < lastThen && opensConditional(*t, tokens[i+1]):
			t.Type, found = keywordToken, true
			if depth++; depth+len(outer) > MaxNesting {
				return nil, tooDeep(at(*t))
			}
		}
	}
	if !found {
		return nil, nil
	}
	return tokens, nil
}

func opensConditional(word, next token) bool {
	return startsOperand(word, next) && !followsOperand(next.Value) && next.Value != "then" && next.Value != "else"
}
