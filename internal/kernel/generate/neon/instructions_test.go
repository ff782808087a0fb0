package main

import (
	"bytes"
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
)

// A reader trusts the mnemonic beside a WORD, so GNU's assembler must make that WORD of it.
func TestEachWordIsItsMnemonic(t *testing.T) {
	const assembler, copier = "aarch64-linux-gnu-as", "aarch64-linux-gnu-objcopy"
	if _, err := exec.LookPath(assembler); err != nil && os.Getenv("ARCSTREAM_TEST_STRICT") == "" {
		t.Skip("it needs binutils for aarch64")
	}
	committed, err := os.ReadFile("../../neon_arm64.s")
	if err != nil {
		t.Fatal(err)
	}
	words := regexp.MustCompile(`WORD \$(\w+) // (.*\n)`).FindAllSubmatch(committed, -1)
	var source bytes.Buffer
	for _, word := range words {
		source.Write(word[2])
	}
	object := filepath.Join(t.TempDir(), "words")
	assemble := exec.Command(assembler, "-march=armv8.2-a+dotprod", "-o", object)
	assemble.Stdin = &source
	for _, command := range []*exec.Cmd{assemble, exec.Command(copier, "-O", "binary", object)} {
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
	}
	code, err := os.ReadFile(object)
	if err != nil || len(words) == 0 || len(code) != 4*len(words) {
		t.Fatalf("%d bytes for %d words: %v", len(code), len(words), err)
	}
	for i, word := range words {
		ours, _ := strconv.ParseUint(string(word[1]), 0, 32)
		if theirs := binary.LittleEndian.Uint32(code[4*i:]); uint32(ours) != theirs {
			t.Errorf("%#08x, and not %s, is %s", theirs, word[1], word[2])
		}
	}
}
