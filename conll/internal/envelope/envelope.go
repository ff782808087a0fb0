// Package envelope holds the JSON that surrounds a document, on its way from the reader
// to the writer, so that the user's own members come out as they went in.
package envelope

import (
	"strconv"

	"github.com/arcstream/arcstream/document"
)

// Object is a JSON value that held sentences, or text.
type Object struct {
	ID string
	// Carried has the members that go through to the output, each as `"key":value,`.
	Carried []byte
	// Verbatim is set in place of those, if the value was read for the text in its named fields.
	Verbatim *Verbatim
}

// Verbatim is a user's own JSON object, to be written again as it came.
type Verbatim struct {
	Text string
	// Members places the object's own keys, so that an annotation can replace an older one.
	Members []Member
}

// Member is a key of an object, with where its value stands in the object's text.
type Member struct {
	Key        string
	Start, End int
}

// Field is a field that the user has named, as one object has it.
type Field struct {
	Name   string
	IsList bool
	// Items counts its strings, with those that are empty, missing or null.
	Items int
}

// Item is one string of a field. The zero value is none.
type Item struct {
	Field *Field
	Index int
}

// Place is the [document.Envelope] of JSON input: the object that a document came in, and its string there.
type Place struct {
	Object *Object
	Item   Item
}

// NewPlace returns the place of a document that is a whole object.
func NewPlace(id string, carried []byte) *Place {
	return &Place{Object: &Object{ID: id, Carried: carried}}
}

// PlaceOf returns the zero Place for a document that came in no JSON value.
func PlaceOf(envelope document.Envelope) Place {
	if place, ok := envelope.(*Place); ok {
		return *place
	}
	return Place{}
}

// Verbatim returns nil unless the object was read for its named fields.
func (p Place) Verbatim() *Verbatim {
	if p.Object == nil {
		return nil
	}
	return p.Object.Verbatim
}

// ID returns the object's "id".
func (p *Place) ID() string { return p.Object.ID }

// Field returns the field's name, with an index if it is a list: "tags[2]".
func (p *Place) Field() string {
	switch {
	case p.Item.Field == nil:
		return ""
	case p.Item.Field.IsList:
		return p.Item.Field.Name + "[" + strconv.Itoa(p.Item.Index) + "]"
	}
	return p.Item.Field.Name
}
