package config

import (
	"net"
	"regexp"
	"slices"
	"strconv"
	"time"
)

var (
	compressions = []string{"none", "gzip", "snappy", "lz4", "zstd"}
	routeIndex   = regexp.MustCompile(`^routes\.(\d+)`)
	topicPattern = regexp.MustCompile(`^[A-Za-z0-9._-]{1,249}$`)
)

func (c *Config) validate(p *problems) {
	c.Kafka.validate(p)
	c.Input.Registry.validate(p)
	c.validateTopics(p)
	checkRouting(c.Decoders, c.Routes, func(path, message string) {
		p.add(routeIndex.ReplaceAllString(path, "routes[$1]"), "%s", message)
	})

	c.validateAnnotation(p)
	p.oneOf("input.start", c.Input.Start, "earliest", "latest")
	p.oneOf("dead_letter.compression", c.DeadLetter.Compression, compressions...)
	for key, output := range c.outputsByKey() {
		p.oneOf(key+".compression", output.Compression, compressions...)
		p.oneOf(key+".timestamp", output.Timestamp, "source", "now")
	}
	within(p, "limits.workers", c.Limits.Workers, 0, 4096)
	within(p, "limits.sentence_words", c.Limits.SentenceWords, 1, 1_000_000)
	within(p, "limits.record_bytes", c.Limits.RecordBytes, 1, 1<<30)
	within(p, "limits.buffer_bytes", c.Limits.BufferBytes, 1<<10, 64<<30)
	within(p, "limits.in_flight_bytes", c.Limits.InFlightBytes, 1<<20, buffersInFlight*64<<30)
	c.Delivery.validate(p)
	c.Serve.validate(p)
	if c.Admin.Listen != AdminOff {
		validateAddress(p, "admin.listen", c.Admin.Listen)
	}
	p.oneOf("log.level", c.Log.Level, "debug", "info", "warn", "error")
	p.oneOf("log.format", c.Log.Format, "auto", "json", "console")
}

func (d *Delivery) validate(p *problems) {
	p.oneOf("delivery.guarantee", d.Guarantee, AtLeastOnce, ExactlyOnce)
	within(p, "delivery.commit_interval", d.CommitInterval, time.Millisecond, time.Hour)
	within(p, "delivery.drain_timeout", d.DrainTimeout, time.Millisecond, time.Hour)
	within(p, "delivery.stall_timeout", d.StallTimeout, 100*time.Millisecond, 24*time.Hour)
	within(p, "delivery.transaction_timeout", d.TransactionTimeout, time.Second, time.Hour)
}

func within[T ~int | ~int64](p *problems, key string, value, least, most T) {
	if value < least || value > most {
		p.add(key, "%v is not between %v and %v", value, least, most)
	}
}

func validateAddress(p *problems, key, address string) {
	_, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		p.add(key, "%q is not HOST:PORT", address)
	}
}

// outputLists returns the default outputs and each route's own, by key.
func (c *Config) outputLists() map[string][]Output {
	lists := map[string][]Output{"outputs": c.Outputs}
	for i, route := range c.Routes {
		lists[indexKey("routes", i)+".outputs"] = route.Outputs
	}
	return lists
}

func (c *Config) outputsByKey() map[string]*Output {
	outputs := map[string]*Output{}
	for key, list := range c.outputLists() {
		for i := range list {
			outputs[indexKey(key, i)] = &list[i]
		}
	}
	return outputs
}

// Topics returns every topic that is read or written, sorted.
func (c *Config) Topics() []string {
	topics := append([]string{c.DeadLetter.Topic}, c.Input.Topics...)
	for _, output := range c.outputsByKey() {
		topics = append(topics, output.Topic)
	}
	slices.Sort(topics)
	return slices.Compact(topics)
}

func (c *Config) validateTopics(p *problems) {
	if len(c.Input.Topics) == 0 {
		p.add("input.topics", "name at least one topic")
	}
	for i, topic := range c.Input.Topics {
		validateTopic(p, indexKey("input.topics", i), topic, c.Input.Topics[:i])
	}
	if len(c.Outputs) == 0 {
		p.add("outputs", "name at least one output")
	}
	written := func(key, topic string, earlier []string) {
		validateTopic(p, key, topic, earlier)
		if slices.Contains(c.Input.Topics, topic) {
			p.add(key, "%q is also an input, so its records would loop for ever", topic)
		}
	}
	written("dead_letter.topic", c.DeadLetter.Topic, nil)
	for list, outputs := range c.outputLists() {
		var earlier []string
		for i, output := range outputs {
			key := indexKey(list, i) + ".topic"
			written(key, output.Topic, earlier)
			if output.Topic == c.DeadLetter.Topic {
				p.add(key, "%q is also the dead-letter topic", output.Topic)
			}
			earlier = append(earlier, output.Topic)
		}
	}
}

func validateTopic(p *problems, key, topic string, earlier []string) {
	switch {
	case topic == "":
		p.add(key, "name a topic")
	case !topicPattern.MatchString(topic) || topic == "." || topic == "..":
		p.add(key, "%q is not a topic name: use up to 249 letters, digits, dots, dashes and underscores", topic)
	case slices.Contains(earlier, topic):
		p.add(key, "%q is listed twice", topic)
	}
}
