// Package tuning lets an experiment change a table of constants without a rebuild.
package tuning

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
)

// Read returns table with the fields that the environment variable sets, as a
// JSON object such as {"ReduceInterval": 500}. After an error it returns table as it was.
func Read[T any](variable string, table T) (T, error) {
	text := os.Getenv(variable)
	if text == "" {
		return table, nil
	}
	tuned, decoder := table, json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&tuned); err != nil {
		return table, fmt.Errorf("%s: %w", variable, err)
	}
	return tuned, nil
}
