//go:build windows

package supervisor

func playHostIfAsked() {}
