package compat

import (
	"maps"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"
)

// anyRoom lets a room import all the others.
const anyRoom = "*"

// rooms says which of the project's folders each one may import. A package is in
// the room of the nearest folder above it that is listed, and may import the rest
// of its own room. CONTRIBUTING.md says what each room is for. Tests are not bound.
var rooms = map[string][]string{
	"internal/kernel":   {},
	"decoders":          {"internal/kernel"},
	"internal/bytescan": {},
	"internal/stack":    {},
	"internal/backlog":  {},
	"internal/gunzip":   {},
	"docs":              {},
	"internal/notation": {},
	"internal/normal":   {},
	"internal/tagset":   {},
	"internal/language": {},
	"document":          {"internal/notation", "internal/bytescan"},
	"internal/evaluate": {"document", "internal/notation", "internal/tagset"},
	"internal/markup":   {"document"},
	"conll": {
		"document", "internal/evaluate", "internal/markup", "internal/notation", "internal/tagset", "internal/bytescan",
		"internal/backlog",
	},
	"features":         {"document"},
	"internal/meaning": {"document", "internal/normal"},
	"pipeline": {
		"document", "conll", "internal/meaning", "internal/backlog", "internal/language", "internal/notation", "internal/stack",
	},

	"model/internal/file":   {},
	"model/internal/bundle": {},
	"model/internal/nn":     {"internal/kernel"},
	"model/internal/text":   {"model/internal/nn", "internal/normal", "features", "document"},
	"model/internal/entity": {"model/internal/nn", "internal/normal", "features", "document"},
	"model/internal/cascade": {
		"internal/notation", "internal/normal", "model/internal/nn", "features", "decoders", "document",
	},
	"model/internal/constituency": {"model/internal/cascade", "features", "decoders", "document", "conll"},
	"model/internal/train": {
		"model/internal/file", "model/internal/nn", "model/internal/text", "model/internal/cascade",
		"model/internal/entity", "internal/normal",
		"model/internal/constituency", "internal/kernel", "features", "decoders", "document", "conll",
	},
	"model": {
		"model/internal/file", "model/internal/nn", "model/internal/text", "model/internal/cascade",
		"model/internal/entity", "model/internal/bundle", "internal/normal", "internal/language",
		"model/internal/constituency", "model/internal/train", "features", "decoders", "document", "conll",
	},

	"plugins":         {"plugins/host", "internal/logging", "document", "conll"},
	"plugins/host":    {"plugins", "document", "conll"},
	"plugins/builtin": {"plugins", "model", "decoders", "document", "conll"},

	"config":            {"pipeline"},
	"internal/status":   {},
	"internal/embedded": {},
	"internal/logging":  {},
	"internal/dispatch": {
		"config", "pipeline", "internal/evaluate", "internal/status", "plugins/host", "document", "conll",
	},
	"internal/server": {
		"internal/dispatch", "internal/logging", "pipeline", "internal/status", "document", "conll",
		"internal/backlog", "internal/gunzip", "docs",
	},
	"processor": {"internal/dispatch", "internal/server", "config", "pipeline", "internal/status", "internal/stack", "document", "conll"},

	"cmd":              {anyRoom},
	"bench":            {anyRoom},
	"examples":         {anyRoom},
	"scripts":          {anyRoom},
	"deploy":           {},
	"internal/compat":  {},
	"internal/testkit": {anyRoom},
}

func isWithin(pkg, folder string) bool { return pkg == folder || strings.HasPrefix(pkg, folder+"/") }

// roomOf returns "" for a package that is in no room.
func roomOf(pkg string) string {
	for folder := pkg; folder != "."; folder = path.Dir(folder) {
		if _, listed := rooms[folder]; listed {
			return folder
		}
	}
	return ""
}

// importGraph lists for each package the project's packages that it imports, on any platform.
type importGraph map[string][]string

func (tr tree) imports(t *testing.T) importGraph {
	graph := importGraph{}
	for name, file := range tr.sources(t, ".") {
		pkg := path.Dir(name)
		imported := graph[pkg]
		for _, spec := range file.Imports {
			target, ours := strings.CutPrefix(stringOf(spec.Path), module+"/")
			if ours && !slices.Contains(imported, target) {
				imported = append(imported, target)
			}
		}
		graph[pkg] = imported
	}
	return graph
}

// chain returns the imports that lead from a package into a folder, or nil if none do.
func (g importGraph) chain(from, folder string, seen map[string]bool) []string {
	if isWithin(from, folder) {
		return []string{from}
	}
	seen[from] = true
	for _, next := range g[from] {
		if seen[next] {
			continue
		}
		if rest := g.chain(next, folder, seen); rest != nil {
			return append([]string{from}, rest...)
		}
	}
	return nil
}

func TestImportsFollowTheMap(t *testing.T) {
	graph := today.imports(t)
	for _, pkg := range slices.Sorted(maps.Keys(graph)) {
		room := roomOf(pkg)
		if room == "" {
			t.Errorf("%s is in no room; give it one here and in CONTRIBUTING.md", pkg)
			continue
		}
		allowed := append([]string{room}, rooms[room]...)
		for _, target := range graph[pkg] {
			if !slices.Contains(allowed, anyRoom) && !slices.Contains(allowed, roomOf(target)) {
				t.Errorf("%s imports %s, but may import only from %q", pkg, target, allowed)
			}
		}
	}
}

// These hold through any number of imports, and whatever the map comes to allow.
func TestSomeRoomsAreNeverReached(t *testing.T) {
	graph := today.imports(t)
	for _, rule := range []struct {
		from, except []string // the folders that the rule binds, and those in them that it does not
		never, why   string
	}{
		{
			from:  []string{"pipeline", "processor", "internal/dispatch", "internal/server"},
			never: "model",
			why:   "models run in plugins, so that they can be swapped and can crash alone",
		},
		{
			from:  []string{"model/internal"},
			never: "model/internal/train",
			why:   "training depends on parsing, and never the reverse",
		},
		{
			from:   slices.Collect(maps.Keys(rooms)),
			except: []string{"bench"},
			never:  "internal/testkit",
			why:    "only tests and benchmarks may use the rigs",
		},
	} {
		for _, pkg := range slices.Sorted(maps.Keys(graph)) {
			holds := func(folder string) bool { return isWithin(pkg, folder) }
			if !slices.ContainsFunc(rule.from, holds) || slices.ContainsFunc(rule.except, holds) || holds(rule.never) {
				continue
			}
			if chain := graph.chain(pkg, rule.never, map[string]bool{}); chain != nil {
				t.Errorf("%s: %s", strings.Join(chain, " imports "), rule.why)
			}
		}
	}
}

// An HTTP service must be able to use these with no broker.
func TestDispatchAndTheServerKnowNoKafka(t *testing.T) {
	for _, room := range []string{"./pipeline", "./internal/dispatch", "./internal/server"} {
		list := exec.Command("go", "list", "-deps", room)
		list.Dir = "../.."
		dependencies, err := list.Output()
		if err != nil {
			t.Fatal(err)
		}
		for _, client := range []string{"segmentio/kafka-go", "twmb/franz-go"} {
			if strings.Contains(string(dependencies), client) {
				t.Errorf("%s depends on %s", room, client)
			}
		}
	}
}
