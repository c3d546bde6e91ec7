package sheet

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/model"
)

// read writes a table as "names: row / row", or else its error, and then its warnings.
func read(t testing.TB, text string) string {
	table, warnings, err := Read(t.Context(), model.Source{Name: "t", Text: text})
	if err != nil {
		return err.Error()
	}
	var rows []string
	for _, row := range table.Rows {
		var cells []string
		for _, column := range table.Columns {
			cells = append(cells, row.At(column).Text)
		}
		rows = append(rows, strings.Join(cells, "|"))
	}
	return strings.TrimSpace(fmt.Sprintf("%s: %s\n%v", strings.Join(table.Names, "|"), strings.Join(rows, " / "), warnings))
}

func TestEveryWayOfSavingGivesTheSameTable(t *testing.T) {
	for want, texts := range map[string][]string{
		"name|wage: Ann|20 / Bo|30": {
			"name,wage\nAnn,20\nBo,30\n", "name;wage\nAnn;20\nBo;30", "name\twage\nAnn\t20\nBo\t30\n",
			"sep=|\nname|wage\nAnn|20\nBo|30\n", `"name", "wage"` + "\n\"Ann\",\"20\"\n Bo , 30 \n",
			"Staff\nname,wage\nAnn,20\nBo,30\n", "\n\nStaff, May;\n;\nname;wage\nAnn;20\nBo;30\n", "2024,\nname,wage\nAnn,20\nBo,30\n",
			"Ward,North\nMade,today\n\nname,wage\nAnn,20\nBo,30\n", ",,,\n,name,,wage,\n,Ann,,20,\n,,,,\n,Bo,,30,\n,,,,\n  \n",
			"name,wage\nAnn,20,\nBo,30,\n", "name,wage\n\nAnn,20\n\nBo,30\n",
		},
		"name|ward|wage: Ann|N|20 / Bo|S|30":     {"Who,,Pay\nname,ward,wage\nAnn,N,20\nBo,S,30\n", "Ward,North\nname,ward,wage\nAnn,N,20\nBo,S,30\n"},
		"name: Ann / Bo":                         {"name\nAnn\nBo\n", "Staff\n\nname\nAnn\nBo\n"},
		"a|b: x|y / z|w":                         {"a,b\nx,y\n\nz,w\n", "Pairs\na,b\nx,y\nz,w\n"},
		": 1|2|3 / 4|5|6":                        {"1,2,3\n4,5,6\n", "Distances\n\n1;2;3;\n;;;\n4;5;6;\n;;;\n", ",1,2,3\n,4,5,6\n"},
		": 1,5|2 / 3|4,5":                        {"1,5;2\n3;4,5\n"},
		": |2| / || / 4||6":                      {",2,\n,,\n4,,6\n"},
		": n/a|7|3 / 4|5|6":                      {"n/a,7,3\n4,5,6\n"},
		"column1|1|2: Ann|0|1 / Bo|1|0":          {",1,2\nAnn,0,1\nBo,1,0\n"},
		"week|1|2: 7|0|1":                        {"week,1,2\n7,0,1\n"},
		"size|n: 5\" disk|1":                     {"size,n\n5\" disk,1\n"},
		"n (column 1)|n (column 2): 1|2":         {"n,n\n1,2\n"},
		"name|wage|column3: Ann|20|new / Bo|30|": {"name,wage,\nAnn,20,new\nBo,30,\n"},
	} {
		for _, text := range texts {
			if got := read(t, text); got != want {
				t.Errorf("%q\ngot  %s\nwant %s", text, got, want)
			}
		}
	}
}

func TestDoubtsAreReported(t *testing.T) {
	for text, want := range map[string]string{
		" \n,,\n":                               "t: error: the file is empty",
		"name,wage\nAnn,1,234\n":                "t:2:5: error: row 2, column wage: 1,234 is ambiguous",
		"name,wage,note\nAnn,1,234,\nBo,5,\n":   "t:2:5: error: row 2, column wage: 1,234 is ambiguous",
		"name,wage\nBo,1\nLee, Ann,20\nCy,2\n":  "t:3:10: error: row 3 has 3 cells, but the header in row 1 has 2",
		"name,wage\n\"A\nB\",1\nx,y,z\nCy,2\n":  "t:4:5: error: row 3 has 3 cells",
		"name,wage\n\"Ann,20\nBo,30\n":          "t:2:1: error: a quoted cell",
		"name,wage\n5\" x,1\n\"Ann,20\nBo,30\n": "t:3:1: error: a quoted cell",
		"1,2\n3,1,234\n5,6\n":                   "t:2:1: error: row 2 has 3 cells, but row 1 has 2",
		"name,wage\nAnn,20\nBo,30\nTotal,50\n":  "Ann|20 / Bo|30\nt:4:1: warning: row 4 holds totals",
		"name,wage\nAnn,20\nBo,30\n,50\n":       "Ann|20 / Bo|30\nt:4:1: warning: row 4 holds totals",
		"name,wage\nAnn,20\nTotal,7\n":          "Total|7\nt:3:1: warning: row 3 looks like a row of totals",
		"name,wage\nAnn,20\n\nSaved today\n":    "row 4 looks like a note",
		"a,b,c\nx,1\ny,2,3\n":                   "row 2 has 2 cells, but the header has 3",
		"name,wage\n":                           "a header and no rows",
	} {
		if got := read(t, text); !strings.Contains(got, want) {
			t.Errorf("%q\ngot  %s\nwant %s", text, got, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]int64{"6": 6, "+6": 6, "−6": -6, "6.0": 6, "6,00": 6, "0.000": 0, "010.0": 10, "1234.000": 1234, "1e+05": 100000, "6.000000000000000000e+00": 6} {
		if got, fault := Number(text); got != want || fault != NoFault {
			t.Errorf("%s: got %d, %s", text, got, fault)
		}
	}
	for text, want := range map[string]Fault{
		"": Empty, "six": Words, "6 kg": Words, "0x10": Words, "1_000": Words, "1/2": Words, "1,234": ambiguous, "6.000": ambiguous, "1 234": grouped, "1,234,567": grouped,
		"6.5": fraction, "6,5": fraction, "0.125": fraction, "1.23457E+11": rounded, "9223372036854775808": tooLarge, "-9223372036854775808": tooLarge,
	} {
		if _, got := Number(text); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("Title\n\nname;wage\n\"A\";1,5\n;;\nTotal;1\n")
	f.Add("sep=;\n1;;2\n;;\n")
	f.Fuzz(func(t *testing.T, text string) {
		if read(t, text) == "" {
			t.Error("neither a table nor an error")
		}
	})
}
