package process

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// maxNeighbours keeps a program in a crowded folder quick to start.
const maxNeighbours = 2000

// privateCopy is a copy of a model or a program.
type privateCopy struct {
	original string
	path     string
	hash     string
	// held stays open. A cleaner of TMPDIR can then delete the copy's name but not its
	// content, which may be all that is left of a file that has since been overwritten.
	held    *os.File
	written fs.FileInfo
}

// copyInto copies a file into a folder that it makes.
func copyInto(folder, original string) (*privateCopy, error) {
	return writeCopy(folder, original, func(to io.Writer) (string, error) { return hashFile(original, to) })
}

// writeCopy keeps the original's name, since a plugin may go by its extension. The
// function fill writes the content, and returns its hash.
func writeCopy(folder, original string, fill func(io.Writer) (string, error)) (*privateCopy, error) {
	c := &privateCopy{original: original, path: filepath.Join(folder, filepath.Base(original))}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(c.path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o700)
	if err != nil {
		return nil, err
	}
	c.hash, err = fill(file)
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	if c.written, err = os.Stat(c.path); err != nil {
		return nil, err
	}
	// It is opened again, because a program that is open for writing cannot be run.
	if c.held, err = os.Open(c.path); err != nil {
		return nil, err
	}
	return c, nil
}

// intact reports whether the copy is as it was written. So is one that was never needed.
func (c *privateCopy) intact() bool {
	if c == nil {
		return true
	}
	now, err := os.Lstat(c.path)
	return err == nil &&
		os.SameFile(now, c.written) &&
		now.Size() == c.written.Size() &&
		now.Mode() == c.written.Mode() &&
		now.ModTime().Equal(c.written.ModTime())
}

// restoreInto makes another copy with the same content: from the open file or, if
// that has been damaged, from the original.
func (c *privateCopy) restoreInto(folder string) (*privateCopy, error) {
	fromHeld := func(to io.Writer) (string, error) {
		return hashContent(io.NewSectionReader(c.held, 0, c.written.Size()), to)
	}
	restored, err := writeCopy(folder, c.original, fromHeld)
	if err != nil || restored.hash != c.hash {
		restored.close()
		restored, err = copyInto(folder, c.original)
	}
	if err == nil && restored.hash != c.hash {
		restored.close()
		return nil, fmt.Errorf("%s has changed since it was first started", c.original)
	}
	return restored, err
}

// linkNeighbours lets a program's copy find the modules and data that lie beside its
// original. A plugin that needs one that could not be linked says so itself.
func (c *privateCopy) linkNeighbours() {
	from, to := filepath.Dir(c.original), filepath.Dir(c.path)
	entries, _ := os.ReadDir(from)
	for _, entry := range entries[:min(len(entries), maxNeighbours)] {
		_ = os.Symlink(filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name()))
	}
}

func (c *privateCopy) close() {
	if c != nil {
		_ = c.held.Close()
	}
}
