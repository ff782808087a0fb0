// Command arm counts the instructions that an ARM CPU runs for each word, with the NEON kernels and
// with the portable ones, for docs/performance.md. It measures no time, and needs qemu-aarch64:
//
//	go run ./bench/arm -data DIR -write docs/performance.md
package main

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model"
)

// The cost of starting drops out as the difference between two runs, one of which parses so many sentences more.
const sentences = 40

func main() {
	data := flag.String("data", "data", "the `folder` that holds treebanks/")
	write := flag.String("write", "", "replace the table in this `file`")
	flag.Parse()
	folder := manual.Must(os.MkdirTemp("", "arcstream-arm"))
	defer os.RemoveAll(folder)
	dev := manual.Sentences(manual.Must(os.ReadFile(filepath.Join(*data, "treebanks", "en_ewt", "dev.conllu"))))
	few, many := manual.WriteInput(folder, dev[:1], nil), manual.WriteInput(folder, dev[:1+sentences], nil)

	build := func(flags ...string) string {
		return manual.Must(manual.Build(manual.Must(os.MkdirTemp(folder, "")), append(flags, "GOARCH=arm64")...))
	}
	neon := build()
	table := manual.NewTable("kernels", "emulated CPU", "instructions a word", "times fewer")
	var portable float64
	for i, row := range []struct{ name, cpu, binary string }{
		{"portable", "cortex-a72", build("-tags=purego")},
		{"NEON", "cortex-a72", neon},
		{"NEON with dot products", "neoverse-n1", neon},
	} {
		count := instructions(row.cpu, row.binary, many) - instructions(row.cpu, row.binary, few)
		perWord := float64(count) / float64(words(dev[1:1+sentences]))
		if i == 0 {
			portable = perWord
		}
		table.Row(row.name, "`"+row.cpu+"`", fmt.Sprintf("%.0f,000", perWord/1000), fmt.Sprintf("%.1f", portable/perWord))
	}
	manual.Check(manual.Write(*write, "arm", table.String()))
}

func words(sentences []*conll.Sentence) (count int) {
	for _, s := range sentences {
		count += len(s.Words)
	}
	return count
}

// instructions counts those of a parse. Qemu logs a block of code when it translates it, an
// instruction a line, and then the block's address each time that it runs.
func instructions(cpu, binary, input string) (count int) {
	command := exec.Command("qemu-aarch64", "-cpu", cpu, "-d", "in_asm,exec,nochain",
		binary, "parse", "--threads=1", "--decoder", model.DefaultDecoder, input)
	// The collector and the scheduler would add work that differs from run to run.
	command.Env = append(os.Environ(), "GOMAXPROCS=1", "GOGC=off", "GODEBUG=asyncpreemptoff=1")
	lines := bufio.NewScanner(manual.Must(command.StderrPipe()))
	manual.Check(command.Start())
	const digits = 8 // of an address
	lengths, block := map[string]int{}, ""
	for lines.Scan() {
		line := lines.Bytes()
		switch {
		case bytes.HasPrefix(line, []byte("IN:")):
			block = ""
		case bytes.HasPrefix(line, []byte("0x")): // 0x0007d5a0:  f94003e0  ldr x0, [sp]
			address, _, _ := bytes.Cut(line, []byte(":"))
			if block == "" {
				block = string(address[len(address)-digits:])
				lengths[block] = 0
			}
			lengths[block]++
		case bytes.HasPrefix(line, []byte("Trace")): // Trace 0: 0x7f5e8c000100 [00000000/000000000007d5a0/00000001/00000000] main
			_, rest, _ := bytes.Cut(line, []byte("/"))
			address, _, _ := bytes.Cut(rest, []byte("/"))
			count += lengths[string(address[len(address)-digits:])]
		}
	}
	manual.Check(command.Wait())
	if count == 0 {
		log.Fatal("qemu's log is not in the form that this program knows")
	}
	return count
}
