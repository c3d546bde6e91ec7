package memory

import (
	"os"
	"syscall"
)

// addressCap is a resource limit past which allocation fails.
type addressCap struct {
	bytes         int64
	name, usedKey string // usedKey is in /proc/self/status
}

func addressCaps() (caps []addressCap) {
	add := func(resource int, name, usedKey string) {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur < 1<<60 {
			caps = append(caps, addressCap{int64(limit.Cur), name, usedKey})
		}
	}
	add(syscall.RLIMIT_AS, "ulimit -v", "VmSize:")
	add(syscall.RLIMIT_DATA, "ulimit -d", "VmData:")
	return caps
}

// AddressCap returns a resource limit under which an allocation can fail, if
// there is one.
func AddressCap() Limit {
	if caps := addressCaps(); len(caps) > 0 {
		return Limit{caps[0].bytes, caps[0].name}
	}
	return Limit{}
}

func systemLimits() []Limit {
	own := InUse()
	limits := linuxLimits(os.DirFS("/"), own)
	for _, c := range addressCaps() {
		// The runtime reserves much at its start, and then the heap by arenas.
		const arena = 64 << 20
		status, _ := os.ReadFile("/proc/self/status") // without it, all counts as free
		room := c.bytes - field(string(status), c.usedKey)<<10
		limits = append(limits, limitOf(own+room/arena*arena, addressShare, c.name))
	}
	return limits
}
