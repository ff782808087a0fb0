package main

// The binary annotates every bundled language. Each of these packages links one model in.
import (
	_ "github.com/arcstream/arcstream/model/french"
	_ "github.com/arcstream/arcstream/model/german"
	_ "github.com/arcstream/arcstream/model/portuguese"
	_ "github.com/arcstream/arcstream/model/spanish"
)
