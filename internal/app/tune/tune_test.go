package tune

import (
	"context"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

// simulation is a subject whose times are made up, so that a race takes none.
type simulation struct {
	// factors scales the time for each setting. Others change no encoding.
	factors map[Setting]float64
	base    time.Duration
	noise   float64
	// loss, if set, is the objective that the flags reach.
	loss  func(Flags) int64
	spent time.Duration
}

func (s *simulation) effect(flags Flags) (factor float64, fingerprint uint64) {
	factor = 1
	for _, setting := range flags {
		if f, matters := s.factors[setting]; matters {
			hash := fnv.New64()
			hash.Write([]byte(setting.Flag + setting.Value))
			factor, fingerprint = factor*f, fingerprint^hash.Sum64()
		}
	}
	return factor, fingerprint
}

func (s *simulation) Encode(_ context.Context, flags Flags, _ time.Duration) (Encoding, bool, error) {
	factor, fingerprint := s.effect(flags)
	return Encoding{Fingerprint: fingerprint}, !math.IsInf(factor, 1), nil
}

func (s *simulation) Solve(_ context.Context, flags Flags, _ int, seed uint64, limit time.Duration) (Outcome, error) {
	factor, fingerprint := s.effect(flags)
	luck := math.Exp(s.noise * rand.New(rand.NewPCG(seed, fingerprint)).NormFloat64())
	needed := time.Duration(float64(s.base) * factor * luck)
	outcome := Outcome{Time: min(needed, limit), Finished: needed <= limit}
	if s.loss != nil {
		outcome.Solved, outcome.Loss = true, s.loss(flags)
	}
	s.spent += outcome.Time
	return outcome, nil
}

func grid() (candidates []Flags, factors map[Setting]float64) {
	factors = map[Setting]float64{}
	for _, flag := range []string{"a", "b", "c"} {
		for _, value := range []string{"1", "2", "3", "4"} {
			candidates = append(candidates, Flags{{flag, value}})
			factors[Setting{flag, value}] = 1
		}
	}
	return candidates, factors
}

func mustRace(t *testing.T, s *simulation, candidates []Flags, seed uint64) *Report {
	t.Helper()
	const budget = 10 * time.Minute
	report, err := Race(t.Context(), s, Options{Models: 2, Candidates: candidates, Budget: budget, Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	if s.spent > budget*11/10 {
		t.Errorf("spent %v of %v", s.spent, budget)
	}
	return report
}

func TestGainsOnTwoFlagsAreCombined(t *testing.T) {
	candidates, factors := grid()
	factors[Setting{"a", "3"}], factors[Setting{"c", "2"}] = 0.3, 0.5
	report := mustRace(t, &simulation{factors: factors, base: time.Second, noise: 0.2}, candidates, 1)
	if !slices.Contains(report.Challenger, Setting{"a", "3"}) || !slices.Contains(report.Challenger, Setting{"c", "2"}) {
		t.Errorf("the challenger is %q", report.Challenger)
	}
	if d := report.Duel; !d.Decisive() || d.Low > 1/0.15 || d.High < 1/0.15 {
		t.Errorf("the duel %+v misses the true speed-up of 6.7", d)
	}
}

func TestLuckIsSeldomCalledALead(t *testing.T) {
	const races = 200
	decisive := 0
	for seed := range uint64(races) {
		candidates, factors := grid()
		if mustRace(t, &simulation{factors: factors, base: time.Second, noise: 0.5}, candidates, seed<<20).Duel.Decisive() {
			decisive++
		}
	}
	if decisive > races/20 {
		t.Errorf("%d of %d races between equals had a winner", decisive, races)
	}
}

func TestOnlyFlagsThatChangeTheEncodingRun(t *testing.T) {
	candidates, _ := grid()
	factors := map[Setting]float64{{"b", "1"}: 2, {"b", "2"}: math.Inf(1)}
	report := mustRace(t, &simulation{factors: factors, base: time.Second}, candidates, 1)
	if len(report.Standings) != 2 || report.Alike != 10 || report.Unusable != 1 || report.Duel.Decisive() {
		t.Errorf("got %+v", report)
	}
	if report = mustRace(t, &simulation{base: time.Second}, candidates, 1); report.Challenger != nil {
		t.Errorf("%q challenges an encoding that no flag changes", report.Challenger)
	}
}

func lowerWithB4(flags Flags) int64 {
	if slices.Contains(flags, Setting{"b", "4"}) {
		return 5
	}
	return 9
}

func TestObjectivesDecideWhenNothingFinishes(t *testing.T) {
	candidates, factors := grid()
	report := mustRace(t, &simulation{factors: factors, base: time.Hour, loss: lowerWithB4}, candidates, 1)
	if lowerWithB4(report.Challenger) != 5 || !report.Duel.Decisive() || report.Duel.Unfinished != 2*report.Duel.Trials {
		t.Errorf("got %q and %+v", report.Challenger, report.Duel)
	}
}

func TestTwoOptimaAreAnError(t *testing.T) {
	candidates, factors := grid()
	s := &simulation{factors: factors, base: time.Second, loss: lowerWithB4}
	_, err := Race(t.Context(), s, Options{Models: 1, Candidates: candidates, Budget: time.Hour})
	if err == nil || !strings.Contains(err.Error(), "contradict") {
		t.Errorf("got %v", err)
	}
}
