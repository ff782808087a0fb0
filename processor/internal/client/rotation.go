package client

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
)

const byteOrderMark = "\uFEFF"

// source is a key of the config that names a file. Some have a twin, which gives the content itself.
type source struct {
	key, path string
	given     config.Secret
}

// read leaves out what editors add: a byte-order mark, and the last newline.
func (s source) read() (string, error) {
	if s.path == "" {
		return string(s.given), nil
	}
	content, err := os.ReadFile(s.path)
	if err != nil {
		return "", fmt.Errorf("%s: %w", s.key, err)
	}
	return strings.TrimRight(strings.TrimPrefix(string(content), byteOrderMark), "\r\n"), nil
}

// rotating is a value that is parsed from files which may be replaced while the processor runs.
//
// A rotation is seldom atomic: for a moment a file is empty, or a new certificate stands beside the old key. So while
// the files cannot be used, the last good value serves.
type rotating[T any] struct {
	sources []source
	parse   func(contents []string) (T, error)
	log     zerolog.Logger

	mu sync.Mutex
	// contents is what value was parsed from. To decrypt a key is slow, so it is not done twice.
	contents []string
	value    T
	warned   bool
}

// newRotating fails if the files cannot be used now. parse is given what each of the sources holds.
func newRotating[T any](log zerolog.Logger, parse func([]string) (T, error), sources ...source) (*rotating[T], error) {
	r := &rotating[T]{sources: sources, parse: parse, log: log}
	return r, r.update()
}

func (r *rotating[T]) current() T {
	r.mu.Lock()
	defer r.mu.Unlock()
	err := r.update()
	if err != nil && !r.warned {
		r.log.Warn().Err(err).Msg("a TLS file has changed and cannot be used; going on with what it held before")
	}
	r.warned = err != nil
	return r.value
}

func (r *rotating[T]) update() (err error) {
	contents := make([]string, len(r.sources))
	for i, source := range r.sources {
		if contents[i], err = source.read(); err != nil {
			return err
		}
	}
	if slices.Equal(contents, r.contents) {
		return nil
	}
	value, err := r.parse(contents)
	if err == nil {
		r.contents, r.value = contents, value
	}
	return err
}
