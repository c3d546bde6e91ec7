package presolve

// rule is a simplification. Its value is its name in a report.
type rule string

const (
	argumentRange          rule = "argument range"
	fixedValue             rule = "fixed value"
	twoValued              rule = "two-valued integer"
	entailed               rule = "entailed"
	refuted                rule = "refuted"
	unitClause             rule = "unit clause"
	gateInputs             rule = "gate inputs"
	booleanEquivalence     rule = "Boolean equivalence"
	affineView             rule = "affine view"
	unaryDomain            rule = "unary constraint"
	linearBounds           rule = "linear bounds"
	commonDivisor          rule = "common divisor"
	saturation             rule = "saturation"
	linearToGate           rule = "linear to gate"
	bigM                   rule = "big M"
	arithmeticBounds       rule = "arithmetic bounds"
	arithmeticToLinear     rule = "arithmetic to linear"
	arithmeticToGate       rule = "arithmetic to gate"
	maxDominated           rule = "dominated in max"
	elementDomains         rule = "element domains"
	elementToLinear        rule = "element to linear"
	allDiffValues          rule = "allDiff values"
	tableRows              rule = "table rows"
	globalDomains          rule = "global domains"
	globalArguments        rule = "global arguments"
	globalToSimpler        rule = "global to simpler"
	sharedTerm             rule = "shared term"
	dominatedVariable      rule = "dominated variable"
	unusedDefinition       rule = "unused definition"
	halfReified            rule = "half-reified"
	oneSidedDefinition     rule = "one-sided definition"
	inlinedSum             rule = "inlined sum"
	joinedBranches         rule = "joined branches"
	alternativePrecedences rule = "alternative precedences"
	impliedPrecedence      rule = "implied precedence"
	precedencePath         rule = "precedence path"
	expandedComparisons    rule = "expanded comparisons"
	forcedLiteral          rule = "forced literal"
	allDiffClique          rule = "allDiff clique"
	atMostOneClique        rule = "at-most-one clique"
	disjunctiveClique      rule = "disjunctive clique"
	tabulatedIndex         rule = "tabulated index"
	leastLoad              rule = "least load"
	differenceCycle        rule = "difference cycle"
	anchoredShift          rule = "anchored shift"
)

func (p *presolver) fire(r rule) {
	p.fired++
	if p.options.Trace {
		p.firings[string(r)]++
	}
}
