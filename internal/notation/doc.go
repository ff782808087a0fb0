// Package notation spells the small things that several formats share: attributes,
// comments, numbers, white space and JSON strings.
package notation
