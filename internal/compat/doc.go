// Package compat holds the tests that keep what was released from breaking: the
// Go packages' exported names, the plugin protocol, and the surface of the
// program, which is its flags, variables, config keys, headers, metrics and routes.
// It also holds the test of the direction of imports.
//
// The file release.txt names the released commit. Its source comes from the git
// history, and the tests that need it skip where there is none.
package compat
