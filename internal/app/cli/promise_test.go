package cli

import (
	"encoding/json"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/waggle-solver/waggle/internal/testkit/promise"
)

const promises = "../../../testdata/promises/"

func TestCommandsKeepTheirPromises(t *testing.T) {
	promise.Keep(t, promises+"commands.txt", usageOf(Commands()))
}

func usageOf(cmd *cobra.Command) []string {
	lines := []string{cmd.CommandPath()}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		name := cmd.CommandPath() + " --" + flag.Name
		if value, ok := flag.Value.(enumFlag); ok {
			for _, word := range value.Choices() {
				lines = append(lines, name+" "+word)
			}
			lines = append(lines, name+" is "+flag.DefValue+" by default")
		} else {
			lines = append(lines, name+" ("+flag.Value.Type()+")")
		}
		if flag.Shorthand != "" {
			lines = append(lines, name+" is also -"+flag.Shorthand)
		}
	})
	for _, sub := range cmd.Commands() {
		lines = append(lines, usageOf(sub)...)
	}
	return lines
}

func TestTheLanguageKeepsItsPromises(t *testing.T) {
	var lines []string
	for _, e := range reference() {
		lines = append(lines, fmt.Sprintf("%s/%d", e.name, strings.Count(e.params, ",")+1))
	}
	promise.Keep(t, promises+"language.txt", lines)
}

func TestJSONKeepsItsPromises(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the commands need a POSIX shell")
	}
	r := newReader(t)
	r.save("f.cnf", "p cnf 1 1\n1 0\n")
	r.save("m.bee", `new_int(x[i],1,9) for i in 1..6
group {
int_array_allDiff([x[i] for i in 1..6])
}
sum([j * x[j] for j in i..6]) >= 60 for i in 1..2
new_int_plusK(y,x[1],1)
solve minimize x[6]
`)
	r.succeed("waggle split m.bee --parts 2 -o parts")
	var lines []string
	for _, command := range []string{"solve m.bee -s", "solve f.cnf", "merge parts -s", "report m.bee", "count f.cnf"} {
		output, _, _ := r.run("waggle " + command + " --format json")
		for objects := json.NewDecoder(strings.NewReader(output)); objects.More(); {
			var object map[string]any
			if err := objects.Decode(&object); err != nil {
				t.Fatalf("%s: %v\n%s", command, err, output)
			}
			name := strings.Fields(command)[0]
			if kind, ok := object["type"].(string); ok {
				name += " " + kind
			}
			lines = append(lines, fmt.Sprintf("%s version %v", name, object["version"]))
			lines = append(lines, shapeOf(name+" ", object)...)
		}
	}
	promise.Keep(t, promises+"json.txt", lines)
}

// shapeOf lists the path and the type of everything in a JSON value.
func shapeOf(path string, value any) (lines []string) {
	switch value := value.(type) {
	case map[string]any:
		if strings.HasSuffix(path, ".values") { // its keys are the model's
			return []string{path + " object"}
		}
		for key, item := range value {
			lines = append(lines, shapeOf(path+"."+key, item)...)
		}
	case []any:
		for _, item := range value {
			lines = append(lines, shapeOf(path+"[]", item)...)
		}
	case float64:
		return []string{path + " number"}
	default:
		return []string{fmt.Sprintf("%s %T", path, value)}
	}
	return lines
}
