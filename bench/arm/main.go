// Command arm counts the instructions that an ARM CPU runs for each word, with the NEON kernels and
// with the portable ones, for docs/performance.md. It measures no time, and needs gcc and qemu-aarch64 7 or 8:
//
//	go run ./bench/arm -data DIR -write docs/performance.md
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/model"
)

// The cost of starting drops out as the difference between two runs, one of which parses so many sentences more.
const sentences = 400

func main() {
	data := flag.String("data", "data", "the `folder` that holds treebanks/")
	write := flag.String("write", "", "replace the table in this `file`")
	flag.Parse()
	folder := manual.Must(os.MkdirTemp("", "arcstream-arm"))
	defer os.RemoveAll(folder)
	dev := manual.ReadSentences(filepath.Join(*data, "treebanks", "en_ewt", "dev.conllu"))
	few, many := manual.WriteInput(folder, dev[:1], nil), manual.WriteInput(folder, dev[:1+sentences], nil)

	manual.Check(os.Setenv("GOARCH", "arm64"))
	build := func(flags ...string) string {
		return manual.Must(rig.Build(manual.Must(os.MkdirTemp(folder, "")), flags...))
	}
	neon, counter := build(), buildCounter(folder)
	table := manual.NewTable("kernels", "emulated CPU", "instructions a word", "times fewer")
	var portable float64
	for i, row := range []struct{ name, cpu, binary string }{
		{"portable", "cortex-a72", build("-tags=purego")},
		{"NEON", "cortex-a72", neon},
		{"NEON with dot products", "neoverse-n1", neon},
	} {
		count := instructions(counter, row.cpu, row.binary, many) - instructions(counter, row.cpu, row.binary, few)
		perWord := float64(count) / float64(manual.CountWords(dev[1:1+sentences]))
		if i == 0 {
			portable = perWord
		}
		rounded := fmt.Sprintf("%.0f,000", perWord/1000)
		table.Row(row.name, "`"+row.cpu+"`", rounded, fmt.Sprintf("%.1f", portable/perWord))
	}
	manual.Check(manual.Write(*write, "arm", table.String()))
}

// buildCounter compiles qemu's plugin. It runs at the top of the repository.
func buildCounter(folder string) string {
	plugin := filepath.Join(folder, "count.so")
	command := exec.Command("gcc", "-O2", "-shared", "-fPIC", "-o", plugin, "bench/arm/counter/count.c")
	command.Stderr = os.Stderr
	manual.Check(command.Run())
	return plugin
}

// instructions counts those of a parse.
func instructions(counter, cpu, binary, input string) (count int) {
	command := exec.Command("qemu-aarch64", "-cpu", cpu, "-plugin", counter,
		binary, "parse", "--threads=1", "--decoder", model.DefaultDecoder, input)
	// The collector and the scheduler would add work that differs from run to run.
	command.Env = append(os.Environ(), "GOMAXPROCS=1", "GOGC=off", "GODEBUG=asyncpreemptoff=1")
	var report strings.Builder
	command.Stderr = &report
	err := command.Run()
	_, total, _ := strings.Cut(report.String(), "instructions:")
	if _, missing := fmt.Sscan(total, &count); err != nil || missing != nil {
		log.Fatalf("%s gave no count: %v\n%s", command, err, &report)
	}
	return count
}
