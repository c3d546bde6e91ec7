package memory

import "golang.org/x/sys/unix"

func systemLimits() []Limit {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []Limit{limitOf(int64(total), residentShare, "the machine's memory")}
}
