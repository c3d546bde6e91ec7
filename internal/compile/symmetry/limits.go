package symmetry

// The limits of this package. None bears on soundness.
const (
	// Detection, and then the search for factors, may each take baseWork steps,
	// workPerTerm for each term of the presolved model, and earlyWorkPerTerm
	// more for each of its first earlyTerms. A step takes about 10 ns.
	baseWork         = 50_000_000
	workPerTerm      = 200
	earlyWorkPerTerm = 3000
	earlyTerms       = 200_000
	// partWork is charged for each part of a form. It stands for memory too.
	partWork = 30

	// mostValues is the largest domain that gets a point for each value, and
	// mostPoints is shared out among the integers.
	mostValues = 1024
	mostPoints = 1 << 21
	// mostPaired is the longest at-most-one or allDiff that is described by its
	// pairs, so that it equals one that was written so.
	mostPaired = 40
	// longestXor is the longest parity that is described by its clauses, which
	// shows that its literals can be negated in pairs.
	longestXor = 5

	// mostSwappedItems is the largest graph with a constraint for each pair of
	// vertices. A larger one has them for neighbours in the order.
	mostSwappedItems = 64
	// chainWork bounds the time and the memory of a stabiliser chain.
	chainWork = 30_000_000
	// A group of up to smallGroup elements gets a constraint for each.
	smallGroup = 200
	// Of the symmetries without a known shape, mostLeaders get a constraint of
	// up to shortLeader comparisons, and mostOrbitConstraints get one comparison.
	mostLeaders          = 300
	shortLeader          = 40
	mostOrbitConstraints = 5000
	// All constraints together make at most baseComparisons, and one for each
	// term of the model.
	baseComparisons = 100_000

	// Search prunes a grid with smallestGrid rows and columns, and up to
	// largestGrid cells.
	smallestGrid = 3
	largestGrid  = 5000

	// A group below worthwhileOrder cannot repay a second search. One of
	// promisingOrder that changes promisingReach of the decisions is expected to.
	worthwhileOrder = 6
	promisingOrder  = 100
	promisingReach  = 0.5
)
