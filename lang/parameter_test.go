package lang

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

const parameterised = "param size = 1\nparam w\nnew_int(x, [size + len(w) + w[1][0]])\nsolve satisfy"

func data(text string) model.Source { return model.Source{Name: "d.json", Text: text} }

func TestEveryWayToGiveAParameter(t *testing.T) {
	fromData, err := ParseData(t.Context(), data(`{"size": 1e2, "w": [[true], [-30.0, 4]], "title": {"a": ["b", null]}}`))
	name, defined, defineErr := ParseDefine("w = [[], [-3 * 10]]")
	if err != nil || defineErr != nil {
		t.Fatal(err, defineErr)
	}
	for want, params := range map[string]map[string]Value{
		"[[72]] d.json: warning: the model has no parameter title; it has size, w": fromData,
		"[[-27]] ": {name: defined},
		"[[9]] ":   {"size": {}, "w": List(Int(1), List(Int(7)))},
	} {
		m, warnings, err := Parse(t.Context(), source(parameterised), Options{Params: params})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(modeltest.ShownSolutions(m), " ", warnings); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAMisspeltDefinitionIsAnError(t *testing.T) {
	options := Options{Params: map[string]Value{"sise": Int(3), "w": List(Int(0), List(Int(0)))}}
	checkMessages(t, messages(t, parameterised, options, defaultLimits()), "0:0 error: the model has no parameter sise; did you mean size?")
}

func TestBadDefinitions(t *testing.T) {
	for definition, want := range map[string]string{"n": "NAME=VALUE", "n=": "NAME=VALUE", "1=2": "NAME=VALUE", "n=1.5": "whole", "n=[1": "never closed", "n=k": "an integer", "n=7%2": "write mod"} {
		if _, _, err := ParseDefine(definition); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", definition, err, want)
		}
	}
}

var badData = map[string]string{
	``:                                    "1:1 ends too early",
	`{"w": [1`:                            "1:9 ends too early",
	`[1]`:                                 "1:1 expected a JSON object",
	"{\"w\": [1,\n 2 3]}":                 "2:4 not JSON",
	`{"w": [1,]}`:                         "1:10 no comma after the last",
	`{"w": −1}`:                           "1:7 write - for minus",
	`{'w': 1}`:                            "1:2 double quotes",
	`{"w": 1} {}`:                         "1:10 nothing after",
	`{"w": 1, "w": 2}`:                    "1:10 given twice",
	`{"w": [1, 2.5]}`:                     "1:11 2.5 is not a whole number",
	`{"w": 1e999999999}`:                  "1:7 64 bits",
	`{"w": "3"}`:                          "1:7 is a string",
	`{"w": ` + strings.Repeat("[", 20000): "1:1007 nested more than 1000",
}

func TestBadData(t *testing.T) {
	for text, want := range badData {
		params, err := ParseData(t.Context(), data(text))
		got, _ := errors.AsType[model.Diagnostics](err)
		if err == nil {
			got = messages(t, parameterised, Options{Params: params}, defaultLimits())
		}
		checkMessages(t, got, want)
	}
}

func TestReadingDataStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	text := `{"w": [` + strings.Repeat("1,", 100_000) + "1]}"
	var err error
	allocations := testing.AllocsPerRun(1, func() { _, err = ParseData(ctx, data(text)) })
	if !errors.Is(err, context.Canceled) || allocations > 50_000 {
		t.Errorf("got %v after %.0f allocations", err, allocations)
	}
}

func FuzzParameters(f *testing.F) {
	f.Add(`{"size": 3, "w": [[1], [2e1, false]]}`)
	for text := range badData {
		f.Add(text[:min(len(text), 50)])
	}
	f.Fuzz(func(t *testing.T, text string) {
		params, err := ParseData(t.Context(), data(text))
		if err == nil {
			_, _, err = Parse(t.Context(), source(parameterised), Options{Params: params})
		}
		if _, ok := errors.AsType[model.Diagnostics](err); err != nil && !ok {
			t.Errorf("not a diagnostic: %v", err)
		}
	})
}

func TestReadSourceTakesAFileAsWindowsSavesIt(t *testing.T) {
	got, err := ReadSource(t.Context(), "m.bee", strings.NewReader("\ufeffnew_bool(b)\r\nsolve satisfy\r\n"))
	if want := (model.Source{Name: "m.bee", Text: "new_bool(b)\nsolve satisfy\n"}); got != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}
