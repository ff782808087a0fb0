package server

import (
	"encoding/json"
	"maps"
	"net/http"
	"strconv"
	"strings"
	"sync"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/docs"
	"github.com/arcstream/arcstream/pipeline"
)

type object = map[string]any

// parseFailures describes each status of POST /v1/parse but 200.
var parseFailures = map[int]string{
	http.StatusBadRequest:            "A parameter is wrong, or the body broke off.",
	http.StatusUnauthorized:          "The token is missing or wrong.",
	http.StatusForbidden:             "The request comes from another origin's page, or its host name is not allowed.",
	http.StatusNotFound:              "No decoder or output has that name.",
	http.StatusRequestTimeout:        "The body was not sent in time.",
	http.StatusRequestEntityTooLarge: "The request, a document, a sentence or the answer is over its limit.",
	http.StatusUnsupportedMediaType:  "The body is packed in another way than once with gzip.",
	http.StatusUnprocessableEntity:   "The input is malformed, no route takes it, or the decoder refuses it.",
	http.StatusTooManyRequests:       "The queue is full.",
	http.StatusInternalServerError:   "The input has tripped a bug.",
	http.StatusServiceUnavailable:    "The decoder is down, and has no fallback that works.",
}

// serviceParameters are those that only a service has, beside the pipeline's options.
var serviceParameters = [][2]string{
	{"decoder", "a name from the config's decoders (default: the routes choose)"},
	{"topic", "the input topic that routes see (default: the config's first)"},
	{"output", "the topic of one of the config's outputs: read and write as the stream does for that"},
}

// newOpenAPIHandler describes the service. The parameters come from the options' own
// declarations, and the answer's schema from the manual, so neither can drift.
func (s *service) newOpenAPIHandler() http.HandlerFunc {
	description := sync.OnceValue(s.describe)
	return func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, description()) }
}

func (s *service) describe() object {
	login := []object{}
	if s.TokenFile != "" {
		login = []object{{"token": []string{}}}
	}
	get := func(id, summary string, responses object) object {
		return object{"get": object{"operationId": id, "summary": summary, "responses": responses}}
	}
	status := get("getStatus", "The decoders, the routes and the last reload", object{
		"200": response("The status.", "application/json", object{"type": "object"}),
		"401": failure(http.StatusUnauthorized),
		"403": failure(http.StatusForbidden),
		"503": failure(http.StatusServiceUnavailable),
	})
	status["get"].(object)["security"] = login
	return object{
		"openapi": "3.1.0",
		"info": object{
			"title": "arcstream", "version": s.Version,
			"description": "Sentences, words, trees, names and relations of text.",
		},
		"paths": object{
			"/v1/parse": object{"post": describeParse(login)},
			"/healthz":  get("getHealth", "Whether the process serves", object{"200": text("It does.")}),
			"/readyz": get("getReadiness", "Whether requests can be answered", object{
				"200": text("They can."), "503": text("The reasons why not, one a line."),
			}),
			"/metrics": get("getMetrics", "Metrics for Prometheus", object{"200": text("The metrics.")}),
			"/status":  status,
			"/openapi.json": get("getDescription", "This description", object{
				"200": response("The description.", "application/json", object{"type": "object"}),
			}),
		},
		"components": object{
			"schemas":         schemas(),
			"securitySchemes": object{"token": object{"type": "http", "scheme": "bearer"}},
		},
	}
}

func describeParse(login []object) object {
	responses := object{"200": describeAnswer()}
	for status := range parseFailures {
		responses[strconv.Itoa(status)] = failure(status)
	}
	bodies := object{}
	for _, mediaType := range []string{"text/plain", "text/html", "text/markdown", "text/csv", "text/x-conllu", jsonLines} {
		bodies[mediaType] = object{"schema": object{"type": "string"}}
	}
	bodies["application/json"] = object{"schema": object{}}
	return object{
		"operationId": "parse",
		"summary":     `Annotate text, as "arcstream parse" does with the flags of the same names`,
		"parameters":  describeParameters(),
		"requestBody": object{"description": "Any input format, perhaps gzipped.", "content": bodies},
		"responses":   responses,
		"security":    login,
	}
}

func describeParameters() (parameters []object) {
	add := func(name, description string, schema object) {
		parameters = append(parameters, object{"name": name, "in": "query", "description": description, "schema": schema})
	}
	for _, own := range serviceParameters {
		add(own[0], own[1], object{"type": "string"})
	}
	for _, option := range pipeline.Declared() {
		schema := object{"type": "string"}
		switch {
		case option.ForOperator:
			continue
		case option.Kind() == pipeline.Toggle:
			schema = object{"type": "boolean"}
		case option.Kind() == pipeline.Repeated:
			schema = object{"type": "array", "items": schema}
		case len(option.Choices) > 0:
			schema["enum"] = option.Choices
		case option.Name == "k-best":
			schema = object{"type": "integer", "minimum": 1, "maximum": maxKBest}
		}
		usage := strings.NewReplacer("`", "", "(default conllu)", "(default json)").Replace(option.Usage)
		add(spellParameter(option.Name, ""), usage, schema)
	}
	return parameters
}

func describeAnswer() object {
	content := object{}
	for _, format := range conll.OutputFormats() {
		mediaType, _, _ := strings.Cut(format.ContentType(), ";")
		content[mediaType] = object{"schema": object{"type": "string"}}
	}
	content[jsonLines] = object{"schema": object{"type": "string", "description": "A JSON object on each line."}}
	content["application/json"] = object{"schema": object{"anyOf": []object{
		{"$ref": "#/components/schemas/document"},
		{"type": "object", "description": "Under into: the request's own document, with its annotation."},
	}}}
	headers := object{}
	for name, meaning := range map[string]string{
		"Arcstream-Decoder":     "The decoder's name in the config.",
		"Arcstream-Model":       "The hash of its model, or \"none\" if it has none for the language.",
		"Arcstream-Plugin":      "Its plugin's name, and the hash of that program.",
		"Arcstream-Language":    "The ISO 639-1 code of the language of most of the text.",
		"Arcstream-Fingerprint": "A hash of all that decides the answer, beside the body.",
		"Arcstream-Warning":     "Why a parameter was ignored, or what was guessed. There may be several.",
	} {
		headers[name] = object{
			"description": meaning, "required": name != "Arcstream-Warning", "schema": object{"type": "string"},
		}
	}
	return object{"description": "The annotation.", "headers": headers, "content": content}
}

// schemas has the manual's schema of a document, with its definitions where OpenAPI keeps such.
func schemas() object {
	var document object
	_ = json.Unmarshal([]byte(strings.ReplaceAll(docs.ParseSchema, "#/$defs/", "#/components/schemas/")), &document)
	all := object{"document": document, "error": object{
		"type": "object", "required": []string{"error"}, "properties": object{"error": object{"type": "string"}},
	}}
	maps.Copy(all, document["$defs"].(object))
	delete(document, "$defs")
	delete(document, "$schema")
	return all
}

func response(description, mediaType string, schema object) object {
	return object{"description": description, "content": object{mediaType: object{"schema": schema}}}
}

func text(description string) object {
	return response(description, "text/plain", object{"type": "string"})
}

func failure(status int) object {
	described := response(parseFailures[status], "application/json", object{"$ref": "#/components/schemas/error"})
	if status == http.StatusTooManyRequests || status == http.StatusServiceUnavailable {
		described["headers"] = object{"Retry-After": object{"required": true, "schema": object{"type": "integer"}}}
	}
	return described
}
