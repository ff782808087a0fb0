package config

import (
	"io/fs"
	"os"
	"sync"
)

// Watcher notices changes to a set of files. Its zero value is ready for use, by
// any number of goroutines.
//
// It asks for each path's metadata, through any symbolic links, at each
// [Watcher.Poll]. So one rule covers an edit in place, an atomic rename, the
// flip of a link anywhere on the path (as in a Kubernetes ConfigMap), a file that
// does not exist yet, and network file systems, which send no events.
type Watcher struct {
	mutex sync.Mutex
	files map[string]*watched
}

type watched struct {
	// known is from before the file was last read, and seen from the last poll.
	// Either is nil where there was no file.
	known, seen fs.FileInfo
}

// Track adds files, as they are now, to the set. Call it before reading them,
// so that no change falls between the two.
func (w *Watcher) Track(paths ...string) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.files == nil {
		w.files = map[string]*watched{}
	}
	for _, path := range paths {
		if w.files[path] == nil {
			info, _ := os.Stat(path)
			w.files[path] = &watched{known: info, seen: info}
		}
	}
}

// Reset empties the set.
func (w *Watcher) Reset() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	clear(w.files)
}

// Poll reports whether a file has changed since it was tracked, and has then
// stood still since the previous poll: one that is still being written waits.
func (w *Watcher) Poll() (changed bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for path, file := range w.files {
		now, _ := os.Stat(path)
		if sameVersion(now, file.seen) && !sameVersion(now, file.known) {
			changed = true
		}
		file.seen = now
	}
	return changed
}

// Unchanged reports whether every file is as it was when it was tracked.
func (w *Watcher) Unchanged() bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for path, file := range w.files {
		if now, _ := os.Stat(path); !sameVersion(now, file.known) {
			return false
		}
	}
	return true
}

func sameVersion(a, b fs.FileInfo) bool {
	if a == nil || b == nil {
		return a == nil && b == nil
	}
	return os.SameFile(a, b) && a.Size() == b.Size() && a.Mode() == b.Mode() && a.ModTime().Equal(b.ModTime())
}
