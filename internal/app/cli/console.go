package cli

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/waggle-solver/waggle/model"
)

// The terminal's escape sequences.
const (
	bold, dim, plain   = "\x1b[1m", "\x1b[2m", "\x1b[0m"
	red, yellow, green = "\x1b[1;31m", "\x1b[1;33m", "\x1b[1;32m"
	eraseLine          = "\r\x1b[K"
)

const (
	// liveDelay spares a quick run the flicker of a live line.
	liveDelay    = 300 * time.Millisecond
	liveInterval = 100 * time.Millisecond
	// logInterval spaces out the same phase's progress under -v.
	logInterval = 2 * time.Second
)

// console is the two output streams. As an io.Writer it is standard output. On
// a terminal it keeps a live line below whatever else is written.
type console struct {
	stdout           io.Writer
	stderr           *os.File
	started          time.Time
	terminal, colour bool
	verbose          bool
	// writing is set during a write to standard output.
	writing atomic.Bool

	mutex         sync.Mutex
	phase, detail string
	logged        time.Time
	redraw        *time.Timer
	drawn, closed bool
	// midLine says that the live line would overwrite half a line of output.
	midLine bool
	// quota, if not 0, bounds the bytes of messages. The rest are withheld.
	quota, said, withheld int
}

func newConsole(stdout io.Writer, stderr *os.File, started time.Time) *console {
	kind := os.Getenv("TERM")
	// The old Windows console shows escape sequences as they are.
	understands := kind != "dumb" && (runtime.GOOS != "windows" || kind != "" || os.Getenv("WT_SESSION") != "")
	terminal := understands && term.IsTerminal(int(stderr.Fd()))
	return &console{
		stdout: stdout, stderr: stderr, started: started,
		terminal: terminal, colour: terminal && os.Getenv("NO_COLOR") == "",
	}
}

// Write writes to standard output.
func (c *console) Write(text []byte) (int, error) {
	c.writing.Store(true)
	defer c.writing.Store(false)
	c.mutex.Lock()
	c.erase()
	if len(text) > 0 {
		c.midLine = text[len(text)-1] != '\n'
	}
	c.mutex.Unlock() // a reader that has stalled must not hold up an exit
	return c.stdout.Write(text)
}

// printf writes to standard output.
func (c *console) printf(format string, args ...any) error {
	_, err := fmt.Fprintf(c, format, args...)
	return err
}

func (c *console) paint(style, text string) string {
	if !c.colour {
		return text
	}
	return style + text + plain
}

// say writes lines to standard error.
func (c *console) say(lines string, isError bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	quota := c.quota
	if !isError {
		quota /= 2 // errors come last, and must find room
	}
	if quota > 0 && c.said+len(lines) > quota {
		c.withheld++
		return
	}
	c.said += len(lines) + 1
	c.erase()
	fmt.Fprintln(c.stderr, lines)
}

// setQuota bounds the messages, for a caller that may never read them.
func (c *console) setQuota(bytes int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.quota = bytes
}

// countWithheld says how many messages went over the quota.
func (c *console) countWithheld() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.withheld > 0 {
		fmt.Fprintf(c.stderr, "%% %s not shown; waggle check MODEL shows them all\n", counted(c.withheld, "more message"))
	}
}

// report prints errors and warnings, each over its source line.
func (c *console) report(diagnostics ...model.Diagnostic) {
	for _, d := range diagnostics {
		severity := c.paint(red, "error:")
		if d.Warning {
			severity = c.paint(yellow, "warning:")
		}
		text := c.format(&d, severity)
		for note := d.Note; note != nil; note = note.Note {
			text += "\n" + c.format(note, c.paint(bold, "note:"))
		}
		c.say(text, !d.Warning)
	}
}

func (c *console) format(d *model.Diagnostic, severity string) string {
	place := d.File
	if d.Line > 0 {
		place = fmt.Sprintf("%s:%d:%d", d.File, d.Line, d.Column)
	} else if place == "" {
		place = "waggle"
	}
	text := c.paint(bold, place+":") + " " + severity + " " + d.Message
	if line, caret, ok := strings.Cut(d.Excerpt, "\n"); ok {
		text += "\n  " + line + "\n  " + c.paint(green, caret)
	}
	return text
}

func (c *console) errorf(format string, args ...any) {
	c.report(model.Diagnostic{Message: fmt.Sprintf(format, args...)})
}

func (c *console) warnf(format string, args ...any) {
	c.report(model.Diagnostic{Warning: true, Message: fmt.Sprintf(format, args...)})
}

// notef tells the user something that is neither a result nor a fault.
func (c *console) notef(format string, args ...any) { c.say("% "+fmt.Sprintf(format, args...), false) }

// logf is notef under -v, with the time.
func (c *console) logf(format string, args ...any) {
	if c.verbose {
		c.notef("%.3fs %s", time.Since(c.started).Seconds(), fmt.Sprintf(format, args...))
	}
}

// progress says what is going on: in the live line, and under -v in the log.
func (c *console) progress(phase, detail string) {
	if !c.terminal && !c.verbose {
		return
	}
	c.mutex.Lock()
	due := phase != c.phase || time.Since(c.logged) >= logInterval
	if due {
		c.logged = time.Now()
	}
	c.phase, c.detail = phase, detail
	if c.terminal && c.redraw == nil {
		c.redraw = time.AfterFunc(liveDelay, c.draw)
	}
	c.mutex.Unlock()
	if due {
		c.logf("%s", strings.TrimSpace(phase+"  "+detail))
	}
}

func (c *console) draw() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.closed {
		return
	}
	c.redraw.Reset(liveInterval)
	if c.midLine || c.writing.Load() {
		return
	}
	line := []rune(fmt.Sprintf("%s  %s  %s", c.phase, clock(time.Since(c.started)), c.detail))
	// A line that wraps could not be erased.
	if width, _, err := term.GetSize(int(c.stderr.Fd())); err == nil && width > 0 {
		line = line[:min(len(line), width-1)]
	}
	fmt.Fprint(c.stderr, eraseLine+c.paint(dim, string(line)))
	c.drawn = true
}

func (c *console) erase() {
	if c.drawn {
		fmt.Fprint(c.stderr, eraseLine)
		c.drawn = false
	}
}

// close takes the live line away for good.
func (c *console) close() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.erase()
	c.closed = true
}

// clock writes a time as "4.2s" or "1h2m3s".
func clock(d time.Duration) string {
	if d < time.Minute {
		return fmt.Sprintf("%.1fs", d.Seconds())
	}
	return d.Truncate(time.Second).String()
}

// counted writes "1 clause", "2 clauses" or "3.4M clauses".
func counted[N int | int64](n N, noun string) string {
	switch {
	case n == 1:
		return "1 " + noun
	case n >= 1e7:
		return fmt.Sprintf("%.1fM %ss", float64(n)/1e6, noun)
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
