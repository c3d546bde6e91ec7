package syntax

// No word is reserved, so a word is a keyword or an operator only by its place.
// Marking those places first lets one token decide every choice in the grammar.

func markRoles(tokens []token) {
	rest, afterOperand := tokens, false
	if startsWithKeyword(tokens) {
		tokens[0].Type = keywordToken
		// A name comes next; after solve, an expression follows it.
		rest, afterOperand = tokens[min(2, len(tokens)):], tokens[0].Value != "solve"
	}
	for i := range rest {
		t := &rest[i]
		if kind, _ := operator(t.Value); afterOperand && kind != Absent {
			t.Type = operatorToken
		} else if !afterOperand && t.Value == "not" && i+1 < len(rest) && isNegated(*t, rest[i+1]) {
			t.Type = keywordToken
		}
		afterOperand = isCloser(*t) || isWord(*t) && !afterOperand
	}
}

func startsWithKeyword(tokens []token) bool {
	var second, third token
	if len(tokens) > 1 {
		second = tokens[1]
	}
	if len(tokens) > 2 {
		third = tokens[2]
	}
	opensBlock := tokens[len(tokens)-1].Value == "{"
	beforeName := second.Type == nameToken && !followsOperand(second.Value)
	switch tokens[0].Value {
	case "for":
		return opensBlock || second.Type == nameToken && third.Value == "in"
	case "group":
		return opensBlock || beforeName
	case "param":
		return beforeName || second.Type == nameToken && (len(tokens) == 2 || third.Value == "=")
	case "solve":
		return beforeName || len(tokens) == 1
	}
	return false
}

// isNegated reports whether next starts an operand for not. A space tells
// not [a, b][i] from a variable called not[1].
func isNegated(not, next token) bool {
	return isWord(next) || next.Value == "(" || next.Value == "-" || next.Value == "[" && at(next) > at(not)+Offset(len(not.Value))
}
