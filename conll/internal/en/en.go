// Package en holds the English words that the readers know.
package en

// Titles are the abbreviations that stand before a name, and so before a capital.
// In a table with no other sign of where sentences end, their full stop ends none.
var Titles = map[string]bool{"Mr": true, "Mrs": true, "Ms": true, "Dr": true, "Prof": true}
