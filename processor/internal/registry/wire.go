package registry

import (
	"encoding/binary"
	"fmt"
)

// Header is the one in which a record may have its schema's id, in place of a prefix.
const Header = "__value_schema_id"

// The first byte of a prefix or a header says what follows it.
const (
	numberFollows = 0
	guidFollows   = 1

	numberSize = 4
	guidSize   = 16
)

// ID names a schema, as the path under which the registry has it: "ids/7" or "guids/…".
type ID string

func (id ID) String() string {
	for i := range len(id) {
		if id[i] == '/' {
			return "schema " + string(id[i+1:])
		}
	}
	return string(id)
}

// Value is a record's value, with the schema that it was written under.
type Value struct {
	ID ID
	// indexes is what follows the id in a header: for Protobuf, which message of the schema this is.
	indexes  []byte
	inHeader bool
	payload  []byte
}

// Split takes a record's value, and its [Header] or nil. It reports whether either names a schema.
func Split(value, header []byte) (v Value, named bool) {
	if id, rest := cutID(header); id != "" {
		return Value{ID: id, indexes: rest, inHeader: true, payload: value}, true
	}
	v.ID, v.payload = cutID(value)
	return v, v.ID != ""
}

func cutID(data []byte) (id ID, rest []byte) {
	switch {
	case len(data) > numberSize && data[0] == numberFollows:
		return ID(fmt.Sprint("ids/", binary.BigEndian.Uint32(data[1:]))), data[1+numberSize:]
	case len(data) > guidSize && data[0] == guidFollows:
		return ID("guids/" + formatUUID(data[1:])), data[1+guidSize:]
	}
	return "", nil
}

func formatUUID(b []byte) string {
	return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:16])
}
