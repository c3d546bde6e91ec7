package grid

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

func constant(e *model.Enum, value int, format string, args ...any) flatzinc.Output {
	return flatzinc.Output{Name: fmt.Sprintf(format, args...), Enum: e, Terms: []model.Term{model.Const(int64(value))}}
}

func TestAGridFitsAnyWidthAndLosesNoCell(t *testing.T) {
	shift := model.NewEnum("Shift", []string{"off", "day", "dusk", "night"})
	var outputs []flatzinc.Output
	for nurse := range 20 {
		for day := 1; day <= 28; day++ {
			outputs = append(outputs, constant(shift, (nurse+day)%2*3, `s["看護 %d"][%d]`, nurse, day))
		}
	}
	for columns := 20; columns < 220; columns += 11 {
		lines := strings.Split(string(New(outputs, nil).AppendTable(nil, nil, columns)), "\n")
		nights := 0
		for _, line := range lines {
			if widthOf(line) > columns {
				t.Fatalf("%q is wider than %d", line, columns)
			}
			if strings.HasPrefix(line, "看護") {
				nights += strings.Count(line, " n")
			}
		}
		if nights != 20*14 || columns >= 64 && len(lines) > 25 {
			t.Fatalf("at %d columns: %d nights in %d lines", columns, nights, len(lines))
		}
	}
}

func TestShapes(t *testing.T) {
	words := model.NewEnum("Word", []string{"daytime", "dayoff", "night"})
	for _, test := range []struct {
		outputs    []flatzinc.Output
		table, csv string
	}{
		{ // out of order, and with a gap
			[]flatzinc.Output{constant(nil, 1, "x[10][2]"), constant(nil, -2, "x[9][2]"), constant(nil, 3, "x[9][-1]")},
			"x[.., ..]\n    -1   2\n9    3  -2\n10       1\n", "x,-1,2\n9,3,-2\n10,,1\n",
		}, {
			[]flatzinc.Output{constant(nil, 1, "x[1][1][1]"), constant(nil, 2, "x[2][1][1]")},
			"x[1, .., ..]\n   1\n1  1\n\nx[2, .., ..]\n   1\n1  2\n", "x,,1\n1,1,1\n2,1,2\n",
		}, {
			[]flatzinc.Output{constant(nil, 1, "a[1]"), constant(nil, 2, "b[1]"), constant(nil, 3, "c")},
			"   1\na  1\nb  2\n\nc = 3\n", "index,a,b\n1,1,2\n,,\nname,value,\nc,3,\n",
		}, {
			[]flatzinc.Output{constant(words, 0, "w[1][1]"), constant(words, 1, "w[1][2]"), constant(words, 2, "w[1][3]")},
			"w[.., ..]\n     1    2   3\n1 dayt dayo nig\ndayt = daytime\ndayo = dayoff\nnig = night\n", "w,1,2,3\n1,daytime,dayoff,night\n",
		},
	} {
		l := New(test.outputs, nil)
		if got := string(l.AppendTable(nil, nil, 20)); got != test.table {
			t.Errorf("got\n%swant\n%s", got, test.table)
		}
		if got := string(l.AppendCSV(nil, nil)); got != test.csv {
			t.Errorf("got\n%swant\n%s", got, test.csv)
		}
	}
}

func TestFormulasStayText(t *testing.T) {
	for cell, want := range map[string]string{
		"=1+1": "'=1+1", "+a": "'+a", "-a": "'-a", "@a": "'@a", " =a": "' =a", "a;=b": "a;'=b", "-1-1": "'-1-1", "-12": "-12", "a-b": "a-b",
	} {
		if got := asText(cell); got != want {
			t.Errorf("%q: got %q", cell, got)
		}
	}
}

func TestSplitName(t *testing.T) {
	for full, want := range map[string][]string{
		"x": {"x"}, "x[1][b]": {"x", "1", "b"}, `x[1, "a], \"b"]`: {"x", "1", `a], "b`}, "x[1": {"x[1"}, `x["a]`: {`x["a]`},
	} {
		if name, labels := SplitName(full); !slices.Equal(append([]string{name}, labels...), want) {
			t.Errorf("%s: got %q and %q", full, name, labels)
		}
	}
}
