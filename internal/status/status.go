// Package status is the JSON of the admin server's /status route, for the
// processor that writes it and the command that reads it.
package status

import "time"

// Report is what a processor is running.
type Report struct {
	// ConfigHash is the SHA-256 of the config file in force, or "" for none.
	ConfigHash string `json:"config_hash"`
	Ready      bool   `json:"ready"`
	// Reason says why it is not ready.
	Reason   string    `json:"reason,omitempty"`
	Decoders []Decoder `json:"decoders"`
	Routes   []Route   `json:"routes"`
	Reloads  Reloads   `json:"reloads"`
	// Pending says that a reload is under way or due, so LastReload is out of date.
	Pending    bool    `json:"reload_pending"`
	LastReload *Reload `json:"last_reload,omitempty"`
	// Stream is nil for a program that has no stream.
	Stream *Stream `json:"stream,omitempty"`
}

// Stream is what a processor has done with its records since it started.
type Stream struct {
	Group       string `json:"group"`
	Records     uint64 `json:"records"`
	Words       uint64 `json:"words"`
	DeadLetters uint64 `json:"dead_letters"`
	// Lag is the number of records that wait in each of its partitions, under names such as "sentences/0".
	Lag map[string]int64 `json:"lag"`
}

// Decoder is the plugin process of one of the config's decoders. Its counts go by its name, across swaps.
type Decoder struct {
	Name string `json:"name"`
	// Shadow marks the process that serves only shadows.
	Shadow bool `json:"shadow,omitempty"`
	// Roles are the keys under which routes name this process: decoder, canary, fallback, on_lag or shadow.
	Roles  []string `json:"roles"`
	Plugin string   `json:"plugin"`
	// Model is the value of the arcstream-model header.
	Model         string `json:"model"`
	ModelSHA256   string `json:"model_sha256,omitempty"`
	ProgramSHA256 string `json:"program_sha256,omitempty"`
	State         string `json:"state"`
	PID           int    `json:"pid,omitempty"`
	// Loaded is when its first process started, and Started when its latest did. A swap
	// changes both, and a restart only the second.
	Loaded       time.Time `json:"loaded"`
	Started      time.Time `json:"started"`
	Capabilities []string  `json:"capabilities"`
	Sentences    int64     `json:"sentences"`
	Words        int64     `json:"words"`
	// Errors counts sentences that were refused or blamed.
	Errors int64 `json:"errors"`
	// Failures counts failed calls, deaths and failed restarts.
	Failures int64 `json:"failures"`
	Restarts int64 `json:"restarts"`
	// Seconds is the time spent waiting for its batches.
	Seconds   float64 `json:"seconds"`
	LastError string  `json:"last_error,omitempty"`
}

// Route is one route, and what it has carried.
type Route struct {
	Name    string `json:"name"`
	Decoder string `json:"decoder"`
	Records int64  `json:"records"`
	// Canary, Fallback and OnLag count the records that those decoders took.
	Canary   int64 `json:"canary_records"`
	Fallback int64 `json:"fallback_records"`
	OnLag    int64 `json:"on_lag_records"`
	// Degraded says that lag has dropped it to its faster decoder.
	Degraded bool    `json:"degraded"`
	Shadow   *Shadow `json:"shadow,omitempty"`
	// Fingerprints has, by topic, the arcstream-fingerprint header of what the route's own decoder writes now.
	Fingerprints map[string]string `json:"fingerprints"`
}

// Shadow compares a route's shadow with its decoder, since either last changed.
type Shadow struct {
	Decoder   string `json:"decoder"`
	Sentences int64  `json:"sentences"`
	Words     int64  `json:"words"`
	// SameHeads and SameLabels count words; the latter agree on head and label.
	SameHeads  int64 `json:"same_heads"`
	SameLabels int64 `json:"same_heads_and_labels"`
	// HeadAgreement and LabelAgreement are those counts' shares of Words.
	HeadAgreement  float64 `json:"head_agreement"`
	LabelAgreement float64 `json:"label_agreement"`
	// Layers compares the words, the trees, and what else the route's outputs have, as "arcstream diff" does.
	Layers []ShadowLayer `json:"layers,omitempty"`
	// Skipped counts sampled sentences that found the shadow busy.
	Skipped int64 `json:"skipped"`
	// Failed counts those that it could not parse.
	Failed int64 `json:"failed"`
	// WordsPerSecond and LiveWordsPerSecond are for a second of each plugin's CPU
	// time on Linux, and elsewhere for a second of waiting.
	WordsPerSecond     float64 `json:"words_per_second"`
	LiveWordsPerSecond float64 `json:"live_words_per_second"`
}

// ShadowLayer counts the items of one layer, such as "lemmas" or "relations".
type ShadowLayer struct {
	Layer string `json:"layer"`
	// Live and Shadow count each decoder's, and Same those that both have alike.
	Live        int `json:"live"`
	Shadow      int `json:"shadow"`
	Same        int `json:"same"`
	Differences int `json:"differences"`
}

// Reloads counts reloads by their result.
type Reloads struct {
	Applied   int64 `json:"applied"`
	Refused   int64 `json:"refused"`
	Unchanged int64 `json:"unchanged"`
}

// The results of a [Reload].
const (
	Applied   = "applied"
	Refused   = "refused"
	Unchanged = "unchanged"
)

// Reload is one look at the files.
type Reload struct {
	Time   time.Time `json:"time"`
	Result string    `json:"result"`
	// ConfigHash is the SHA-256 of the config file that was looked at.
	ConfigHash string `json:"config_hash"`
	// Cause is the kind of a refusal: config, needs_restart, decoder or superseded.
	Cause string `json:"cause,omitempty"`
	Error string `json:"error,omitempty"`
	// Files gives, for a refusal, the SHA-256 of each file that was looked at.
	Files map[string]string `json:"files,omitempty"`
	// Changed names what was taken up.
	Changed []string `json:"changed,omitempty"`
	// Seconds is how long the reload took. Records flow meanwhile.
	Seconds float64 `json:"seconds"`
}
