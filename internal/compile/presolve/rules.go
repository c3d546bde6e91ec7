package presolve

// rule is a simplification whose firings are counted.
type rule uint8

const (
	argumentRange rule = iota
	fixedValue
	twoValued
	entailed
	refuted
	unitClause
	gateInputs
	booleanEquivalence
	affineView
	unaryDomain
	linearBounds
	commonDivisor
	saturation
	linearToGate
	bigM
	arithmeticBounds
	arithmeticToLinear
	arithmeticToGate
	maxDominated
	elementDomains
	elementToLinear
	allDiffValues
	tableRows
	globalDomains
	globalArguments
	globalToSimpler
	sharedTerm
	dominatedVariable
	unusedDefinition
	halfReified
	oneSidedDefinition
	inlinedSum
	expandedComparisons
	forcedLiteral
	allDiffClique
	atMostOneClique
	disjunctiveClique
	tabulatedIndex
	leastLoad
	precedencePath
	alternativePrecedences
	impliedPrecedence
	differenceCycle
	ruleCount
)

func (r rule) String() string {
	return [ruleCount]string{
		argumentRange:          "argument range",
		fixedValue:             "fixed value",
		twoValued:              "two-valued integer",
		entailed:               "entailed",
		refuted:                "refuted",
		unitClause:             "unit clause",
		gateInputs:             "gate inputs",
		booleanEquivalence:     "Boolean equivalence",
		affineView:             "affine view",
		unaryDomain:            "unary constraint",
		linearBounds:           "linear bounds",
		commonDivisor:          "common divisor",
		saturation:             "saturation",
		linearToGate:           "linear to gate",
		bigM:                   "big M",
		arithmeticBounds:       "arithmetic bounds",
		arithmeticToLinear:     "arithmetic to linear",
		arithmeticToGate:       "arithmetic to gate",
		maxDominated:           "dominated in max",
		elementDomains:         "element domains",
		elementToLinear:        "element to linear",
		allDiffValues:          "allDiff values",
		tableRows:              "table rows",
		globalDomains:          "global domains",
		globalArguments:        "global arguments",
		globalToSimpler:        "global to simpler",
		sharedTerm:             "shared term",
		dominatedVariable:      "dominated variable",
		unusedDefinition:       "unused definition",
		halfReified:            "half-reified",
		oneSidedDefinition:     "one-sided definition",
		inlinedSum:             "inlined sum",
		alternativePrecedences: "alternative precedences",
		impliedPrecedence:      "implied precedence",
		precedencePath:         "precedence path",
		expandedComparisons:    "expanded comparisons",
		forcedLiteral:          "forced literal",
		allDiffClique:          "allDiff clique",
		atMostOneClique:        "at-most-one clique",
		disjunctiveClique:      "disjunctive clique",
		tabulatedIndex:         "tabulated index",
		leastLoad:              "least load",
		differenceCycle:        "difference cycle",
	}[r]
}

func (p *presolver) fire(r rule) { p.firings[r]++ }
