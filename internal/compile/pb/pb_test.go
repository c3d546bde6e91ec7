package pb

import (
	"bytes"
	"context"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

// write returns the file for a target, and its map after a trip through a file.
func write(ctx context.Context, m *model.Model, options encode.Options, target Target, old bool) (string, *decode.Map, error) {
	f, err := Compile(ctx, m, options, target)
	if err != nil {
		return "", nil, err
	}
	var text, mapText bytes.Buffer
	if target == PseudoBoolean {
		err = f.WriteOPB(ctx, &text)
	} else {
		err = f.WriteWCNF(ctx, &text, old)
	}
	if err != nil {
		return "", nil, err
	}
	if err := f.Map.Write(&mapText); err != nil {
		return "", nil, err
	}
	decoder, err := decode.ReadMap(ctx, "map", &mapText)
	return text.String(), decoder, err
}

// addSums gives m an objective that is a weighted sum, in one or two stages, with
// bounds that may cut it.
func addSums(random *rand.Rand, m *model.Model) {
	for stage := range 1 + random.IntN(2) {
		var terms []model.Term
		var lo, hi int64
		for v := range m.Variables {
			if random.IntN(3) > 0 || stage > 0 && v == len(m.Variables)-1 {
				t := model.Var(v).Term().Times(random.Int64N(7) - 3)
				least, most := m.Bounds(t)
				terms, lo, hi = append(terms, t), lo+least, hi+most
			}
		}
		lo += random.Int64N(2) * random.Int64N(1+(hi-lo)/2)
		z := m.Declare(model.Variable{Name: "z", Domain: model.Interval(lo, hi), Shown: random.IntN(2) == 0}).Term()
		rel := []model.Rel{model.Eq, model.Eq, model.Eq, model.Leq, model.Geq}[random.IntN(5)]
		m.Constraints = append(m.Constraints, model.Constraint{Op: model.Sum, Rel: rel, Args: []model.Arg{model.List(terms...), model.Scalar(z)}})
		m.Goal.Objective = z
	}
}

func checkWithClasp(t *testing.T, target Target) {
	clasp := tooltest.Need(t, "clasp")
	all, sums := modeltest.Signatures(), modeltest.Signatures(model.Linear, model.Sum, model.PseudoBoolean, model.Plus, model.Compare)
	modeltest.Check(t, 200, func(r *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "choices"), 0))
		shape, pool := modeltest.Shape{Extra: 3, Hidden: true, Wishes: true, Objective: true, Space: 300}, all
		if random.IntN(2) == 0 {
			shape.Pool, pool = sums, sums
		}
		m := modeltest.Draw(r, pool[random.IntN(len(pool))], shape)
		if random.IntN(3) > 0 {
			addSums(random, m)
		}
		text, decoder, err := write(t.Context(), m, encode.Options{NoSimplify: random.IntN(4) == 0}, target, true)
		if err != nil {
			r.Fatal(err)
		}
		r.Log(text)
		solver := exec.CommandContext(t.Context(), clasp)
		solver.Stdin = strings.NewReader(text)
		printed, _ := solver.CombinedOutput() // its exit code is the verdict
		answer, err := decode.ReadAnswer(t.Context(), "clasp", bytes.NewReader(printed))
		want, found := modeltest.Optimum(m)
		if err != nil || answer.Status == decode.Unknown || found != (answer.Status == decode.Satisfiable) {
			r.Fatalf("%v; want a solution: %t\n%s", err, found, printed)
		} else if !found {
			return
		}
		values, err := decoder.Decode(answer)
		// If its preprocessing settles the cost, clasp says only SATISFIABLE.
		settled := !bytes.Contains(printed, []byte("\no "))
		if got, _ := decoder.Objective.Value(answer.Assignment); err != nil || got != want || !decoder.Optimal(answer) && !settled {
			r.Fatalf("got %d, %v; want %d\n%s", got, err, want, printed)
		}
		for solution := range modeltest.Solutions(m) {
			if m.Goal.Objective.Value(solution) == want && slices.Equal(modeltest.Shown(m, solution), values) {
				return
			}
		}
		r.Fatalf("%v is no optimal solution", values)
	})
}

func TestWCNFWithClasp(t *testing.T) { checkWithClasp(t, MaxSAT) }
func TestOPBWithClasp(t *testing.T)  { checkWithClasp(t, PseudoBoolean) }

