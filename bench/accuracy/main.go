// Command accuracy trains and scores the dependency parsers of docs/accuracy.md:
//
//	go run ./bench/accuracy -data DIR -write docs/accuracy.md
//
// DIR holds treebanks/ and peers/. Without -write, the tables go to standard output.
package main

import (
	"flag"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/arcstream/arcstream/bench/internal/manual"
)

var sections = []struct {
	name  string
	table func(*lab) *manual.Table
}{
	{"bundled", bundledTable},
	{"text", textTable},
	{"defaults", defaultsTable},
	{"decoders", decodersTable},
	{"koo-1", kooBeams},
	{"koo-2", kooResults},
	{"koo-3", kooAblations},
	{"mcdonald-1-2", mcDonaldTrees},
	{"mcdonald-3", mcDonaldParents},
	{"lab", labAblation},
}

func main() {
	data := flag.String("data", "data", "the `folder` that holds treebanks/ and peers/")
	write := flag.String("write", "", "replace the tables in this `file`")
	work := flag.String("work", "",
		"keep the models in this `folder`, and reuse those that are there (default: a temporary one)")
	only := flag.String("only", "", "make only these `tables`, separated by commas")
	flag.Parse()
	if *work == "" {
		*work = manual.Must(os.MkdirTemp("", "arcstream-accuracy"))
		defer os.RemoveAll(*work)
	}
	manual.Check(os.MkdirAll(*work, 0o755))
	l := newLab(*data, *work)
	var group sync.WaitGroup
	var writing sync.Mutex
	for _, section := range sections {
		if *only == "" || slices.Contains(strings.Split(*only, ","), section.name) {
			group.Go(func() {
				table := section.table(l)
				writing.Lock()
				defer writing.Unlock()
				manual.Check(manual.Write(*write, section.name, table.String()))
			})
		}
	}
	group.Wait()
}
