package cli

import (
	"strings"
	"testing"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/model"
)

func TestAStoppedSearchSaysHowGoodItsAnswerIs(t *testing.T) {
	statistics := waggle.Statistics{Solutions: 1, Objective: -200, Bound: -205, Bounded: true}
	if got, want := progressText(statistics, model.Minimize), "best -200  bound -205  gap 2.5%"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	var out strings.Builder
	script := &transcript{out: &out, style: style{format: jsonFormat, goal: model.Goal{Sense: model.Minimize, Objective: model.Const(-200)}}}
	script.solution(nil)
	script.measure(statistics)
	if err := script.end(); err != nil || !strings.HasSuffix(out.String(), `"status":"feasible","objectiveBound":-205,"objectiveGap":0.025}`+"\n") {
		t.Errorf("got %s, %v", out.String(), err)
	}
}
