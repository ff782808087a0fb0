package process

import (
	"fmt"
	"time"
)

// limitMemory kills the process's group if it grows past the limit. It returns
// when the process is gone.
//
// The host measures, because the system's own limits do not fit. A limit on address
// space stops Go and Java from starting, and counts each process apart. A control
// group takes rights that a container seldom has.
func (c *child) limitMemory(limit int64) {
	ticker := time.NewTicker(memoryInterval)
	defer ticker.Stop()
	warned := false
	for {
		select {
		case <-c.exited:
			return
		case <-ticker.C:
		}
		used, err := c.group.memory()
		if err != nil && !warned && c.running() {
			c.output.log.Warn().Err(err).Msg("cannot measure the plugin's memory, so memory_limit has no effect")
			warned = true
		}
		if used > limit {
			cause := fmt.Errorf("it was killed for holding %s of memory; memory_limit is %s",
				mebibytes(used), mebibytes(limit))
			c.killedFor.Store(&cause)
			c.group.kill()
			return
		}
	}
}

func mebibytes(bytes int64) string { return fmt.Sprintf("%.1f MiB", float64(bytes)/(1<<20)) }
