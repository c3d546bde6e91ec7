package hugepage

import "syscall"

func advise(pages []byte) bool { return syscall.Madvise(pages, syscall.MADV_HUGEPAGE) == nil }
