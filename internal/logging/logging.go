// Package logging makes the log of a program that runs for a long time.
//
// Such a program's standard error is mostly a pipe to a log collector. If that stops
// reading, the pipe fills, and a plain write blocks for good. Whatever logs would stop with
// it: a partition at its next dead letter, a plugin at its next line, the handler of SIGTERM.
// The work matters more than its log, so here lines wait in a queue, and those that
// do not fit are dropped and counted.
package logging

import (
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/term"
)

const (
	// queueBytes holds some thousands of lines, which outlasts a collector's restart.
	queueBytes = 1 << 20
	// flushTime is how long an exit may be put off for the lines that still wait.
	flushTime = time.Second
)

// dropped belongs to the process, as standard error does.
var dropped atomic.Uint64

// Dropped returns the number of lines that this process has logged, and not written.
func Dropped() uint64 { return dropped.Load() }

// Limit returns a sampler that lets so many lines pass in each second. The rest count as dropped.
func Limit(linesPerSecond uint32) zerolog.Sampler {
	return &zerolog.BurstSampler{Burst: linesPerSecond, Period: time.Second, NextSampler: dropAll{}}
}

type dropAll struct{}

func (dropAll) Sample(zerolog.Level) bool {
	dropped.Add(1)
	return false
}

// Log is a logger that never waits for its output.
type Log struct {
	zerolog.Logger
	queue *queue
}

// New makes a log, which must be closed. The level and the format are those of a
// valid config: the format "auto" gives JSON lines, or readable ones on a terminal.
func New(out io.Writer, level, format string) *Log {
	log := &Log{}
	log.queue = newQueue(out, queueBytes, log.reportGap)

	var lines io.Writer = log.queue
	file, isFile := out.(*os.File)
	terminal := isFile && term.IsTerminal(int(file.Fd()))
	if format == "console" || format == "auto" && terminal {
		plain := !terminal || os.Getenv("NO_COLOR") != ""
		lines = zerolog.ConsoleWriter{Out: lines, TimeFormat: time.TimeOnly, NoColor: plain}
	}
	least, _ := zerolog.ParseLevel(level)
	log.Logger = zerolog.New(lines).Level(least).With().Timestamp().Logger()
	return log
}

// reportGap tells the log's reader what is missing, whatever the log's level.
func (l *Log) reportGap(lines uint64) {
	always := l.Level(zerolog.WarnLevel)
	always.Warn().Uint64("lines", lines).Msg("log lines were dropped, because standard error did not take them")
}

// Raw returns a writer for text that is no log event, but must not block either.
func (l *Log) Raw() io.Writer { return l.queue }

// Close writes the lines that still wait, unless that takes too long.
func (l *Log) Close() { l.queue.close(flushTime) }
