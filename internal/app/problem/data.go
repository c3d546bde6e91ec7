package problem

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

// IsName reports whether text could name a parameter.
func IsName(text string) bool { return regexp.MustCompile(`^[A-Za-z_]\w*$`).MatchString(text) }

// IsTable tells a table from JSON, by the file's name if it can.
func IsTable(data model.Source) bool {
	switch Extension(data.Name) {
	case ".csv", ".tsv", ".tab":
		return true
	case ".json":
		return false
	}
	return strings.IndexAny(strings.TrimSpace(data.Text), "{[") != 0
}

// CheckDataPath refuses a workbook, which is no text.
func CheckDataPath(path string) error {
	if slices.Contains([]string{".xlsx", ".xlsm", ".xls", ".ods", ".numbers"}, Extension(path)) {
		return FileError(path, "this is a workbook; save each of its sheets as CSV")
	}
	return nil
}

// DataName returns the parameter that a data file sets if the user names none: for
// a table or a JSON list, the file's own name. A JSON object names its parameters
// itself, and gives "".
func DataName(data model.Source) (string, error) {
	if !IsTable(data) && !strings.HasPrefix(strings.TrimSpace(data.Text), "[") {
		return "", nil
	}
	name := filepath.Base(data.Name)
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = name[:len(name)-len(".gz")]
	}
	if name = strings.TrimSuffix(name, filepath.Ext(name)); !IsName(name) {
		return "", &waggle.UsageError{Message: fmt.Sprintf("%s is not a JSON object, and its name is none for a parameter; write --data NAME=FILE", data.Name)}
	}
	return name, nil
}

// NameOfData returns the parameter that Data[i] sets, or "".
func (in *Input) NameOfData(i int) string {
	if i < len(in.DataNames) {
		return in.DataNames[i]
	}
	return ""
}

func (in *Input) params(ctx context.Context) (_ map[string]lang.Value, warnings model.Diagnostics, err error) {
	params := map[string]lang.Value{}
	for i, data := range in.Data {
		var values map[string]lang.Value
		var more model.Diagnostics
		switch name := in.NameOfData(i); {
		case name == "":
			values, err = lang.ParseData(ctx, data)
		case IsTable(data):
			params[name], more, err = lang.ParseTable(ctx, data)
		default:
			params[name], err = lang.ParseValue(ctx, data)
		}
		if warnings = append(warnings, more...); err != nil {
			return nil, warnings, err
		}
		maps.Copy(params, values)
	}
	for _, define := range in.Defines {
		name, value, err := lang.ParseDefine(define)
		if err != nil {
			return nil, warnings, &waggle.UsageError{Message: err.Error()}
		}
		params[name] = value
	}
	return params, warnings, nil
}
