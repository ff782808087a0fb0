package model

import (
	"math"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model/internal/network"
)

// calibration turns a decoder's scores into the probability that a head is right.
type calibration struct {
	// Gain turns a score into nats, for the marginals.
	Gain float64 `json:"gain"`
	// The probability is the logistic function of Slope·logit(marginal) + Offset (Platt, 1999).
	Slope  float64 `json:"slope"`
	Offset float64 `json:"offset"`
}

// maxLogit is the logit of a head that has no rival in the graph.
const maxLogit = 8

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

func (p *Parser) confidence(heads []int, c cut) ([]float32, error) {
	cal := p.weights.Calibration
	logits, err := p.appendLogits(nil, heads, c, cal.Gain)
	if err != nil {
		return nil, err
	}
	confidence := make([]float32, len(heads))
	for i, logit := range logits {
		if confidence[i] = float32(logistic(cal.Slope*logit + cal.Offset)); len(heads) == 1 || c.fixed != nil && c.fixed[i] >= 0 {
			confidence[i] = 1
		}
	}
	return confidence, nil
}

// appendLogits appends the logit of each head's marginal, in a wider graph than the parse came from.
func (p *Parser) appendLogits(logits []float64, heads []int, c cut, gain float64) ([]float64, error) {
	c.beam, p.scorer.gain = min(c.beam, wideBeam), gain
	defer func() { p.scorer.gain = 1 }()
	err := p.withGraph(c, func(g *decoders.Graph) error {
		if c.heads > 1 { // the sparsest graph must stay as small as it is
			g.AddTree(heads)
		}
		posterior, err := p.search.Marginals(&p.algorithm, g, &p.scorer)
		for i := 0; err == nil && i < len(heads); i++ {
			marginal := 0.0
			if g.Has(heads[i], i+1) {
				marginal = min(posterior.Arcs[g.Index(heads[i], i+1)], 1)
			}
			if p.pruner.crowded {
				marginal = min(marginal, p.localProbability(heads[i], i+1))
			}
			logits = append(logits, min(max(math.Log(marginal/(1-marginal)), -maxLogit), maxLogit))
		}
		return err
	})
	return logits, err
}

// localProbability is the network's own, which counts every rival, in the graph or not.
func (p *Parser) localProbability(head, mod int) float64 {
	scores, _ := p.runner.Heads(mod)
	total := 0.0
	for _, score := range scores {
		total += math.Exp((float64(score) - float64(scores[head])) / network.ArcOne)
	}
	return 1 / total
}

// calibrate picks the gain, slope and offset under which dev's heads are likeliest to be as right as they are.
// It searches around the gain under which the decoder's training margin is one nat.
func (p *Parser) calibrate(dev []example, gain float64) error {
	dev = dev[:min(len(dev), 2000)]
	parses, right := make([][]int, len(dev)), []bool(nil)
	for i := range dev {
		p.load(dev[i].words)
		tree, err := p.decode(p.cut(nil))
		if err != nil {
			return err
		}
		parses[i] = append(parses[i], tree.Heads...)
		for word, head := range tree.Heads {
			right = append(right, head == dev[i].heads[word])
		}
	}
	var failure error
	fits := map[float64]calibration{}
	best, _ := climb(gain, 1.5, func(gain float64) float64 {
		var logits []float64
		for i := 0; i < len(dev) && failure == nil; i++ {
			p.load(dev[i].words)
			logits, failure = p.appendLogits(logits, parses[i], p.cut(nil), gain)
		}
		slope, offset, likelihood := fitLogistic(logits, right)
		fits[gain] = calibration{gain, slope, offset}
		return likelihood
	})
	p.weights.Calibration = fits[best]
	return failure
}

// fitLogistic is logistic regression on one input by Newton's method. A weak
// prior at slope 1 and offset 0 keeps it finite on little data.
func fitLogistic(xs []float64, right []bool) (slope, offset, logLikelihood float64) {
	const prior = 2
	slope = 0.5
	for range 30 {
		ga, gb, haa, hab, hbb := prior*(1-slope), -prior*offset, float64(prior), 0.0, float64(prior)
		logLikelihood = 0
		for i, x := range xs {
			p := logistic(slope*x + offset)
			residual := -p
			if right[i] {
				residual++
			}
			logLikelihood += math.Log(max(1-math.Abs(residual), 1e-12))
			w := p * (1 - p)
			ga, gb, haa, hab, hbb = ga+residual*x, gb+residual, haa+w*x*x, hab+w*x, hbb+w
		}
		det := haa*hbb - hab*hab
		da, db := (ga*hbb-gb*hab)/det, (gb*haa-ga*hab)/det
		if size := math.Hypot(da, db); size < 1e-6 {
			break
		} else if size > 0.5 {
			da, db = da*0.5/size, db*0.5/size
		}
		slope, offset = slope+da, offset+db
	}
	return slope, offset, logLikelihood
}

// climb multiplies or divides x by a factor for as long as that raises score.
func climb(x, factor float64, score func(float64) float64) (best, bestScore float64) {
	best, bestScore = x, score(x)
	for _, step := range [...]float64{factor, 1 / factor} {
		for range 12 {
			next := score(best * step)
			if !(next > bestScore) {
				break
			}
			best, bestScore = best*step, next
		}
		if best != x {
			break
		}
	}
	return best, bestScore
}
