//go:build linux

package cli

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
)

// awkward is a folder name that a script must quote.
const awkward = `it's a "$HOME" {} & ; folder`

// workplace is a folder in which shell commands are run.
type workplace struct {
	*testing.T
	dir string
	env []string
}

func (w *workplace) shell(command string) string {
	w.Helper()
	ctx, cancel := context.WithTimeout(w.Context(), 3*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-c", command)
	cmd.Dir, cmd.Env, cmd.WaitDelay = w.dir, w.env, time.Second
	output, err := cmd.CombinedOutput()
	if err != nil {
		w.Fatalf("%s: %v\n%s", command, err, output)
	}
	return string(output)
}

func (w *workplace) write(name, text string) {
	if err := os.WriteFile(filepath.Join(w.dir, name), []byte(text), 0o600); err != nil {
		w.Fatal(err)
	}
}

// splitQueens returns the commands that split printed: parallel here, parallel
// on many hosts, sbatch, and merge.
func splitQueens(t *testing.T) (*workplace, []string) {
	dir := t.TempDir()
	w := &workplace{t, dir, append(os.Environ(), "HOME="+dir, "NAME="+awkward)}
	w.write("queens.bee", `new_int(q[i],1,8) for i in 1..8
int_array_allDiff([q[i] + k*i for i in 1..8]) for k in -1..1
solve satisfy(0)
`)
	advice := strings.Split(strings.TrimSpace(w.shell(`waggle split queens.bee --parts 5 --array-size 2 -o "$NAME"`)), "\n")
	return w, slices.DeleteFunc(advice, func(line string) bool { return line[0] == '%' })
}

func (w *workplace) wantAllQueens(merge string) {
	w.Helper()
	if answer := w.shell(merge); strings.Count(answer, "----------") != 92 || !strings.HasSuffix(answer, "==========\n") {
		w.Errorf("want 92 solutions, got\n%s", answer)
	}
}

func TestGNUParallel(t *testing.T) {
	tooltest.Need(t, "parallel")
	w, commands := splitQueens(t)
	w.write("hosts.txt", "2/:\n") // to parallel, ":" is this machine without ssh
	for _, command := range commands[:2] {
		w.shell(`rm -rf "$NAME/results"`)
		w.shell(command)
		w.wantAllQueens(commands[3])
	}
}

func TestSlurm(t *testing.T) {
	for _, program := range []string{"sbatch", "slurmctld", "slurmd"} {
		tooltest.Need(t, program)
	}
	if !tooltest.Required() {
		t.Skip("it starts Slurm's daemons, so it runs only with CI=true")
	}
	w, commands := splitQueens(t)
	w.startSlurm()
	w.shell(strings.Replace(commands[2], "sbatch", "sbatch --wait", 1))
	w.wantAllQueens(commands[3])

	// The folder has moved, one result is lost, and the run takes flags.
	w.shell(`mv "$NAME" moved && rm moved/results/3.json && cd moved && sbatch --wait --time 12:00:00 --cpus-per-task 2 slurm.sh -p 2`)
	w.wantAllQueens("waggle merge moved")
	if log := w.shell("cat moved/slurm-*.out"); strings.Count(log, "finished already") != 4 {
		t.Errorf("want only one part solved again, got\n%s", log)
	}

	// Cancelling a job sends the signals of a time limit.
	w.write("slow-to-save", slowToSave)
	w.shell(`chmod +x slow-to-save && cd moved && job=$(WAGGLE=../slow-to-save sbatch --parsable --array 0 slurm.sh) &&
		until [ -e log ]; do sleep 0.1; done; scancel $job; while squeue --noheader | grep -q .; do sleep 0.2; done`)
	if log := w.shell("cat moved/log"); log != "began 0\nsaved 0\n" {
		t.Errorf("want the first part saved and no other begun, got\n%s", log)
	}
}

// slowToSave stands in for a run that needs a second after SIGTERM.
const slowToSave = `#!/bin/sh
trap 'sleep 1; echo saved $3 >>log; exit' TERM
echo began $3 >>log
while :; do sleep 0.1; done
`

// slurmConfig is a cluster of this machine alone, whose arrays have at most two
// tasks.
const slurmConfig = `ClusterName=test
SlurmctldHost=%[1]s(127.0.0.1)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MaxArraySize=2
ReturnToService=2
StateSaveLocation=%[2]s/state
SlurmdSpoolDir=%[2]s/spool
SlurmctldPidFile=%[2]s/slurmctld.pid
SlurmdPidFile=%[2]s/slurmd.pid
NodeName=%[1]s NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
`

func (w *workplace) startSlurm() {
	// The daemons trust whoever connects, and listen where the host's name leads.
	host, _ := os.Hostname()
	addresses, err := net.LookupIP(host)
	if err != nil || slices.ContainsFunc(addresses, func(ip net.IP) bool { return !ip.IsLoopback() }) {
		w.Skip("this host's name is not a loopback address")
	}
	if os.Geteuid() != 0 {
		w.Skip("slurmd needs root")
	}
	host, _, _ = strings.Cut(host, ".")
	ports := w.freePorts(2)
	w.write("slurm.conf", fmt.Sprintf(slurmConfig, host, w.dir, ports[0], ports[1]))
	w.env = append(w.env, "SLURM_CONF="+filepath.Join(w.dir, "slurm.conf"))
	w.shell("mkdir state spool")
	for _, name := range []string{"slurmctld", "slurmd"} {
		var log strings.Builder
		daemon := exec.CommandContext(w.Context(), name, "-D")
		daemon.Dir, daemon.Env, daemon.Stderr = w.dir, w.env, &log
		daemon.Cancel = func() error { return daemon.Process.Signal(syscall.SIGTERM) }
		daemon.WaitDelay = 5 * time.Second
		daemon.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
		if err := daemon.Start(); err != nil {
			w.Fatal(err)
		}
		w.Cleanup(func() {
			_ = daemon.Wait() // it was told to stop
			if w.Failed() {
				w.Logf("%s:\n%s", name, &log)
			}
		})
	}
	w.shell("until sinfo --noheader --format %t | grep -qx idle; do sleep 0.2; done")
}

func (w *workplace) freePorts(n int) (ports []int) {
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			w.Fatal(err)
		}
		defer listener.Close()
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}
