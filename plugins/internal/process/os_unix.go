//go:build unix

package process

import (
	"io"
	"os"
	"syscall"
)

// kill ends a plugin and whatever it has started.
func (g *group) kill() {
	_ = syscall.Kill(-g.leader.Pid, syscall.SIGKILL)
	_ = g.leader.Kill()
}

// lowerPriority goes by group, because on Linux a process's own ID would name
// only its first thread.
func lowerPriority(pid int) error {
	return syscall.Setpriority(syscall.PRIO_PGRP, pid, 19)
}

// lockFolder marks a folder as in use until the lock is closed or its holder dies.
func lockFolder(path string) (io.Closer, error) {
	folder, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(folder.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		_ = folder.Close()
		return nil, err
	}
	return folder, nil
}
