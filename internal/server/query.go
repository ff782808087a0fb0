package server

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/pipeline"
)

// query is what a request's parameters ask for.
type query struct {
	pipeline.Options
	decoder, topic string
	// isServices says that it is for a [Service], which has more parameters.
	isServices bool
	// warnings say which parameters are ignored, and why.
	warnings []string
}

func (h *parseHandler) readQuery(r *http.Request) (*query, error) {
	q := &query{}
	q.Output.Format = document.JSON
	q.Input = pipeline.Input{
		TaggedOnly: h.Input.TaggedOnly,
		MaxWords:   h.Input.MaxWords,
		MaxBytes:   min(cmp.Or(h.Input.MaxBytes, maxBodyBytes), maxBodyBytes),
	}
	if err := q.read(r); err != nil {
		return nil, err
	}

	running := h.decoderNames()
	if q.decoder == "" && len(running) > 0 {
		q.decoder = running[0]
	}
	can, found := h.Decoders.Capabilities(q.decoder)
	if !found {
		return nil, refuse(http.StatusNotFound, "no decoder is named %q; these are running: %s",
			q.decoder, strings.Join(running, ", "))
	}
	return q, q.judge(q.CheckDecoder(q.decoder, can))
}

// read changes the options by a request's content type, and then by its parameters.
func (q *query) read(r *http.Request) error {
	q.Input = q.Input.WithContentType(r.Header.Get("Content-Type"))
	parameters := r.URL.Query()
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		if err := q.set(name, parameters[name]); err != nil {
			return refuse(http.StatusBadRequest, "the parameter %q: %v", name, err)
		}
	}
	return q.judge(q.Check(spellParameter))
}

// judge refuses only what cannot be done. Released programs rely on this route
// to pass over the rest, and so does the page, which asks every decoder for confidences.
func (q *query) judge(problems []pipeline.Problem) error {
	for _, problem := range problems {
		message := problem.Message(spellParameter)
		if problem.Severity == pipeline.Impossible {
			return refuse(http.StatusBadRequest, "%s", message)
		}
		q.warnings = append(slices.Clip(q.warnings), message+", and is ignored")
	}
	return nil
}

// set takes a parameter, which has a flag's name. It may have underscores in place of dashes.
func (q *query) set(name string, values []string) error {
	last := values[len(values)-1:]
	switch {
	case name == "decoder":
		q.decoder = last[0]
		return nil
	case name == "topic" && q.isServices:
		q.topic = last[0]
		return nil
	case name == "output" && q.isServices: // It has given the options that the others change.
		return nil
	}
	option, found := pipeline.Lookup(strings.ReplaceAll(name, "_", "-"))
	if !found || option.ForOperator {
		return errors.New("it is none of " + strings.Join(q.parameterNames(), ", "))
	}
	if option.Kind() != pipeline.Repeated {
		values = last
	}
	for _, value := range values {
		if value == "" && option.Kind() == pipeline.Toggle {
			value = "true"
		}
		if err := option.Set(&q.Options, value); err != nil {
			return err
		}
	}
	if q.Request.KBest > maxKBest {
		return fmt.Errorf("this route takes a number from 1 to %d", maxKBest)
	}
	return nil
}

func (q *query) parameterNames() []string {
	names := []string{"decoder"}
	if q.isServices {
		names = append(names, "topic", "output")
	}
	for _, option := range pipeline.Declared() {
		if !option.ForOperator {
			names = append(names, spellParameter(option.Name, ""))
		}
	}
	return names
}

func spellParameter(name, value string) string {
	return strings.TrimSuffix(strings.ReplaceAll(name, "-", "_")+"="+value, "=")
}
