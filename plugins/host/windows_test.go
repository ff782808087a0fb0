//go:build windows

package host

func playHostIfAsked() {}
