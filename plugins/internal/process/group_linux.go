package process

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strconv"
	"time"

	"golang.org/x/sys/unix"
)

const (
	memoryInterval = 100 * time.Millisecond
	// censusInterval is how often all of the machine's processes are looked through
	// for members of a group, which costs far more than to measure those known.
	censusInterval = time.Second
)

// group is a plugin's process, and those that it has started.
type group struct {
	leader *os.Process
	// tie holds both ends of a pipe, whose closing kills the group.
	tie []*os.File

	members    []int
	lastCensus time.Time
}

// newGroup ties a group to the host's life. The group is usable even with an error.
//
// The signal that Linux sends when a parent dies reaches the plugin, but not the
// plugin's children. A pipe, though, can be told to signal a whole group when its
// other end closes, and the signal may be SIGKILL. The host holds both ends, and
// both are armed, so however the host ends, the first to close sets off the other.
func newGroup(leader *os.Process) (*group, error) {
	g := &group{leader: leader}
	var ends [2]int
	err := unix.Pipe2(ends[:], unix.O_CLOEXEC)
	if err != nil {
		return g, err
	}
	for _, end := range ends {
		g.tie = append(g.tie, os.NewFile(uintptr(end), "tie"))
		err = errors.Join(err,
			fcntl(end, unix.F_SETOWN, -leader.Pid),
			fcntl(end, unix.F_SETSIG, int(unix.SIGKILL)),
			fcntl(end, unix.F_SETFL, unix.O_ASYNC))
	}
	return g, err
}

func fcntl(file, command, argument int) error {
	_, err := unix.FcntlInt(uintptr(file), command, argument)
	return err
}

func (g *group) close() { closeAll(g.tie) }

// memory returns the sum of the members' resident memory. Only one goroutine may call it.
func (g *group) memory() (total int64, err error) {
	if time.Since(g.lastCensus) >= censusInterval {
		g.members, err = allProcesses()
		if err != nil {
			return 0, err
		}
		g.lastCensus = time.Now()
	}
	var members []int
	for _, pid := range g.members {
		groupID, pages, err := readStat(pid)
		if err == nil && groupID == g.leader.Pid {
			members = append(members, pid)
			total += pages * int64(os.Getpagesize())
		}
	}
	g.members = members
	return total, nil
}

func allProcesses() (pids []int, err error) {
	entries, err := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err == nil {
			pids = append(pids, pid)
		}
	}
	return pids, err
}

// readStat returns a process's group and its resident pages.
func readStat(pid int) (groupID int, pages int64, err error) {
	// These are the fields' numbers in proc(5). The second is the program's name in
	// brackets, which may itself hold spaces and brackets.
	const afterName, groupField, pagesField = 3, 5, 24
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return 0, 0, err
	}
	fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])
	if len(fields) <= pagesField-afterName {
		return 0, 0, fmt.Errorf("the status of process %d is cut short", pid)
	}
	groupID, err = strconv.Atoi(string(fields[groupField-afterName]))
	if err != nil {
		return 0, 0, err
	}
	pages, err = strconv.ParseInt(string(fields[pagesField-afterName]), 10, 64)
	return groupID, pages, err
}
