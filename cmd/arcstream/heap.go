package main

import "runtime"

// A heap's floor is counted as in use. Go collects whenever the heap has doubled, and with short
// records so little is in use that it would collect a hundred times a second. A decoder makes
// less garbage than its host.
const (
	hostHeapFloor    = 24 << 20
	decoderHeapFloor = 8 << 20
)

// holdHeapFloor keeps the floor until release is called. Its pages are never touched, so
// they take no memory themselves. The garbage that they let gather does.
func holdHeapFloor(bytes int) (release func()) {
	floor := make([]byte, bytes)
	return func() { runtime.KeepAlive(floor) }
}
