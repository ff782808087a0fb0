package process

import (
	"errors"
	"io"
	"syscall"
	"time"

	"golang.org/x/sys/windows"
)

// attributes gives a plugin a group of its own, so that Ctrl-C reaches only the
// host, which drains first.
func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

func lowerPriority(pid int) error {
	handle, err := windows.OpenProcess(windows.PROCESS_SET_INFORMATION, false, uint32(pid))
	if err != nil {
		return err
	}
	return errors.Join(windows.SetPriorityClass(handle, windows.IDLE_PRIORITY_CLASS), windows.CloseHandle(handle))
}

func lockFolder(string) (io.Closer, error) { return nil, errors.ErrUnsupported }

func cpuTime(int) time.Duration { return 0 }
