// Package config is the schema of arcstream's configuration file, with its
// defaults and its validation.
//
// A [Source] says where the settings come from: flags beat ARCSTREAM_*
// variables, which beat the file, which beats the defaults. [Source.Load] reads
// them all and reports every mistake that it finds, each with its line. It
// reads the file anew at each call, which is how a running processor reloads.
package config

import (
	"path/filepath"
	"time"
)

// Config holds every setting of a processor.
type Config struct {
	Kafka      Kafka              `yaml:"kafka"`
	Input      Input              `yaml:"input"`
	Outputs    []Output           `yaml:"outputs"`
	DeadLetter DeadLetter         `yaml:"dead_letter"`
	Decoders   map[string]Decoder `yaml:"decoders"`
	Routes     []Route            `yaml:"routes"`
	Limits     Limits             `yaml:"limits"`
	Delivery   Delivery           `yaml:"delivery"`
	Admin      Admin              `yaml:"admin"`
	Serve      Serve              `yaml:"serve"`
	Log        Log                `yaml:"log"`

	// Path is the file that was read, or "" if there was none.
	Path string `yaml:"-"`
	// Hash is the SHA-256 of that file in hexadecimal, as sha256sum prints it.
	Hash string `yaml:"-"`
}

// Input says what to consume.
type Input struct {
	Topics []string `yaml:"topics"`
	// Format is that of records whose content-type names none, or "auto".
	Format string `yaml:"format"`
	// Encoding is that of records that do not say; "" recognises it.
	Encoding string `yaml:"encoding"`
	// Columns, if any, gives the roles of a table's columns, such as form, _ and xpos.
	Columns []string `yaml:"columns" commas:"true"`
	// Fields, if any, makes each record a JSON document, and names its fields that hold text.
	Fields []string `yaml:"fields"`
	// Markup is that of plain text whose content-type names none: auto, none, prose, html, markdown or pdf.
	Markup string `yaml:"markup"`
	// WholePage keeps all the visible text of an HTML page, and not only its article.
	WholePage bool `yaml:"whole_page"`
	// Language is "auto", or the ISO 639-1 code that every record is taken to be in.
	Language string `yaml:"language"`
	// DefaultLanguage is that of a text that is too short to tell. "" stands for English.
	DefaultLanguage string `yaml:"default_language"`
	// Registry, if it has a URL, gives the schemas of values in Avro, Protobuf and JSON Schema.
	Registry Registry `yaml:"registry"`
	// TaggedOnly refuses plain text, and words that have no tags.
	TaggedOnly bool `yaml:"tagged_only"`
	// Start is where a group with no offset begins: earliest or latest.
	Start string `yaml:"start"`
}

// Output is a topic that receives parses.
type Output struct {
	Topic string `yaml:"topic"`
	// Format is conllu, conllx, json, spacy or ptb.
	Format string `yaml:"format"`
	// Terms adds head-label-dependent index terms to JSON.
	Terms bool `yaml:"terms"`
	// Enhanced fills DEPS with enhanced dependencies.
	Enhanced bool `yaml:"enhanced"`
	// Relations adds predicates with their arguments to JSON.
	Relations bool `yaml:"relations"`
	// References adds what pronouns, short names and descriptions refer to, to JSON.
	References bool `yaml:"references"`
	// Entities adds named entities.
	Entities bool `yaml:"entities"`
	// Omit leaves "words" or "sentences" out of JSON.
	Omit string `yaml:"omit"`
	// Into makes the output the input's own document, with the annotation under this key.
	Into string `yaml:"into"`
	// Compression is none, gzip, snappy, lz4 or zstd.
	Compression string `yaml:"compression"`
	// Timestamp is "source" for the input record's, or "now".
	Timestamp string `yaml:"timestamp"`

	// layers names the further layers that it has, with spaces between. A list would make it incomparable.
	layers string
}

// defaultCompression is the one codec that every Kafka client reads with no library added. Without compression, the
// JSON of a 30 KB article is over Kafka's default limit.
const defaultCompression = "gzip"

// DeadLetter is the topic that receives the records that cannot be parsed.
type DeadLetter struct {
	Topic string `yaml:"topic"`
	// Compression is as for an [Output].
	Compression string `yaml:"compression"`
}

// Limits bound what one record may cost, and what all may hold.
type Limits struct {
	// SentenceWords is the length above which a sentence is refused.
	SentenceWords int `yaml:"sentence_words"`
	// RecordBytes is the size above which a record is refused.
	RecordBytes Bytes `yaml:"record_bytes"`
	// InFlightBytes is the budget for all that is in flight: fetched input, the work of parsing it, and output
	// that is not yet acknowledged.
	InFlightBytes Bytes `yaml:"in_flight_bytes"`
	// BufferBytes is the amount of unacknowledged input that pauses fetching, and of output that pauses parsing.
	BufferBytes Bytes `yaml:"buffer_bytes"`
	// Workers is the number of batches parsed at once; 0 suits the cores.
	Workers int `yaml:"workers"`
}

