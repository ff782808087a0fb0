package network

import (
	"encoding/binary"
	"errors"
	"unsafe"
)

// A stored network is, in little-endian order: the number of input keys, the
// keys, their vectors, each layer's weights and biases, and the root's projection.

// Marshal returns the stored form of the network.
func (n *Network) Marshal() []byte {
	var data []byte
	put := func(value any) { data, _ = binary.Append(data, binary.LittleEndian, value) } // fails only for other types
	put(uint32(len(n.vocabulary.keys)))
	put(n.vocabulary.keys)
	put(n.vectors)
	for _, l := range n.layers {
		put(l.weights)
		put(l.bias)
	}
	put(n.root[:])
	return data
}

// Unmarshal reads a stored network, which keeps using data.
func Unmarshal(data []byte, labels int) (*Network, error) {
	size := int64(4 + 2*projection)
	for l := range layerCount {
		inputs, outputs := layerShape(l, labels)
		size += int64((inputs + 2) * outputs)
	}
	if len(data) < 4 || int64(len(data)) != size+int64(binary.LittleEndian.Uint32(data))*(4+embedding) {
		return nil, errors.New("the pruner's size does not match its contents")
	}
	get := func(into any) {
		used, _ := binary.Decode(data, binary.LittleEndian, into) // the size was checked
		data = data[used:]
	}
	share := func(count int) (weights []int8) {
		weights, data = Weights(data[:count]), data[count:]
		return weights
	}
	var count uint32
	get(&count)
	keys := make([]uint32, count)
	get(keys)
	n := &Network{labels: labels, vocabulary: newVocabulary(keys), vectors: share(len(keys) * embedding)}
	for l := range n.layers {
		inputs, outputs := layerShape(l, labels)
		n.layers[l].weights, n.layers[l].bias = share(inputs*outputs), make([]int16, outputs)
		get(n.layers[l].bias)
	}
	get(n.root[:])
	n.arrange()
	return n, nil
}

// Weights views bytes as weights without a copy, so that processes share the
// bundled model's pages.
func Weights(data []byte) []int8 {
	return unsafe.Slice((*int8)(unsafe.Pointer(unsafe.SliceData(data))), len(data))
}

// Bytes is the inverse of Weights.
func Bytes(weights []int8) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(weights))), len(weights))
}
