package process

import (
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// attributes gives a plugin a group of its own, so that Ctrl-C reaches only the
// host, which drains first. The kernel kills the plugin when the host dies.
func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

// cpuTime reads a process's CPU clock, whose ID is made as clock_getcpuclockid makes it.
func cpuTime(pid int) time.Duration {
	const scheduledTime = 2
	var now unix.Timespec
	if unix.ClockGettime(int32(^pid<<3|scheduledTime), &now) != nil {
		return 0
	}
	return time.Duration(now.Nano())
}
