package annotate

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll"
)

// openRecord returns a reader of one value.
func (in *Input) openRecord(data []byte) (conll.RecordReader, error) {
	reader, err := conll.OpenRecord(data, in.ReadOptions)
	if err == nil {
		reader.SetFields(in.Fields)
	}
	return reader, err
}

// CheckFields reports why the input's fields cannot be read, or annotated in the
// output. It names options as [Output.Check] does.
func (in *Input) CheckFields(output *Output, spell func(option, value string) string) error {
	switch {
	case len(in.Fields) == 0 && output.Into != "":
		return fmt.Errorf("%s needs %s, to say where the text is", spell("into", ""), spell("field", ""))
	case len(in.Fields) == 0:
		return nil
	case !in.AllowText:
		return errors.New(spell("field", "") + " takes plain text, and only tagged input is allowed")
	case in.Format != "" && in.Format != conll.JSON && !in.Format.IsText():
		return fmt.Errorf("%s takes JSON documents, not %s", spell("field", ""), spell("from", string(in.Format)))
	}
	for i, name := range in.Fields {
		switch {
		case name == "":
			return errors.New(spell("field", "") + " needs a name")
		case slices.Contains(in.Fields[:i], name):
			return errors.New(spell("field", name) + " is given twice")
		case strings.HasPrefix(name+".", output.Into+".") && output.Into != "":
			return fmt.Errorf("%s would overwrite %s", spell("into", output.Into), spell("field", name))
		}
	}
	return nil
}
