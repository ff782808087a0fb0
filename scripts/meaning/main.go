// Command meaning trains the weights by which English relations get their referents and their factuality:
//
//	go run ./scripts/meaning -data DIR -out internal/meaning/en
//
// DIR holds meaning/facts and meaning/pronouns. Their texts are parsed with the bundled model, so that
// the weights suit its trees, mistakes included. Run it again after that model, or a feature, has changed.
package main

import (
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/linear"
	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/pipeline"
)

func main() {
	data := flag.String("data", "data", "the `folder` that holds meaning/")
	out := flag.String("out", "internal/meaning/en", "the `folder` to write the weights to")
	flag.Parse()
	if err := run(filepath.Join(*data, "meaning"), *out); err != nil {
		fmt.Fprintln(os.Stderr, "meaning:", err)
		os.Exit(1)
	}
}

func run(data, out string) error {
	bundled, err := model.Bundled()
	if err != nil {
		return err
	}
	parser, err := bundled.NewParser("", model.Options{})
	if err != nil {
		return err
	}
	c := corpora{folder: data, pipeline: pipeline.New(parser, pipeline.Entities)}
	for name, train := range map[string]func() (linear.Model, error){
		"factuality.weights": c.trainFactuality,
		"references.weights": c.trainReferences,
	} {
		weights, err := train()
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(out, name), []byte(weights), 0o644); err != nil {
			return err
		}
	}
	return nil
}

// corpora reads and parses the annotated texts.
type corpora struct {
	folder   string
	pipeline *pipeline.Pipeline
}

// read returns the text of a gzipped file.
func (c *corpora) read(name string) (string, error) {
	file, err := os.Open(filepath.Join(c.folder, name))
	if err != nil {
		return "", err
	}
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		return "", errors.Join(fmt.Errorf("%s: %w", name, err), file.Close())
	}
	text, err := io.ReadAll(unpacked)
	return string(text), errors.Join(err, file.Close())
}

func (c *corpora) parse(text string, format document.Format) (*document.Document, error) {
	c.pipeline.Input.Format = format
	return c.pipeline.Annotate(text)
}
