// Package neural trains the network of package nn. It holds a copy of that
// network in floats, in which each part has a forward pass and a backward one,
// and rounds it to integers when it is done.
//
// A head reads the encoder's states, and adds to the gradient of the loss by
// them. So several heads can train one encoder: see network.learn.
package neural

import (
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/arcstream/arcstream/model/internal/nn"
)

// Example is a sentence with its gold analysis.
type Example struct {
	Input nn.Input
	Heads []int
	// Labels holds the index of each word's label, or -1 where there is none to learn.
	Labels []int
	// Classes does so for the class head. It is empty if that has nothing to learn from the example.
	Classes []int
}

// Config says what to train, and on what.
type Config struct {
	Sizes nn.Sizes
	// Keys are the input keys that get a vector.
	Keys []uint32
	// Labels is their number, and 0 for a network with no parser head.
	Labels int
	// ClassParts numbers, for each class of the class head, the parts that it shares with others.
	ClassParts [][]int
	// Start, if set, is a trained network with these sizes, keys and outputs, from which training goes on.
	Start *nn.Network
	// Sentences is the number in an epoch.
	Sentences int
	Epochs    int
	// Dropout is the share of each layer's inputs that a step does not see.
	Dropout float64
	Seed    uint64
	// Example fills in a sentence, perhaps augmented at random. It is called concurrently.
	Example func(dst *Example, sentence int, rng *rand.Rand)
	// AfterEpoch gets the network as it stands, so the last call has the result. An error stops the training.
	AfterEpoch func(epoch int, net *nn.Network) error
}

const (
	batchSentences = 32
	// Floats add up differently in another order. So a batch is always split into this
	// many shards, each with a gradient of its own, however many cores there are.
	shards = 4
)

// Train learns a network by Adam, on the cross-entropy of each word's head, label and class.
func Train(config Config) error {
	outputs := nn.Outputs{Labels: config.Labels, Classes: len(config.ClassParts)}
	if err := config.Sizes.Check(outputs); err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(config.Seed, 0))
	net := newNetwork(config.Sizes, config.Keys, config.Labels, config.ClassParts, rng)
	rateShare := float32(1)
	if config.Start != nil {
		net.restore(config.Start)
		rateShare = fineTuningShare
	}
	var workers [shards]*worker
	for shard := range workers {
		workers[shard] = &worker{
			shard:       shard,
			rng:         rand.New(rand.NewPCG(config.Seed, uint64(shard+1))),
			dropoutRate: float32(config.Dropout),
		}
	}
	batches := (config.Sentences + batchSentences - 1) / batchSentences
	step, steps := 0, config.Epochs*batches
	for epoch := 1; epoch <= config.Epochs; epoch++ {
		for batch := range slices.Chunk(rng.Perm(config.Sentences), batchSentences) {
			var group sync.WaitGroup
			for _, w := range workers {
				group.Go(func() {
					for i := w.shard; i < len(batch); i += shards {
						config.Example(&w.example, batch[i], w.rng)
						net.learn(w, &w.example)
					}
				})
			}
			group.Wait()
			step++
			net.update(rateShare * learningRate(step, steps))
		}
		if err := config.AfterEpoch(epoch, net.quantise()); err != nil {
			return err
		}
	}
	return nil
}

// network is nn.Network in floats.
type network struct {
	sizes      nn.Sizes
	parameters parameters
	encoder    *encoder
	// One of the heads may be nil.
	parser  *parserHead
	classes *classHead
}

func newNetwork(sizes nn.Sizes, keys []uint32, labels int, classParts [][]int, rng *rand.Rand) *network {
	n := &network{sizes: sizes}
	n.encoder = newEncoder(&n.parameters, sizes, keys, rng)
	if labels > 0 {
		n.parser = newParserHead(&n.parameters, sizes, labels, rng)
	}
	if len(classParts) > 0 {
		n.classes = newClassHead(&n.parameters, sizes, classParts, rng)
	}
	return n
}

// learn adds the gradient of an example's loss to the worker's shard, and returns the loss.
func (n *network) learn(w *worker, example *Example) (loss float64) {
	w.reset()
	pass := n.encoder.forward(w, &example.Input)
	errors := encoded{
		vectors: w.matrix(pass.words, n.sizes.Embedding),
		states:  w.matrix(pass.words, n.sizes.State()),
	}
	if n.parser != nil {
		loss += n.parser.learn(w, pass.encoded().states, errors.states, example)
	}
	if len(example.Classes) > 0 {
		loss += n.classes.learn(w, pass.encoded(), errors, example.Classes)
	}
	n.encoder.backward(w, pass, errors)
	return loss
}

// update takes a step against the gradients of all shards, and clears them.
func (n *network) update(rate float32) {
	var group sync.WaitGroup
	group.Go(func() { n.encoder.embedding.update(rate) })
	n.parameters.update(rate)
	if n.classes != nil {
		n.classes.update(rate)
	}
	group.Wait()
}

func (n *network) quantise() *nn.Network {
	net := &nn.Network{Sizes: n.sizes, Encoder: n.encoder.quantise()}
	if n.parser != nil {
		net.Parser = n.parser.quantise()
	}
	if n.classes != nil {
		net.Classes = n.classes.quantise()
	}
	return net
}
