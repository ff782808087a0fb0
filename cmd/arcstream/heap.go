package main

import "runtime"

// heapFloorBytes is counted as in use. Go collects whenever the heap has doubled, and a processor
// of short records has so little in use that it would collect a hundred times a second.
const heapFloorBytes = 32 << 20

// holdHeapFloor keeps the floor until release is called. Its pages are never touched, so
// they take no memory themselves. The garbage that they let gather does.
func holdHeapFloor() (release func()) {
	floor := make([]byte, heapFloorBytes)
	return func() { runtime.KeepAlive(floor) }
}
