// Package compat holds the tests that keep what was released from breaking: the
// Go packages' exported names, the plugin protocol, and the surface of the
// program, which is its flags, variables, config keys, headers, metrics, routes
// and the keys of its JSON. It also holds the test of the direction of imports.
//
// The file releases.txt names the released commits, and each test is held against
// all of them. Their source comes from the git history, and the tests that need it
// skip where there is none.
package compat
