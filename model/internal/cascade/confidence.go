package cascade

import (
	"math"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// Calibration turns a decoder's scores into the probability that a head is right.
type Calibration struct {
	// Gain turns a score into nats, for the marginals.
	Gain float64 `json:"gain"`
	// Slope and Offset correct the logit of a marginal (Platt, 1999).
	Slope  float64 `json:"slope"`
	Offset float64 `json:"offset"`
}

// Probability returns the confidence in a head whose marginal has the given logit.
func (c Calibration) Probability(logit float64) float64 {
	return 1 / (1 + math.Exp(-(c.Slope*logit + c.Offset)))
}

// maxLogit is the logit of a head that has no rival in the graph.
const maxLogit = 8

func (p *Parser) confidence(heads, given []int) ([]float32, error) {
	calibration := p.tuning.Calibration
	logits, err := p.appendLogits(nil, heads, given, calibration.Gain)
	if err != nil {
		return nil, err
	}
	confidence := make([]float32, len(heads))
	for i, logit := range logits {
		confidence[i] = float32(calibration.Probability(logit))
		if isGiven := given != nil && given[i] >= 0; isGiven || len(heads) == 1 {
			confidence[i] = 1
		}
	}
	return confidence, nil
}

// AppendLogits appends the logit of each head's marginal in the sentence in hand, under
// a gain, so that training can fit a Calibration.
func (p *Parser) AppendLogits(logits []float64, heads []int, gain float64) ([]float64, error) {
	return p.appendLogits(logits, heads, nil, gain)
}

// appendLogits works in a wider graph than the parse came from, in which most heads would have no rival.
func (p *Parser) appendLogits(logits []float64, heads, given []int, gain float64) ([]float64, error) {
	p.scorer.gain = gain
	defer func() { p.scorer.gain = 1 }()
	err := p.pruner.WithGraph(min(p.tuning.Beam, wideBeam), given, func(g *decoders.Graph) error {
		g.AddTree(heads)
		posterior, err := p.search.Marginals(p.algorithm, g, &p.scorer)
		if err != nil {
			return err
		}
		for i, head := range heads {
			marginal := min(posterior.Arcs[g.Index(head, i+1)], 1)
			if p.pruner.crowded {
				// The graph lacks some rivals, so the marginal is too high.
				marginal = min(marginal, p.networkProbability(head, i+1))
			}
			logit := math.Log(marginal / (1 - marginal))
			logits = append(logits, min(max(logit, -maxLogit), maxLogit))
		}
		return nil
	})
	return logits, err
}

// networkProbability is the softmax of the network's scores, which counts every rival, in the graph or not.
func (p *Parser) networkProbability(head, mod int) float64 {
	scores, _ := p.sentence.arcs.Heads(mod)
	total := 0.0
	for _, score := range scores {
		total += math.Exp((float64(score) - float64(scores[head])) / nn.ArcOne)
	}
	return 1 / total
}
