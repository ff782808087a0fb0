// Command language makes the table by which package language identifies a text, and scores it.
//
//	go run ./scripts/language -data FOLDER -out internal/language/languages.table
package main

import (
	"bufio"
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/arcstream/arcstream/internal/language"
)

const (
	tableBytes = 2_900_000
	// furtherBytes is taken of each further text of a language: some 100,000 words.
	furtherBytes = 600_000
)

// further lists the text that is learned from beside the news, for the languages that a mistake costs most.
var further = map[string][]string{
	"en": {"treebanks/en_ewt/train.conllu", "languages/en/text/wikinews.txt.gz", "languages/en/text/briefings.txt.gz"},
	"de": {"languages/de/text/klexikon.txt.gz", "languages/de/train.conllu.gz"},
	"es": {"languages/es/text/parliament.txt.gz", "languages/es/train.conllu.gz"},
	"fr": {"languages/fr/text/wikinews.txt.gz", "languages/fr/train.conllu.gz"},
	"pt": {"languages/pt/train.conllu.gz"},
}

func main() {
	data := flag.String("data", "data", "the `folder` that holds languages/ and treebanks/")
	out := flag.String("out", "", "the `file` to write (default: only score the bundled table)")
	flag.Parse()
	if err := run(*data, *out); err != nil {
		log.Fatal(err)
	}
}

func run(data, out string) error {
	var table language.Table
	if out != "" {
		texts, err := readTraining(data)
		if err != nil {
			return err
		}
		table = language.NewTable(rowsOf(texts), tableBytes)
		if err := os.WriteFile(out, []byte(table), 0o644); err != nil {
			return err
		}
	}
	return score(data, table)
}

// readTraining returns each language's sentences, by its code.
func readTraining(data string) (map[string][]string, error) {
	texts, err := readLabelled(filepath.Join(data, "languages/identification/news.tsv.gz"))
	if err != nil {
		return nil, err
	}
	for code, paths := range further {
		for _, path := range paths {
			lines, err := readText(filepath.Join(data, path))
			if err != nil {
				return nil, err
			}
			step := len(strings.Join(lines, " "))/furtherBytes + 1
			for i := 0; i < len(lines); i += step {
				texts[code] = append(texts[code], lines[i])
			}
		}
	}
	return texts, nil
}

// readLabelled reads a language's code, a tab and a sentence from each line.
func readLabelled(path string) (map[string][]string, error) {
	lines, err := readText(path)
	texts := map[string][]string{}
	for i, line := range lines {
		code, text, _ := strings.Cut(line, "\t")
		if !language.IsKnown(code) {
			return nil, fmt.Errorf("%s: line %d: %q is not one of the languages", path, i+1, code)
		}
		texts[code] = append(texts[code], text)
	}
	return texts, err
}

// readText returns the lines of a file that may be gzipped, or of a treebank its sentences.
func readText(path string) (lines []string, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var content io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		if content, err = gzip.NewReader(file); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	scanner := bufio.NewScanner(content)
	scanner.Buffer(nil, 1<<20)
	for scanner.Scan() {
		if text, isText := strings.CutPrefix(scanner.Text(), "# text = "); isText || !strings.Contains(path, ".conllu") {
			lines = append(lines, text)
		}
	}
	return lines, scanner.Err()
}
