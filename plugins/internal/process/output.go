package process

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"regexp"
	"strings"
	"sync"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/internal/logging"
)

const (
	// MaxLine bounds a line of a plugin's output, in bytes.
	MaxLine = 4096
	// MaxSummary bounds a plugin's words where they are part of a message of the host's.
	MaxSummary = 300
	// MaxQuote bounds a value that such a message quotes.
	MaxQuote = 100
	// linesPerSecond keeps a chattering plugin from drowning the host's log.
	linesPerSecond = 500
)

// output passes what a plugin prints to the log, line by line, and remembers
// the line that best explains its death.
type output struct {
	log zerolog.Logger

	mutex   sync.Mutex
	streams []*lineWriter
	last    string
	// dying is set by a Go panic, whose first line says more than its last.
	dying bool
}

func newOutput(log zerolog.Logger) *output {
	return &output{log: log.Sample(logging.Limit(linesPerSecond))}
}

func (o *output) stream() io.Writer {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.streams = append(o.streams, &lineWriter{output: o})
	return o.streams[len(o.streams)-1]
}

// flush logs the lines that never got their end.
func (o *output) flush() {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	for _, stream := range o.streams {
		stream.endLine()
	}
}

func (o *output) lastWords() string {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return Shorten(o.last, MaxSummary)
}

type lineWriter struct {
	*output
	line []byte
}

func (w *lineWriter) Write(data []byte) (int, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for part := range bytes.Lines(data) {
		w.line = append(w.line, part[:min(len(part), MaxLine-len(w.line))]...)
		if part[len(part)-1] == '\n' {
			w.endLine()
		}
	}
	return len(data), nil
}

func (w *lineWriter) endLine() {
	line := strings.TrimSpace(string(w.line))
	w.line = w.line[:0]
	if line == "" {
		return
	}
	level, message, fields := parseLine(line)
	if !w.dying {
		w.last = message
		w.dying = strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ")
	}
	if w.dying {
		level = zerolog.ErrorLevel
	}
	event := w.log.WithLevel(level).Str("source", "plugin")
	if fields != nil {
		// They are nested so that none can pose as one of the host's.
		event = event.Interface("fields", fields)
	}
	event.Msg(Shorten(message, MaxLine))
}

var levelPrefix = regexp.MustCompile(`^(?:\[([A-Z]+)\]|([A-Z]+):)\s*`)

// parseLine reads the level of a JSON line (zerolog, slog or hclog), or of one
// that starts as "[WARN]" or "WARNING:" do. Any other line is information.
func parseLine(line string) (level zerolog.Level, message string, fields map[string]any) {
	if line[0] == '{' && json.Unmarshal([]byte(line), &fields) == nil {
		take := func(keys ...string) (found string) {
			for _, key := range keys {
				if value, ok := fields[key].(string); ok {
					found = value
					delete(fields, key)
				}
			}
			return found
		}
		level, _ = parseLevel(take("level", "@level"))
		return level, cmp.Or(take("message", "msg", "@message"), line), fields
	}
	if match := levelPrefix.FindStringSubmatch(line); match != nil {
		if level, ok := parseLevel(match[1] + match[2]); ok {
			return level, line[len(match[0]):], nil
		}
	}
	return zerolog.InfoLevel, line, nil
}

func parseLevel(name string) (zerolog.Level, bool) {
	switch strings.ToLower(name) {
	case "trace", "debug":
		return zerolog.DebugLevel, true
	case "info":
		return zerolog.InfoLevel, true
	case "warn", "warning":
		return zerolog.WarnLevel, true
	case "error", "critical", "fatal", "panic":
		return zerolog.ErrorLevel, true
	}
	return zerolog.InfoLevel, false
}

// Shorten makes a plugin's text fit for a header or a terminal: one bounded
// line, with no control characters.
func Shorten(text string, limit int) string {
	if len(text) > limit {
		text = strings.ToValidUTF8(text[:limit], "") + "…"
	}
	return strings.Map(func(r rune) rune {
		if r < ' ' || r >= 0x7f && r < 0xa0 {
			return ' '
		}
		return r
	}, text)
}
