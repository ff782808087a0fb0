// Command speed times arcstream beside UDPipe and spaCy, for docs/performance.md:
//
//	go run ./bench/speed -data DIR -python PYTHON -spacy-python PYTHON -write docs/performance.md
//
// DIR holds treebanks/, peers/ and text/. It needs Linux, with taskset and GNU time, a clone with its
// history, and two idle cores.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

var mainDecoders = []string{"third-order", "second-order", "mst"}

var (
	data        = flag.String("data", "data", "the `folder` that holds treebanks/, peers/ and text/")
	python      = flag.String("python", "python3", "a Python `interpreter` that has ufal.udpipe")
	spacyPython = flag.String("spacy-python", "python3", "an `interpreter` that has spaCy and en_core_web_sm")
	write       = flag.String("write", "", "replace the tables in this `file`, and the chart in images/ beside it")
	only        = flag.String("only", "job,stages,speed,short,text,baseline,options,scaling,portable", "make only these `tables`")
	baseline    = flag.String("baseline", "f8f70a5", "the earlier `commit` to compare with")
	rounds      = flag.Int("runs", 15, "how often to time each")
)

type bench struct {
	folder string
	// binary is today's, and baseline that of the earlier commit.
	binary, baseline string
	heldOut
}

func main() {
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: speed [flags] [MODEL...]")
		fmt.Fprintln(os.Stderr, "Each MODEL adds its decoders that the bundled model lacks.")
		flag.PrintDefaults()
	}
	flag.Parse()
	b := &bench{folder: manual.Must(os.MkdirTemp("", "arcstream-speed"))}
	defer os.RemoveAll(b.folder)
	b.binary = manual.Must(rig.Build(b.folder))
	b.baseline = manual.BuildCommit(b.folder, *baseline)
	b.readHeldOut(filepath.Join(*data, "text"))
	for _, section := range []struct {
		name  string
		table func() string
	}{
		{"job", b.jobTable},
		{"stages", b.stagesTable},
		{"speed", b.taggedTable},
		{"short", b.shortTable},
		{"text", b.textTable},
		{"baseline", b.baselineTable},
		{"options", b.optionsTable},
		{"scaling", b.scalingTable},
		{"portable", b.portableTable},
	} {
		if slices.Contains(strings.Split(*only, ","), section.name) {
			manual.Check(manual.Write(*write, section.name, section.table()))
		}
	}
}

// parse is the command that parses with a decoder on one thread.
func parse(binary, decoder string, flags ...string) []string {
	return append([]string{binary, "parse", "--stats", "--decoder", decoder, "--threads", "1"}, flags...)
}