func parse(t *testing.T, text string) *model.Model {
	t.Helper()
	m, _, err := lang.Parse(t.Context(), model.Source{Name: "m.bee", Text: text}, lang.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

const knapsack = `new_bool(b[i]) for i in 0..3
new_bool(idle)
new_int(profit, 0, 99)
5*b[0] + 4*b[1] + 3*b[2] + 2*b[3] <= 9
profit = 10*b[0] + 7*b[1] + 6*b[2] + 3*b[3]
solve maximize profit`

func TestText(t *testing.T) {
	const cover = "new_bool(a)\nnew_bool(b)\nnew_bool(c)\na or b or not c\nsolve minimize 3*a + 2*b - 4*c"
	for _, c := range []struct {
		model  string
		target Target
		old    bool
		want   string
	}{
		{cover, MaxSAT, false, "c waggle WCNF 1\nc objective = -4 + cost\nh 1 2 -3 0\n3 -1 0\n2 -2 0\n4 3 0\n"},
		{cover, MaxSAT, true, "c waggle WCNF 1\nc objective = -4 + cost\np wcnf 3 4 10\n10 1 2 -3 0\n3 -1 0\n2 -2 0\n4 3 0\n"},
		{knapsack, PseudoBoolean, false, "* #variable= 5 #constraint= 2\n* waggle OPB 1\n* objective = 0 - cost\n" +
			"min: -10 x1 -7 x2 -6 x3 -3 x4 ;\n-5 x1 -4 x2 -3 x3 -2 x4 >= -9 ;\n+1 x5 >= 0 ;\n"},
	} {
		if got, _, err := write(t.Context(), parse(t, c.model), encode.Options{}, c.target, c.old); err != nil || got != c.want {
			t.Errorf("got %v\n%s\nwant\n%s", err, got, c.want)
		}
	}
}

func TestCostHasTheTermsOfASum(t *testing.T) {
	const bits = "new_bool(b[i]) for i in 1..20\nb[i] or b[i+1] for i in 1..19\nnew_int(part,0,999)\npart = sum([10*i*b[i] + b[i] for i in 3..20])\n"
	for _, goal := range []string{
		"solve minimize part + 7*b[1] + b[2]",
		"new_int(z,700,720)\nz = part + 7*b[1] + b[2]\nsolve maximize z",
		"new_int(z,-5,9999)\nz >= part + 7*b[1] + b[2]\nsolve minimize z",
		"new_int(z,0,9999)\nz = part + 7*b[1] + b[2]\nz != 500 or b[1]\nsolve minimize 3*z - 1",
	} {
		if f, err := Compile(t.Context(), parse(t, bits+goal), encode.Options{}, MaxSAT); err != nil || len(f.Cost) != 20 {
			t.Errorf("%s: %d terms, %v", goal, len(f.Cost), err)
		}
	}
}

// Sat4j takes integers of any size, which clasp does not.
func TestWithSat4j(t *testing.T) {
	java := tooltest.Need(t, "java")
	const jars = "/usr/share/java/"
	if _, err := os.Stat(jars + "org.ow2.sat4j.pb.jar"); err != nil && !tooltest.Required() {
		t.Skip("Sat4j is not installed")
	}
	const wide = "new_int(x,0,1000000000000)\nnew_int(y,-5,1000000000000)\nnew_bool(idle)\nx + 2*y = 1000000000001\nnew_int(z,0,9)\nz + y >= 7\nsolve maximize x - z"
	for _, c := range []struct {
		model  string
		target Target
		want   int64
	}{{knapsack, MaxSAT, 17}, {knapsack, PseudoBoolean, 17}, {wide, PseudoBoolean, 999999999993}} {
		text, decoder, err := write(t.Context(), parse(t, c.model), encode.Options{}, c.target, true)
		name, launcher := "f.wcnf", "org.sat4j.maxsat.GenericOptLauncher"
		if c.target == PseudoBoolean {
			name, launcher = "f.opb", "org.sat4j.pb.LanceurPseudo2007"
		}
		path := filepath.Join(t.TempDir(), name)
		if err != nil || os.WriteFile(path, []byte(text), 0o666) != nil {
			t.Fatal(err)
		}
		classes := jars + "org.ow2.sat4j.core.jar:" + jars + "org.ow2.sat4j.pb.jar:" + jars + "org.ow2.sat4j.maxsat.jar:" + jars + "commons-cli.jar"
		printed, _ := exec.CommandContext(t.Context(), java, "-cp", classes, launcher, path).CombinedOutput() // its exit code is the verdict
		answer, err := decode.ReadAnswer(t.Context(), "sat4j", bytes.NewReader(printed))
		if err == nil {
			_, err = decoder.Decode(answer)
		}
		if got, _ := decoder.Objective.Value(answer.Assignment); err != nil || !answer.Optimal || got != c.want {
			t.Errorf("got %d, %v; want %d\n%s", got, err, c.want, regexp.MustCompile(`(?m)^c.*\n`).ReplaceAll(printed, nil))
		}
	}
}

func TestWeightsPast64Bits(t *testing.T) {
	const wide = "new_int(x[i],-1500000000000000000,1500000000000000000) for i in 1..3\n"
	// The sum falls back to clauses.
	f, err := Compile(t.Context(), parse(t, wide+"x[1] + x[2] + x[3] <= 5\nsolve satisfy"), encode.Options{}, PseudoBoolean)
	if err != nil || len(f.Constraints) > 0 || f.Clauses < 100 {
		t.Errorf("got %+v, %v", f, err)
	}
	_, err = Compile(t.Context(), parse(t, wide+"solve minimize x[1] + x[2] + x[3]"), encode.Options{}, MaxSAT)
	if err == nil || !strings.Contains(err.Error(), "m.bee:2") {
		t.Errorf("got %v", err)
	}
}
