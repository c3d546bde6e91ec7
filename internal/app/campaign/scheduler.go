package campaign

import (
	"fmt"
	"path/filepath"
	"strings"
)

// DefaultTasks fits Slurm's default MaxArraySize of 1001.
const DefaultTasks = 1000

// slurmScript runs every part. An array has a limited size, so a task may take
// several parts. Slurm runs a copy of the script, which therefore cannot find
// its folder by its own path.
const slurmScript = `#!/bin/sh
#SBATCH --job-name=waggle
#SBATCH --array=0-%[1]d
#
# Submit this from its own folder, or from anywhere if that has not moved:
#     sbatch [flags of sbatch] slurm.sh [flags of waggle run]
# Submitting it again resumes. Set WAGGLE to run another binary.

if ! grep -qs %[4]s slurm.sh; then
	cd %[5]s || exit 1
fi
waggle=%[6]s
[ -x "$waggle" ] || waggle=waggle

# Slurm sends SIGTERM to every process, and kills them all once this shell has
# gone. A trap makes it wait for the run that is saving its solutions.
trap 'exit 143' TERM

status=0
part=${SLURM_ARRAY_TASK_ID:?submit this script with sbatch}
while [ "$part" -lt %[3]d ]; do
	"${WAGGLE:-$waggle}" run . "$part" "$@" || status=$?
	part=$((part + %[2]d))
done
exit "$status"
`

// script names its folder's content by id, so that it never runs the parts of
// another campaign from whose folder it was submitted.
func (c *Campaign) script(id, program string, tasks int) (string, error) {
	dir, err := filepath.Abs(c.Dir)
	tasks = min(tasks, c.Parts())
	return fmt.Sprintf(slurmScript, tasks-1, tasks, c.Parts(), id, quote(dir), quote(program)), err
}

// SlurmCommand returns the shell command that submits every part.
func (c *Campaign) SlurmCommand() string { return "sbatch " + QuotePath(c.path(scriptFile)) }

// ParallelCommand returns the shell command that runs every part under GNU
// parallel, on the hosts in a file unless that is "".
func (c *Campaign) ParallelCommand(program, hosts string) (string, error) {
	dir, err := filepath.Abs(c.Dir)
	if hosts != "" {
		hosts = " --sshloginfile " + quote(hosts)
	}
	job := program + " run " + dir + " {}"
	if quote(program) != program || quote(dir) != dir {
		// As arguments, the paths are safe from the shell and from parallel's braces.
		// It leaves the first word of a command unquoted, hence the exec.
		job = fmt.Sprintf("-q exec {1} run {2} {3} ::: %s ::: %s :::: -", quote(program), quote(dir))
	}
	return fmt.Sprintf("seq 0 %d | parallel%s %s", c.Parts()-1, hosts, job), err
}

// quote returns text as one word of a POSIX shell.
func quote(text string) string {
	const safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,:@"
	if text != "" && strings.Trim(text, safe) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// QuotePath is quote for a path, which must not pass for a flag.
func QuotePath(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	return quote(path)
}
