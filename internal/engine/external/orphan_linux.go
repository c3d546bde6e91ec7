package external

import "syscall"

// dieWithParent ends the solver even if waggle is killed outright.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
