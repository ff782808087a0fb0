//go:build unix && !linux

package process

import (
	"syscall"
	"time"
)

// attributes gives a plugin a group of its own, so that Ctrl-C reaches only the
// host, which drains first.
func attributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

func cpuTime(int) time.Duration { return 0 }
