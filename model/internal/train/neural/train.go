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
}

// Config says what to train, and on what.
type Config struct {
	Sizes nn.Sizes
	// Keys are the input keys that get a vector.
	Keys []uint32
	// Labels and Sentences are how many there are of each.
	Labels, Sentences int
	Epochs            int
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

// Train learns a network by Adam, on the cross-entropy of each word's head and label.
func Train(config Config) error {
	if err := config.Sizes.Check(); err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(config.Seed, 0))
	net := newNetwork(config.Sizes, config.Keys, config.Labels, rng)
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
			net.update(learningRate(step, steps))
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
	parser     *parserHead
}

func newNetwork(sizes nn.Sizes, keys []uint32, labels int, rng *rand.Rand) *network {
	n := &network{sizes: sizes}
	n.encoder = newEncoder(&n.parameters, sizes, keys, rng)
	n.parser = newParserHead(&n.parameters, sizes, labels, rng)
	return n
}

// learn adds the gradient of an example's loss to the worker's shard, and returns the loss.
func (n *network) learn(w *worker, example *Example) float64 {
	w.reset()
	pass := n.encoder.forward(w, &example.Input)
	stateErrors := w.matrix(pass.words, n.sizes.State())
	loss := n.parser.learn(w, pass.states(), stateErrors, example)
	n.encoder.backward(w, pass, stateErrors)
	return loss
}

// update takes a step against the gradients of all shards, and clears them.
func (n *network) update(rate float32) {
	var group sync.WaitGroup
	group.Go(func() { n.encoder.embedding.update(rate) })
	n.parameters.update(rate)
	group.Wait()
}

func (n *network) quantise() *nn.Network {
	return &nn.Network{Sizes: n.sizes, Encoder: n.encoder.quantise(), Parser: n.parser.quantise()}
}
