package main

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// process is a program that has ended.
type process struct {
	output    string
	complaint string  // the last line of its standard error
	seconds   float64 // user and system time, its children's included
	elapsed   float64 // by the clock
	megabytes float64
	succeeded bool
}

// execute runs a command under a limit on CPU time, so that a busy machine costs
// no solver its answer. The clock only stops one that sleeps.
func execute(ctx context.Context, limit int, words ...string) (process, error) {
	const clockFactor = 20
	limited, cancel := context.WithTimeout(ctx, clockFactor*time.Duration(limit)*time.Second)
	defer cancel()
	// The kernel enforces the limit by a coarser count than it reports, hence the spare second.
	command := exec.CommandContext(limited, "sh", "-c", `ulimit -t "$0" && exec "$@"`, strconv.Itoa(limit+1))
	command.Args = append(command.Args, words...)
	var stdout, stderr bytes.Buffer
	command.Stdout, command.Stderr = &stdout, &stderr
	// MiniZinc passes an interrupt on to its solver, which a kill would leave running.
	command.Cancel = func() error { return command.Process.Signal(os.Interrupt) }
	command.WaitDelay = 3 * time.Second
	start := time.Now()
	err := command.Run()
	state := command.ProcessState
	if state == nil || ctx.Err() != nil {
		return process{}, errors.Join(err, ctx.Err())
	}
	complaints := strings.TrimSpace(stderr.String())
	return process{
		output:    stdout.String(),
		complaint: complaints[strings.LastIndexByte(complaints, '\n')+1:],
		seconds:   (state.UserTime() + state.SystemTime()).Seconds(),
		elapsed:   time.Since(start).Seconds(),
		megabytes: peakMegabytes(state),
		succeeded: state.Success(),
	}, nil
}

// circumstances says when and on what a run is made.
func circumstances() string {
	processor := "an unknown processor"
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			processor = strings.TrimSpace(value)
		}
	}
	return time.Now().UTC().Format(time.DateOnly) + ", " + processor
}
