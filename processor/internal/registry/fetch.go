package registry

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

const (
	// A schema, with all that it refers to, has at most so many parts and bytes.
	maxSources     = 500
	maxSourceBytes = 8 << 20

	// The registry's own codes for what it lacks are 40401 to 40403. A bare 404 is from a wrong URL, or from a proxy.
	firstMissingCode, lastMissingCode = 40401, 40403
)

// source is a schema's text, as the registry gives it.
type source struct {
	Schema     string      `json:"schema"`
	SchemaType string      `json:"schemaType"`
	References []reference `json:"references"`
	// name is what the schemas that refer to it call it.
	name string
}

type reference struct {
	Name    string `json:"name"`
	Subject string `json:"subject"`
	Version int    `json:"version"`
}

func (s *source) kind() string { return cmp.Or(s.SchemaType, "AVRO") }

// sources has each after all that it refers to, so the one that was asked for is the last.
type sources []*source

func (s sources) root() *source { return s[len(s)-1] }

func (s sources) bytes() (size int) {
	for _, one := range s {
		size += len(one.Schema)
	}
	return size
}

// fetchWithReferences asks for each schema in a format, which is "" for its text.
func (r *Registry) fetchWithReferences(ctx context.Context, id ID, format string) (all sources, err error) {
	var begun []reference
	var fetch func(path, name string) error
	fetch = func(path, name string) error {
		one := &source{name: name}
		query := url.Values{}
		if format != "" {
			query.Set("format", format)
		}
		if name != "" { // A version that was deleted softly still stands behind the schemas that refer to it.
			query.Set("deleted", "true")
		}
		if err := r.get(ctx, strings.TrimSuffix(path+"?"+query.Encode(), "?"), one); err != nil {
			return err
		}
		if one.Schema == "" {
			return errors.New("the registry's answer holds no schema: is input.registry.url right?")
		}
		for _, to := range one.References {
			if slices.Contains(begun, to) {
				continue
			}
			if begun = append(begun, to); len(begun) > maxSources || all.bytes() > maxSourceBytes {
				return unknownError{fmt.Errorf("it refers to more than %d schemas, or %d bytes",
					maxSources, maxSourceBytes)}
			}
			path := fmt.Sprintf("/subjects/%s/versions/%d", url.PathEscape(to.Subject), to.Version)
			if err := fetch(path, to.Name); err != nil {
				return fmt.Errorf("its reference %.100q: %w", to.Name, err)
			}
		}
		all = append(all, one)
		return nil
	}
	err = fetch("/schemas/"+string(id), "")
	return all, err
}

// Check asks for what any registry has, to try the address and the login.
func (r *Registry) Check(ctx context.Context) error {
	return r.get(ctx, "/schemas/types", new([]string))
}

// get asks each address in turn. That one lacks a schema counts only if none is down, since that may
// be the one with it.
func (r *Registry) get(ctx context.Context, path string, answer any) (err error) {
	for _, address := range r.options.URLs {
		failure := r.getFrom(ctx, address, path, answer)
		if failure == nil {
			return nil
		}
		if err == nil || errors.Is(err, ErrUnknown) {
			err = fmt.Errorf("%s: %w", address, failure)
		}
	}
	return err
}

func (r *Registry) getFrom(ctx context.Context, address, path string, answer any) error {
	ctx, cancel := context.WithTimeout(ctx, r.options.Timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address+path, nil)
	if err != nil {
		return err
	}
	request.Header.Set("Accept", "application/vnd.schemaregistry.v1+json, application/json")
	response, err := r.options.Do(request)
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("no answer within %v (input.registry.timeout)", r.options.Timeout)
	} else if err != nil {
		return err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxSourceBytes+1))
	switch {
	case err != nil:
		return err
	case response.StatusCode != http.StatusOK:
		return refusal(response.StatusCode, body)
	case len(body) > maxSourceBytes:
		return unknownError{fmt.Errorf("the schema is over the limit of %d bytes", maxSourceBytes)}
	case json.Unmarshal(body, answer) != nil:
		return errors.New("the answer is not a schema registry's: is input.registry.url right?")
	}
	return nil
}

// refusal shows nothing of the body, in which a server may echo the login.
func refusal(status int, body []byte) error {
	var answer struct {
		Code int `json:"error_code"`
	}
	_ = json.Unmarshal(body, &answer) // Without a code, the status says enough.
	switch {
	case status == http.StatusNotFound && answer.Code >= firstMissingCode && answer.Code <= lastMissingCode:
		return unknownError{errors.New("the registry does not have it")}
	case status == http.StatusUnauthorized, status == http.StatusForbidden:
		return fmt.Errorf("the registry refuses the login (%d %s)", status, http.StatusText(status))
	case status < http.StatusInternalServerError && status != http.StatusTooManyRequests:
		return fmt.Errorf("%d %s: is input.registry.url right?", status, http.StatusText(status))
	}
	return fmt.Errorf("the registry answers %d %s", status, http.StatusText(status))
}
