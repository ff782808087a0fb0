package process

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

const (
	folderPrefix = "arcstream-plugin-"
	// lockingTime is more than a host can take between making a folder and locking it.
	lockingTime = 10 * time.Second
)

// folder is a plugin's private folder in TMPDIR.
type folder struct {
	path string
	made fs.FileInfo
	// lock tells other hosts that the folder is in use. It is nil where folders cannot be locked.
	lock io.Closer
}

func newFolder() (_ *folder, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("a plugin needs a writable temporary folder (TMPDIR): %w", err)
		}
	}()
	temporary, err := filepath.Abs(os.TempDir())
	if err != nil {
		return nil, err
	}
	sweepOnce.Do(func() { sweep(temporary) })
	// A cleaner may have taken TMPDIR itself.
	if err := os.MkdirAll(temporary, 0o700); err != nil {
		return nil, err
	}
	f := &folder{}
	if f.path, err = os.MkdirTemp(temporary, folderPrefix); err != nil {
		return nil, err
	}
	if f.made, err = os.Lstat(f.path); err != nil {
		return nil, err
	}
	f.lock, _ = lockFolder(f.path)
	return f, nil
}

// exists reports whether the path still names the folder that was made. Once that
// has been deleted, any user of TMPDIR may make another of the same name.
func (f *folder) exists() bool {
	now, err := os.Lstat(f.path)
	return err == nil && os.SameFile(now, f.made)
}

func (f *folder) remove() {
	if f.exists() {
		_ = os.RemoveAll(f.path)
	}
	if f.lock != nil {
		_ = f.lock.Close()
	}
}

var sweepOnce sync.Once

// sweep removes the folders of hosts that were killed: those that nobody has
// locked, and that are too old to be between their making and their locking.
func sweep(temporary string) {
	entries, _ := os.ReadDir(temporary)
	for _, entry := range entries {
		number, found := strings.CutPrefix(entry.Name(), folderPrefix)
		if !found || strings.Trim(number, "0123456789") != "" || !entry.IsDir() {
			continue
		}
		if info, err := entry.Info(); err != nil || time.Since(info.ModTime()) < lockingTime {
			continue
		}
		path := filepath.Join(temporary, entry.Name())
		if lock, err := lockFolder(path); err == nil {
			_ = os.RemoveAll(path)
			_ = lock.Close()
		}
	}
}
