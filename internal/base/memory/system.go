package memory

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Smallest is the least limit under which the runtime has room to work.
const Smallest = 16 << 20

// What a default limit takes of the room that the system leaves, in percent. The
// rest is for the copy that a long slice makes as it grows.
// Address space needs more slack: the runtime never returns any, and a slice that
// grows cannot reuse the holes that it leaves behind.
const (
	residentShare = 80
	addressShare  = 70
)

// OfSystem returns the tightest limit that the process's surroundings suggest, or
// no limit if it knows of none.
func OfSystem() Limit { return tightest(systemLimits()) }

func tightest(limits []Limit) (least Limit) {
	for _, l := range limits {
		if l.Bytes = max(l.Bytes, Smallest); least.Bytes == 0 || l.Bytes < least.Bytes {
			least = l
		}
	}
	return least
}

func limitOf(room, percent int64, source string) Limit {
	return Limit{Limit{Bytes: room}.Share(percent), source}
}

// linuxLimits reads the limits of the machine and of the process's cgroups from a
// root file system. own is what the process holds already.
func linuxLimits(root fs.FS, own int64) (limits []Limit) {
	read := func(elements ...string) string {
		text, _ := fs.ReadFile(root, path.Join(elements...)) // what is missing sets no limit
		return strings.TrimSpace(string(text))
	}
	machine := read("proc/meminfo")
	if available := field(machine, "MemAvailable:") << 10; available > 0 {
		limits = append(limits, limitOf(own+available+field(machine, "SwapFree:")<<10, residentShare, "the machine's free memory"))
	}
	for line := range strings.Lines(read("proc/self/cgroup")) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) < 3 {
			continue
		}
		mount, limitFile, usedKey := "sys/fs/cgroup", "memory.max", "anon"
		if slices.Contains(strings.Split(parts[1], ","), "memory") { // version 1
			mount, limitFile, usedKey = "sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss"
		} else if parts[1] != "" {
			continue
		}
		// Every ancestor's limit applies. In a container only the last may be visible.
		for group := path.Clean("/" + parts[2]); ; group = path.Dir(group) {
			if limit, err := strconv.ParseInt(read(mount, group, limitFile), 10, 64); err == nil && limit < 1<<60 {
				others := max(field(read(mount, group, "memory.stat"), usedKey)-own, 0)
				limits = append(limits, limitOf(limit-others, residentShare, "the cgroup"))
			}
			if group == "/" {
				break
			}
		}
	}
	return limits
}

// field returns the number after key at the start of a line, or 0.
func field(text, key string) int64 {
	for line := range strings.Lines(text) {
		if !strings.HasPrefix(line, key) {
			continue
		}
		if words := strings.Fields(line); len(words) > 1 && words[0] == key {
			n, _ := strconv.ParseInt(words[1], 10, 64)
			return n
		}
	}
	return 0
}
