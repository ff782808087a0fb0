package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// release is set by the release script and the Dockerfile, with -X main.release.
var release string

// version is what --version prints. Without a release name it is the one that
// the Go tool derived from the module or its repository.
func version() string {
	name := release
	if info, ok := debug.ReadBuildInfo(); name == "" && ok {
		name = info.Main.Version
	}
	if name == "" || name == "(devel)" {
		name = "devel"
	}
	return fmt.Sprintf("%s (%s, %s/%s)", name, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
