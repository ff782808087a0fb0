package server

import (
	"slices"

	"github.com/arcstream/arcstream/internal/status"
)

// defaultFirst lists a report's decoders, beginning with the one for a request that names none.
// That is the last route's, which takes whatever no other route wants.
func defaultFirst(report status.Report) []status.Decoder {
	var first, rest []status.Decoder
	for _, decoder := range report.Decoders {
		if len(report.Routes) > 0 && decoder.Name == report.Routes[len(report.Routes)-1].Decoder {
			first = append(first, decoder)
		} else {
			rest = append(rest, decoder)
		}
	}
	return append(first, rest...)
}

// decoderNames lists the names that a request may ask for, beginning with the default.
func (o Options) decoderNames() (names []string) {
	for _, decoder := range defaultFirst(o.Decoders.Status()) {
		// A decoder that is also a shadow has a second process of the same name.
		if !slices.Contains(names, decoder.Name) {
			names = append(names, decoder.Name)
		}
	}
	return names
}
