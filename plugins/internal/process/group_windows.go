package process

import (
	"errors"
	"os"
	"runtime"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

const memoryInterval = 100 * time.Millisecond

// group is a plugin's process and those that it has started, held in a job object.
type group struct {
	leader *os.Process

	mutex sync.Mutex
	// job is 0 if there is none, or no longer.
	job windows.Handle
}

// newGroup ties a group to the host's life: Windows kills a job when the last handle
// on it closes. The group is usable even with an error, but then holds only its leader.
func newGroup(leader *os.Process) (*group, error) {
	g := &group{leader: leader}
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return g, err
	}
	err = fillJob(job, leader.Pid)
	if err != nil {
		return g, errors.Join(err, windows.CloseHandle(job))
	}
	g.job = job
	return g, nil
}

// jobLimits must be pinned, since Windows is given its address as a plain number.
type jobLimits = windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION

func fillJob(job windows.Handle, pid int) error {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	limits := new(jobLimits)
	pinner.Pin(limits)
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err := windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(limits)), uint32(unsafe.Sizeof(*limits)))
	if err != nil {
		return err
	}
	process, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE, false, uint32(pid))
	if err != nil {
		return err
	}
	return errors.Join(windows.AssignProcessToJobObject(job, process), windows.CloseHandle(process))
}

func (g *group) kill() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.job != 0 {
		_ = windows.TerminateJobObject(g.job, 1)
	}
	_ = g.leader.Kill()
}

func (g *group) close() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.job != 0 {
		_ = windows.CloseHandle(g.job)
		g.job = 0
	}
}

// memory returns the most that the members have had committed at one time. A job
// keeps no count of resident memory.
func (g *group) memory() (int64, error) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.job == 0 {
		return 0, errors.New("the plugin is in no job object")
	}
	var pinner runtime.Pinner
	defer pinner.Unpin()
	limits := new(jobLimits)
	pinner.Pin(limits)
	err := windows.QueryInformationJobObject(g.job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(limits)), uint32(unsafe.Sizeof(*limits)), nil)
	return int64(limits.PeakJobMemoryUsed), err
}
