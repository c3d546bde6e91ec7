package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/model"
)

// The lines with which waggle, BumbleBEE and MiniZinc all mark their answers.
const (
	solutionEnd = "----------\n"
	searchEnd   = "==========\n"
	noSolution  = "=====UNSATISFIABLE====="
)

// judge reads a run's answer, and checks its last solution.
func (r *race) judge(ctx context.Context, in instance, ended process) (result, error) {
	switch r.task {
	case compileModel:
		return judgeCompiler(ctx, r.path(in, "cnf"), ended)
	case solveFormula:
		return judgeSAT(ctx, r.path(in, "cnf"), ended.output)
	}
	parts := strings.Split(ended.output, solutionEnd)
	if len(parts) == 1 {
		if strings.Contains(ended.output, noSolution) {
			return result{answer: unsatisfiable}, nil
		}
		return result{answer: failed}, nil
	}
	var got result
	var err error
	switch last := parts[len(parts)-2]; r.task {
	case solveYear:
		got, _, err = readObjective(last, in.sense) // only the official results check it
	case solvePublic:
		got, err = checkWithGecode(ctx, r.inputs(in), last)
	default:
		got, err = checkSolution(ctx, r.inputs(in), last)
	}
	switch {
	case got.cost == nil:
	case strings.Contains(parts[len(parts)-1], searchEnd):
		got.answer = optimal
	default:
		got.answer = failed // an optimisation must end with its proof
	}
	return got, err
}

// checkSolution holds a solution against the model, which also gives its cost.
func checkSolution(ctx context.Context, files []string, solution string) (result, error) {
	p, err := readFlat(ctx, files[0])
	if err != nil {
		return result{}, err
	}
	printed, faults := p.ReadSolutions(model.Source{Name: "the solution", Text: solution})
	if len(faults) > 0 || len(printed) != 1 || len(printed[0].Values) < len(p.Outputs()) {
		return result{answer: wrong, remark: "(not a value for each variable)"}, nil
	}
	verdict, err := problem.Verify(ctx, p.Model, printed[0].Values)
	if err != nil || len(verdict.Outside)+len(verdict.Broken) > 0 {
		return result{answer: wrong}, err
	}
	goal := p.Model.Goal
	return solved(goal.Sense, goal.Objective.Value(verdict.Values)), nil
}

// checkWithGecode gives a solution back to MiniZinc as data. It stands, with a
// remark, if Gecode can neither accept nor reject it.
func checkWithGecode(ctx context.Context, files []string, solution string) (result, error) {
	const limit = 20
	minizinc := slices.Concat([]string{"minizinc", "--solver", "gecode", "-G", "std"}, files)
	about, err := execute(ctx, limit, append(minizinc, "--model-interface-only")...)
	if err != nil {
		return result{}, err
	}
	sense := model.Minimize
	if regexp.MustCompile(`"method": *"max"`).MatchString(about.output) {
		sense = model.Maximize
	}
	got, solution, err := readObjective(solution, sense)
	if err != nil {
		return result{}, err
	}
	given := filepath.Join(instanceDir, "solution.dzn")
	if err := writeFile(given, solution); err != nil {
		return result{}, err
	}
	check, err := execute(ctx, limit, append(minizinc, given)...)
	if strings.Contains(check.output, noSolution) {
		got = result{answer: wrong}
	} else if !strings.Contains(check.output, solutionEnd) {
		got.remark = "(not checked)"
	}
	return got, err
}

// readObjective takes the objective's line, if there is one, out of a solution that MiniZinc printed.
func readObjective(solution string, sense model.Sense) (_ result, rest string, _ error) {
	line := regexp.MustCompile(`(?m)^_objective = (-?\d+);$`).FindStringSubmatch(solution)
	if line == nil {
		return result{answer: satisfiable}, solution, nil
	}
	objective, err := strconv.ParseInt(line[1], 10, 64)
	return solved(sense, objective), strings.Replace(solution, line[0], "", 1), err
}

func solved(sense model.Sense, objective int64) result {
	switch sense {
	case model.Minimize:
		return result{answer: satisfiable, cost: new(objective)}
	case model.Maximize:
		return result{answer: satisfiable, cost: new(-objective)}
	default:
		return result{answer: satisfiable}
	}
}

// judgeCompiler counts the clauses, and removes them so that no later run is
// credited with them.
func judgeCompiler(ctx context.Context, file string, ended process) (result, error) {
	defer os.Remove(file)
	var count cnf.Header
	if unreadable := readFormula(ctx, file, &count); unreadable != nil || !ended.succeeded {
		return result{answer: failed}, ctx.Err()
	}
	return result{answer: compiled, clauses: count.Clauses, megabytes: ended.megabytes}, nil
}

func judgeSAT(ctx context.Context, file, output string) (result, error) {
	given, unreadable := decode.ReadAnswer(ctx, "the answer", strings.NewReader(output))
	if unreadable != nil || given.Status == decode.Unknown {
		return result{answer: failed}, ctx.Err()
	}
	if given.Status == decode.Unsatisfiable {
		return result{answer: unsatisfiable}, nil
	}
	check := clauseChecker{assignment: given.Assignment}
	err := readFormula(ctx, file, &check)
	if check.violated {
		return result{answer: wrong}, err
	}
	return result{answer: satisfiable}, err
}

type clauseChecker struct {
	assignment cnf.Assignment
	violated   bool
}

func (c *clauseChecker) AddClause(lits []cnf.Lit) {
	c.violated = c.violated || !slices.ContainsFunc(lits, c.assignment.Holds)
}

func readFlat(ctx context.Context, path string) (*problem.Problem, error) {
	source, err := textfile.Read(ctx, path)
	if err != nil {
		return nil, err
	}
	p, _, err := problem.Parse(ctx, problem.Input{Text: source})
	return p, err
}

func readFormula(ctx context.Context, path string, sink cnf.Sink) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	_, _, err = cnf.Read(ctx, path, file, sink)
	return errors.Join(err, file.Close())
}
