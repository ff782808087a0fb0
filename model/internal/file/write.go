package file

import (
	"errors"
	"os"
	"path/filepath"
)

const permissions = 0o644

// WriteAtomically writes data to a temporary file and renames it. A running
// processor may be watching the path, and must never see half a model.
func WriteAtomically(path string, data []byte) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		// The path is a device or a pipe, which a rename would replace.
		return os.WriteFile(path, data, permissions)
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer os.Remove(temporary.Name())
	_, err = temporary.Write(data)
	if err := errors.Join(err, temporary.Chmod(permissions), temporary.Sync(), temporary.Close()); err != nil {
		return err
	}
	return os.Rename(temporary.Name(), path)
}
