package equiprop

// rule is one way to infer an equality, or to shrink or delete a primitive. Its
// value is its name in a report.
type rule string

const (
	orderBounds       rule = "order-bounds"
	orderRepeat       rule = "order-repeated-bit"
	orderOpposite     rule = "order-opposite-bits"
	domainHole        rule = "domain-hole"
	directChannel     rule = "direct-channel"
	domainShrink      rule = "domain-shrink"
	orSatisfied       rule = "or-satisfied"
	orFalse           rule = "or-false"
	orShrink          rule = "or-shrink"
	orUnit            rule = "or-unit"
	gateConstant      rule = "gate-constant"
	gateEquality      rule = "gate-equality"
	gateEntailed      rule = "gate-entailed"
	compareBounds     rule = "compare-bounds"
	compareDecided    rule = "compare-decided"
	compareFixed      rule = "compare-fixed"
	equalUnify        rule = "equal-unify"
	equalDecided      rule = "equal-decided"
	equalFixed        rule = "equal-fixed"
	differOnTwoValues rule = "differ-on-two-values"
	adderBounds       rule = "adder-bounds"
	adderShift        rule = "adder-shift"
	adderReverse      rule = "adder-reverse"
	linearFixedTerm   rule = "linear-fixed-term"
	linearBounds      rule = "linear-bounds"
	linearDecided     rule = "linear-decided"
	linearShort       rule = "linear-short"
	atMostOneTrue     rule = "at-most-one-true"
	atMostOneRepeat   rule = "at-most-one-repeat"
	atMostOneShrink   rule = "at-most-one-shrink"
	atMostOneShort    rule = "at-most-one-short"
	allDiffFixed      rule = "alldiff-fixed"
	allDiffHall       rule = "alldiff-hall-set"
)
