// Package stack gives a short-lived goroutine its stack in one step.
//
// A goroutine starts with a small stack, which Go doubles whenever it runs out, by copying every
// frame. On a quiet stream each record has goroutines of its own, which go deep into gRPC or
// the network code, and that copying costs a twelfth of the processor's time.
package stack

// usualBytes is more than a call to a plugin or to a broker needs.
const usualBytes = 12 << 10

// Grow is for the start of a goroutine, while there is nothing to copy.
func Grow() { reserve(false) }

// reserve has a large frame. It only has to exist, so nothing touches it.
//
//go:noinline
func reserve(touch bool) {
	if touch {
		var frame [usualBytes]byte
		use(frame[:])
	}
}

//go:noinline
func use([]byte) {}
