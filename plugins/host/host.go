// Package host runs a decoder plugin and keeps it running.
//
// [Start] launches the plugin and health-checks it on a probe sentence. From then on
// a process that crashes, freezes or passes its deadline is killed and started
// again, from a private copy of the files that first worked.
//
// A [Plugin]'s Parse tells three kinds of trouble apart. A passing failure is
// retried, and the caller never sees it. A sentence that fails by itself, while
// the plugin parses others, gets an error of its own. A plugin that keeps failing,
// with nothing to show that the sentences are at fault, is down: Parse returns
// [ErrDown], and blames no sentence.
//
// A passage of plain text, a document.RawText, goes wherever a sentence does, to a plugin
// that can segment. It is segmented, tagged and parsed as one unit of work, which fails
// or succeeds as a whole. So a tokenizer that works is no evidence for a broken parser.
//
// The work is done by three packages under plugins/internal, where the fields and
// methods of these types are documented: process is one process's life, checked
// makes calls and checks their answers, and supervisor is the failure policy.
package host

import (
	"context"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/process"
	"github.com/arcstream/arcstream/plugins/internal/supervisor"
)

// Start launches a plugin and health-checks it. The context bounds only that.
func Start(ctx context.Context, spec Spec, options Options) (*Plugin, error) {
	return supervisor.Start(ctx, spec, options)
}

// WithRequest returns a context under which Parse and ParseRecords go by the request, in place of the Spec's.
func WithRequest(ctx context.Context, request document.Request) context.Context {
	return supervisor.WithRequest(ctx, request)
}

// Plugin is a supervised plugin. Its methods are safe for concurrent use:
//
//   - Parse and ParseRecords answer for the sentences of a stream, and wait through a restart.
//   - Try and TryUnits make a single call, for a caller who would rather fail than wait.
//   - Status, Silence and Content say how it is, and what it runs from.
//   - Close stops it, and removes its files.
type Plugin = supervisor.Plugin

// Spec says how to run a plugin: its command, files, environment and deadlines.
type Spec = process.Spec

// Content holds the hashes of a [Spec]'s files.
type Content = process.Content

// Options are the host's own settings for one plugin: its log, its priority, and
// what to call on a failure or a restart.
type Options = supervisor.Options

// Stage is how far a plugin takes its input.
type Stage = process.Stage

// The stages. A plugin that stops before Parsing answers a passage with its
// sentences. At Tagging those are tagged, and a sentence is answered with its tags.
// At Recognising a sentence is answered with its entities, which only a built-in plugin can do.
const (
	Parsing     = process.Parsing
	Tagging     = process.Tagging
	Segmenting  = process.Segmenting
	Recognising = process.Recognising
)

// Status is a plugin's condition at one moment.
type Status = supervisor.Status

// State is where a plugin stands.
type State = supervisor.State

// The states of a plugin.
const (
	// Ready has a process that has passed its health check.
	Ready = supervisor.Ready
	// Restarting has lost its process. Calls wait for the next.
	Restarting = supervisor.Restarting
	// Down could not be restarted, or keeps failing. Calls fail at once,
	// while the host keeps trying.
	Down = supervisor.Down
)

// ErrDown says that the plugin cannot parse for now, whatever it is given.
var ErrDown = supervisor.ErrDown

// Record is a group of sentences that is lost as a whole if one of them fails.
// However many of them do, the plugin has failed on one record.
type Record = supervisor.RecordInput

// Answer is a sentence's checked Analysis, or an Err that is a [*SentenceError].
// A passage's Analysis has only its Segmentation.
type Answer = supervisor.Answer

// SentenceError is a failure that belongs to one sentence.
type SentenceError = supervisor.SentenceError

// Cause is the way in which a sentence failed.
type Cause = supervisor.Cause

// The causes of a [SentenceError].
const (
	// Refused is the plugin's own word that it cannot parse the sentence.
	Refused = supervisor.Refused
	// Crashed says that the sentence kills or hangs the plugin, or fails its call.
	Crashed = supervisor.Crashed
	// BadAnswer says that the plugin's answer for it breaks the contract.
	BadAnswer = supervisor.BadAnswer
)
