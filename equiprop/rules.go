package equiprop

// rule is one way to infer an equality, or to shrink or delete a primitive.
type rule uint8

const (
	orderBounds rule = iota
	orderRepeat
	orderOpposite
	domainHole
	directChannel
	domainShrink
	orSatisfied
	orFalse
	orShrink
	orUnit
	gateConstant
	gateEquality
	gateEntailed
	compareBounds
	compareDecided
	compareFixed
	equalUnify
	equalDecided
	equalFixed
	differOnTwoValues
	adderBounds
	adderShift
	adderReverse
	linearFixedTerm
	linearBounds
	linearDecided
	linearShort
	atMostOneTrue
	atMostOneRepeat
	atMostOneShrink
	atMostOneShort
	allDiffFixed
	allDiffHall
	ruleCount
)

var ruleNames = [ruleCount]string{
	orderBounds:       "order-bounds",
	orderRepeat:       "order-repeated-bit",
	orderOpposite:     "order-opposite-bits",
	domainHole:        "domain-hole",
	directChannel:     "direct-channel",
	domainShrink:      "domain-shrink",
	orSatisfied:       "or-satisfied",
	orFalse:           "or-false",
	orShrink:          "or-shrink",
	orUnit:            "or-unit",
	gateConstant:      "gate-constant",
	gateEquality:      "gate-equality",
	gateEntailed:      "gate-entailed",
	compareBounds:     "compare-bounds",
	compareDecided:    "compare-decided",
	compareFixed:      "compare-fixed",
	equalUnify:        "equal-unify",
	equalDecided:      "equal-decided",
	equalFixed:        "equal-fixed",
	differOnTwoValues: "differ-on-two-values",
	adderBounds:       "adder-bounds",
	adderShift:        "adder-shift",
	adderReverse:      "adder-reverse",
	linearFixedTerm:   "linear-fixed-term",
	linearBounds:      "linear-bounds",
	linearDecided:     "linear-decided",
	linearShort:       "linear-short",
	atMostOneTrue:     "at-most-one-true",
	atMostOneRepeat:   "at-most-one-repeat",
	atMostOneShrink:   "at-most-one-shrink",
	atMostOneShort:    "at-most-one-short",
	allDiffFixed:      "alldiff-fixed",
	allDiffHall:       "alldiff-hall-set",
}
