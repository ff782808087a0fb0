//go:build unix && !linux

package process

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"
)

// memoryInterval is long, since each measurement starts a program.
const memoryInterval = time.Second

// group is a plugin's process, and those that it has started. These systems have no
// way to end it when the host is killed.
type group struct{ leader *os.Process }

func newGroup(leader *os.Process) (*group, error) { return &group{leader}, nil }

func (g *group) close() {}

// memory returns the sum of the members' resident memory. It asks ps, because
// macOS tells only programs that link its C library.
func (g *group) memory() (total int64, err error) {
	table, err := exec.Command("/bin/ps", "-A", "-o", "pgid=", "-o", "rss=").Output()
	if err != nil {
		return 0, err
	}
	for line := range strings.Lines(string(table)) {
		var groupID int
		var kibibytes int64
		_, err := fmt.Sscan(line, &groupID, &kibibytes)
		if err == nil && groupID == g.leader.Pid {
			total += kibibytes << 10
		}
	}
	return total, nil
}
