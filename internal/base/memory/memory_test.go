package memory

import (
	"context"
	"errors"
	"runtime"
	"testing"
	"testing/fstest"
	"time"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]int64{
		"512": 512 << 20, "512M": 512 << 20, "1.5g": 3 << 29, "2 GiB": 2 << 30, "4GB": 4 << 30, "100k": 100 << 10, "7B": 7, "0": 0,
		"": -1, "G": -1, "-1G": -1, "1GG": -1, "1e3": -1, "NaN": -1, "lots": -1, "1iB": -1,
	} {
		if got, err := Parse(text); (err != nil) != (want < 0) || err == nil && got != want {
			t.Errorf("%q: got %d, %v", text, got, err)
		}
	}
}

func TestLimitsOfLinux(t *testing.T) {
	const machine = "MemTotal: 9000000 kB\nMemAvailable: 8000000 kB\nSwapFree: 0 kB\n"
	for name, test := range map[string]struct {
		files map[string]string
		want  Limit
	}{
		"nothing": {},
		"no cgroup limit": {map[string]string{
			"proc/meminfo": machine, "proc/self/cgroup": "0::/a\n", "sys/fs/cgroup/a/memory.max": "max\n",
		}, Limit{6_553_600_000, "the machine's free memory"}},
		"an ancestor, shared with others": {map[string]string{
			"proc/meminfo": machine, "proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max": "3000000000\n", "sys/fs/cgroup/job/memory.stat": "anon_thp 5\nanon 1000000000\nfile 900000000\n",
		}, Limit{1_600_000_000, "the cgroup"}},
		"version 1 in a container": {map[string]string{
			"proc/meminfo": machine, "proc/self/cgroup": "5:cpu:/x\n4:memory:/docker/abc\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "500000000\n",
		}, Limit{400_000_000, "the cgroup"}},
		"version 1 without a limit": {map[string]string{
			"proc/self/cgroup": "4:memory:/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, Limit{}},
	} {
		root := fstest.MapFS{}
		for path, text := range test.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := tightest(linuxLimits(root, 0)); got != test.want {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

func TestOnlyLiveMemoryEndsTheContext(t *testing.T) {
	const block = 1 << 20
	ctx, cancel := Watch(t.Context(), Limit{Bytes: collect() + 100*block})
	defer cancel()
	var kept [][]byte
	for range 300 {
		kept = [][]byte{make([]byte, block)}
	}
	if g := From(ctx); ctx.Err() != nil || !g.Fits(block) || g.Fits(90*block) {
		t.Fatalf("after garbage alone: %v, with %d bytes in use", context.Cause(ctx), InUse())
	}
	for range 120 {
		kept = append(kept, make([]byte, block))
	}
	select {
	case <-From(ctx).Overrun():
	case <-time.After(time.Minute):
	}
	if _, reached := errors.AsType[*LimitError](context.Cause(ctx)); !reached || !From(ctx).Near() {
		t.Errorf("the cause is %v", context.Cause(ctx))
	}
	runtime.KeepAlive(kept)
}

func TestOptionalWorkGoesBeforeTheRunDoes(t *testing.T) {
	const block = 1 << 20
	ctx, cancel := Watch(t.Context(), Limit{Bytes: collect() + 200*block})
	defer cancel()
	older, releaseOlder := Optional(ctx, "older")
	defer releaseOlder()
	newer, releaseNewer := Optional(ctx, "newer")
	var kept [][]byte
	for newer.Err() == nil {
		if len(kept) < 145 {
			kept = append(kept, make([]byte, block))
		} else {
			runtime.Gosched()
		}
	}
	clear(kept)
	releaseNewer()
	if given := From(ctx).GivenUp(); ctx.Err() != nil || older.Err() != nil || len(given) != 1 || given[0] != "newer" {
		t.Errorf("gave up %v; the run ended with %v", given, context.Cause(ctx))
	}
}
