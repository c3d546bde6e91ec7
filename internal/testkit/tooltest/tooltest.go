// Package tooltest finds the external programs that some tests run.
package tooltest

import (
	"os"
	"os/exec"
	"testing"
)

// Need returns the path of a program. Without it the test is skipped, so that
// Go alone runs the suite; in CI, where .ci/run installs everything, it fails.
func Need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	switch {
	case err == nil:
	case Required():
		t.Fatalf("%s is missing; .ci/run should install it", program)
	default:
		t.Skipf("%s is not installed", program)
	}
	return path
}

// Required reports whether a missing program is a failure.
func Required() bool { return os.Getenv("CI") == "true" }