// buffersInFlight raises the default budget for a config that has raised the buffer. The buffer is filled once with
// input and once with output, each of which may double while a partition is stuck.
const buffersInFlight = 4

// Delivery tunes commits and stops.
type Delivery struct {
	// Guarantee is [AtLeastOnce] or [ExactlyOnce].
	Guarantee string `yaml:"guarantee"`
	// CommitInterval is the time between commits: what a crash may repeat or,
	// under [ExactlyOnce], what a record may wait before it can be read.
	CommitInterval time.Duration `yaml:"commit_interval"`
	// DrainTimeout is how long a stop or a rebalance waits for work under way.
	DrainTimeout time.Duration `yaml:"drain_timeout"`
	// StallTimeout is how long a partition may have records waiting, and not
	// advance, before the processor is not ready.
	StallTimeout time.Duration `yaml:"stall_timeout"`
	// TransactionTimeout is when the broker aborts a transaction that is left open.
	TransactionTimeout time.Duration `yaml:"transaction_timeout"`
}

// The values of [Delivery.Guarantee].
const (
	// AtLeastOnce commits offsets after their outputs, so a crash may repeat records.
	AtLeastOnce = "at_least_once"
	// ExactlyOnce commits outputs and offsets in one transaction.
	ExactlyOnce = "exactly_once"
)

// transactionInterval is the default [Delivery.CommitInterval] under [ExactlyOnce], where readers wait for the commit.
const transactionInterval = 25 * time.Millisecond

// Admin is the HTTP server for health, metrics, status and the page.
type Admin struct {
	// Listen is its host:port, or [AdminOff].
	Listen string `yaml:"listen"`
	// Page serves the web page and the routes behind it.
	Page bool `yaml:"page"`
	// Parse serves POST /v1/parse, with which the page parses pasted text.
	Parse bool `yaml:"parse"`
	// Hosts are the names, beside localhost and addresses, under which any client
	// may reach POST /v1/parse.
	Hosts []string `yaml:"hosts"`
}

// AdminOff, as [Admin.Listen], runs no admin server.
const AdminOff = "off"

// Log says what is written to standard error.
type Log struct {
	// Level is debug, info, warn or error.
	Level string `yaml:"level"`
	// Format is json, console, or auto: console on a terminal.
	Format string `yaml:"format"`
}

// defaults is the configuration before anything has been read.
func defaults() *Config {
	return &Config{
		Kafka: defaultKafka(),
		Input: Input{
			Topics:   []string{"sentences"},
			Format:   "auto",
			Markup:   "auto",
			Language: "auto",
			Registry: defaultRegistry(),
			Start:    "earliest",
		},
		Outputs:    []Output{{Topic: "parses"}},
		DeadLetter: DeadLetter{Topic: "sentences.dead", Compression: defaultCompression},
		Limits:     Limits{SentenceWords: 2000, RecordBytes: 8 << 20, InFlightBytes: 128 << 20, BufferBytes: 4 << 20},
		Delivery: Delivery{
			Guarantee:          AtLeastOnce,
			CommitInterval:     time.Second,
			DrainTimeout:       20 * time.Second,
			StallTimeout:       30 * time.Second,
			TransactionTimeout: 10 * time.Second,
		},
		Admin: Admin{Listen: "127.0.0.1:9464", Page: true, Parse: true},
		Serve: defaultServe(),
		Log:   Log{Level: "info", Format: "auto"},
	}
}

// complete fills the defaults that depend on what was read.
func (c *Config) complete(p *problems) {
	c.Kafka.complete(p)
	c.Serve.complete(p, c.Limits)
	if c.Delivery.Guarantee == ExactlyOnce && !p.isSet("delivery.commit_interval") {
		c.Delivery.CommitInterval = transactionInterval
	}
	if !p.isSet("limits.in_flight_bytes") {
		c.Limits.InFlightBytes = max(c.Limits.InFlightBytes, buffersInFlight*c.Limits.BufferBytes)
	}
	for _, output := range c.outputsByKey() {
		output.complete()
	}
}

func (o *Output) complete() {
	if o.Format == "" && o.Into != "" {
		o.Format = "json"
	}
	if o.Format == "" {
		o.Format = "conllu"
	}
	if o.Compression == "" {
		o.Compression = defaultCompression
	}
	if o.Timestamp == "" {
		o.Timestamp = "source"
	}
}

// resolvePath reads a relative path as starting from the file's folder.
func (c *Config) resolvePath(path string) string {
	if path == "" || c.Path == "" || filepath.IsAbs(path) {
		return path
	}
	path = filepath.Join(filepath.Dir(c.Path), path)
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}
