package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/decoders"
)

// DefaultDecoder is the decoder that is used when none is named.
const DefaultDecoder = "third-order"

const (
	pcfgDecoder = "pcfg"
	cubeDecoder = "cube"
)

// DecoderInfo says what a decoder is, and what it can be asked for.
type DecoderInfo struct {
	Name, Summary string
	// The fields of conll.Request that it honours.
	Confidence, KBest, KeepHeads bool
	// The further fields of conll.Analysis that it fills.
	MultiParent, Constituents bool
}

// Decoders describes every decoder, whether or not a given model has weights for it.
func Decoders() (list []DecoderInfo) {
	for _, a := range decoders.Algorithms() {
		list = append(list, DecoderInfo{
			Name:        a.Name,
			Summary:     a.Summary,
			Confidence:  true,
			KBest:       a.Exact(),
			KeepHeads:   true,
			MultiParent: a.Parts&decoders.ExtraParent != 0,
		})
	}
	return append(list,
		DecoderInfo{
			Name:         pcfgDecoder,
			Summary:      "phrase structure: a PCFG with latent annotations, or one read off the treebank",
			Constituents: true,
		},
		DecoderInfo{
			Name:         cubeDecoder,
			Summary:      "phrase structure: Coppola and Steedman's cube decoding of the PCFG's forest",
			Constituents: true,
		},
	)
}

func checkDecoderName(name string) error {
	var names []string
	for _, d := range Decoders() {
		names = append(names, d.Name)
	}
	if slices.Contains(names, name) {
		return nil
	}
	return fmt.Errorf("there is no decoder %q; there are %s", name, strings.Join(names, ", "))
}

// missingWeights is the error for a decoder that the model does not have.
func (m *Model) missingWeights(decoder string) error {
	if err := checkDecoderName(decoder); err != nil {
		return err
	}
	const format = "%s has weights for %s, and none for %s; " +
		"choose one of those, or make them with: arcstream train TREEBANK --decoder %s --out new.model"
	return fmt.Errorf(format, m.name, strings.Join(m.Decoders(), ", "), decoder, decoder)
}
