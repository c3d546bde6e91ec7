package tune

import (
	"context"
	"math"
)

// Duel compares the challenger with the defaults on fresh seeds.
type Duel struct {
	Trials int
	// Unfinished counts the runs, of either side, that met their limit.
	Unfinished int
	// Speedup is the geometric mean of the defaults' cost over the
	// challenger's. Low and High bound it with 95% confidence.
	Speedup, Low, High float64
}

// Decisive reports whether the challenger's lead is more than noise.
func (d Duel) Decisive() bool { return d.Low > 1 }

func (r *race) duel(ctx context.Context, challenger *runner) error {
	const fewestTrials = 4
	runners := []*runner{challenger, r.runners[0]}
	unfinished := func() int {
		return runners[0].Runs - runners[0].Finished + runners[1].Runs - runners[1].Finished
	}
	before := unfinished()
	var logRatios []float64
	err := r.series(ctx, runners, r.left, fewestTrials, duelPatience, func(costs []float64) {
		logRatios = append(logRatios, math.Log(costs[1]/costs[0]))
	})
	r.report.Duel = judge(logRatios)
	r.report.Duel.Unfinished = unfinished() - before
	return err
}

// judge is a paired t-test. Solving times are near to log-normal, so it works
// on the logarithms of their ratios.
func judge(logRatios []float64) Duel {
	n := float64(len(logRatios))
	var mean, squares float64
	for _, x := range logRatios {
		mean += x / n
	}
	for _, x := range logRatios {
		squares += (x - mean) * (x - mean)
	}
	margin := math.Inf(1)
	if n > 1 {
		margin = studentT(len(logRatios)-1) * math.Sqrt(squares/(n-1)/n)
	}
	return Duel{Trials: len(logRatios), Speedup: math.Exp(mean), Low: math.Exp(mean - margin), High: math.Exp(mean + margin)}
}

// studentT returns the two-sided 95% quantile of Student's distribution.
func studentT(degrees int) float64 {
	if exact := [...]float64{12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31}; degrees <= len(exact) {
		return exact[degrees-1]
	}
	return 1.96 + 2.75/float64(degrees) // a little too wide, never too narrow
}
