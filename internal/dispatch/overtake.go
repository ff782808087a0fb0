package dispatch

import (
	"sync"
	"time"
)

// overtakeMemory is short, because a partition may be read again from an earlier offset.
const overtakeMemory = 10 * time.Second

// furthestParses remembers how far into each partition a decoder has lately parsed.
//
// A partition's batches are parsed side by side. The good record that ends a row of
// bad ones may so be parsed before they fail, and it must still count as evidence.
type furthestParses struct {
	mutex  sync.Mutex
	parses map[partition]furthestParse
}

type partition struct {
	topic string
	index int
}

type furthestParse struct {
	offset int64
	at     time.Time
}

func (f *furthestParses) note(record *Input) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.parses == nil {
		f.parses = map[partition]furthestParse{}
	}
	key := partition{record.Topic, record.Partition}
	known := f.parses[key]
	if record.Offset >= known.offset || time.Since(known.at) > overtakeMemory {
		f.parses[key] = furthestParse{record.Offset, time.Now()}
	}
}

// overtook reports whether a later record of the same partition has been parsed.
func (f *furthestParses) overtook(record *Input) bool {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	known := f.parses[partition{record.Topic, record.Partition}]
	return known.offset > record.Offset && time.Since(known.at) <= overtakeMemory
}
