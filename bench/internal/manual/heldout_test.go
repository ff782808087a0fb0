package manual

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// If these drifted apart, the benchmark would time text that the model has learned from.
func TestTheTeacherHoldsOutByTheSameNumbers(t *testing.T) {
	for _, setting := range []struct {
		file, pattern string
		want          int
	}{
		{"Makefile", `--hold-out (\d+)`, heldOutEvery},
		{"teacher/arcstream_teacher/chunks.py", `(?m)^CHUNK_WORDS = ([\d_]+)`, chunkWords},
	} {
		source := Must(os.ReadFile(filepath.Join("../../..", setting.file)))
		found := regexp.MustCompile(setting.pattern).FindSubmatch(source)
		if found == nil || strings.ReplaceAll(string(found[1]), "_", "") != strconv.Itoa(setting.want) {
			t.Errorf("%s has %q, and the benchmark %d", setting.file, found, setting.want)
		}
	}
}

func TestHeldOutTextIsTheLastChunkOfEachRoundOnce(t *testing.T) {
	// Two of these fill a chunk, and blank lines count for nothing.
	paragraph := func(number int) string { return fmt.Sprint(number) + strings.Repeat(" word", chunkWords*2/3) }
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	for number := range 2*heldOutEvery + 2 {
		fmt.Fprintf(zipper, "%s\n \n", paragraph(number))
	}
	Check(zipper.Close())
	folder := t.TempDir()
	for _, name := range []string{"prose.txt.gz", "same-prose.txt.gz"} {
		Check(os.WriteFile(filepath.Join(folder, name), packed.Bytes(), 0o600))
	}

	got := string(Must(os.ReadFile(WriteText(folder, HeldOut(folder)))))
	if want := paragraph(2*heldOutEvery-2) + "\n\n" + paragraph(2*heldOutEvery-1) + "\n"; got != want {
		t.Errorf("got the paragraphs %q", strings.ReplaceAll(got, " word", ""))
	}
}
