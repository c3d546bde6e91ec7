package lp

import "github.com/waggle-solver/waggle/internal/engine"

// Tuning is the relaxation's part of the engine's table of constants.
type Tuning = engine.LPTuning

// Tuned returns that part, as WAGGLE_TUNE_ENGINE changes it.
func Tuned() (Tuning, error) {
	table, err := engine.Tuned()
	return table.LP, err
}
