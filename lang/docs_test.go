package lang

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/model"
)

var update = flag.Bool("update", false, "rewrite the reference in docs/language.md")

const (
	languagePage = "../docs/language.md"
	generatedTag = "<!-- The rest is generated: go test ./lang -run Reference -update -->\n"
)

func reference() string {
	var text strings.Builder
	family := ""
	for _, s := range model.Signatures() {
		if s.Family != family {
			family = s.Family
			fmt.Fprintf(&text, "\n### %s\n\n| Constraint | Arguments | Holds when |\n|---|---|---|\n", family)
		}
		var kinds []string
		for _, p := range s.Params {
			kind := [...]string{model.BoolParam: "bool", model.IntParam: "int", model.ConstParam: "const"}[p.Kind.Element()]
			kinds = append(kinds, strings.Repeat("[", p.Kind.Depth())+kind+strings.Repeat("]", p.Kind.Depth()))
		}
		fmt.Fprintf(&text, "| `%s` | `%s` | %s |\n", usage(&s), strings.Join(kinds, ", "), s.Help)
	}
	return text.String()
}

func TestTheReferenceIsCurrent(t *testing.T) {
	prose, got, found := strings.Cut(readSource(t, languagePage).Text, generatedTag)
	switch {
	case found && *update:
		if err := os.WriteFile(languagePage, []byte(prose+generatedTag+reference()), 0o600); err != nil {
			t.Fatal(err)
		}
	case got != reference():
		t.Error("docs/language.md is out of date; run go test ./lang -run Reference -update")
	}
}

func TestTheModelsInTheManualAreFreeOfMessages(t *testing.T) {
	models := regexp.MustCompile("(?s)```bee[^\n]*\n(.*?)```").FindAllStringSubmatch(readSource(t, languagePage).Text, -1)
	if len(models) == 0 {
		t.Fatal("no models found")
	}
	for _, m := range models {
		if got := messages(t, m[1], Options{}, defaultLimits()); len(got) > 0 {
			t.Errorf("%s%v", m[1], got)
		}
	}
}
