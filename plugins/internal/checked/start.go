// Package checked makes calls to one plugin process. Each call has a deadline, and
// each answer is held to the contract before anyone sees it. A call that goes wrong
// is a [Failure]; package supervisor decides what to do about that.
package checked

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"google.golang.org/grpc/status"

	"github.com/arcstream/arcstream/plugins"
	"github.com/arcstream/arcstream/plugins/internal/pb"
	"github.com/arcstream/arcstream/plugins/internal/process"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// modelHashLength is how much of a file's SHA-256 names a model.
const modelHashLength = 16

// Process is a plugin process that has loaded its model and passed its health check.
type Process struct {
	*process.Process
	// Info is what the plugin said of itself, with a ModelHash that is never empty.
	Info plugins.Info
	// ProbeTime is how long it took to parse [Probe].
	ProbeTime time.Duration

	spec process.Spec
	rpc  pb.DecoderClient
}

// Start launches a process, has it load its model, and health-checks it.
func Start(ctx context.Context, snapshot *process.Snapshot, log zerolog.Logger) (*Process, error) {
	p := &Process{spec: snapshot.Spec}
	bounded, cancel := context.WithTimeout(ctx, p.spec.StartTimeout)
	defer cancel()
	step, err := p.start(bounded, snapshot, log)
	if err == nil {
		return p, nil
	}
	if bounded.Err() != nil || errors.Is(err, errTimeout) {
		err = cmp.Or(ctx.Err(), fmt.Errorf("it hung while %s (start_timeout is %v)", step, p.spec.StartTimeout))
	}
	if p.Process != nil {
		p.Kill()
	}
	return nil, errors.New(snapshot.WithOriginalPaths(err.Error()))
}

// start returns the step that it had reached.
func (p *Process) start(ctx context.Context, snapshot *process.Snapshot, log zerolog.Logger) (step string, err error) {
	if p.Process, err = snapshot.Launch(ctx, log); err != nil {
		return "starting, before its handshake line", err
	}
	p.rpc = pb.NewDecoderClient(p.Conn())
	if err := p.load(ctx, snapshot); err != nil {
		return "loading", err
	}
	if err := p.probeSentence(ctx); err != nil {
		return "parsing the probe sentence", err
	}
	return "working on the probe text", p.probeText(ctx)
}

func (p *Process) load(ctx context.Context, snapshot *process.Snapshot) error {
	loaded, err := p.rpc.Load(ctx, &pb.LoadRequest{Model: snapshot.Model(), Options: p.spec.Options})
	if err == nil {
		return p.accept(loaded, snapshot.Content)
	}
	if failure := p.explainCall(ctx, err); failure.Fatal {
		return fmt.Errorf("while loading, %w", failure)
	}
	return errors.New(process.Shorten(status.Convert(err).Message(), process.MaxLine))
}

// identifier is what may stand in a header or a metric's label.
var identifier = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._:/+-]{0,127}$`)

const rule = "must be 1 to 128 letters, digits and ._:/+-"

// languageCode is one of ISO 639.
var languageCode = regexp.MustCompile(`^[a-z]{2,3}$`)

func checkLanguages(loaded *pb.LoadResponse) error {
	const notCode = "its language %q is no ISO 639 code in small letters"
	if loaded.Language != "" && !languageCode.MatchString(loaded.Language) {
		return fmt.Errorf(notCode, process.Shorten(loaded.Language, process.MaxQuote))
	}
	for code, hash := range loaded.Models {
		if !languageCode.MatchString(code) {
			return fmt.Errorf(notCode, process.Shorten(code, process.MaxQuote))
		}
		if !identifier.MatchString(hash) {
			return fmt.Errorf("the hash %q of its model for %s %s", process.Shorten(hash, process.MaxQuote), code, rule)
		}
	}
	return nil
}

// accept takes down what the plugin says of itself, and holds that to the spec.
func (p *Process) accept(loaded *pb.LoadResponse, files process.Content) error {
	hash := loaded.ModelHash
	if content := cmp.Or(files.Model, files.Program); hash == "" && content != "" {
		hash = content[:modelHashLength]
	}
	if !identifier.MatchString(loaded.Name) {
		return fmt.Errorf("its name %q %s", process.Shorten(loaded.Name, process.MaxQuote), rule)
	}
	if !identifier.MatchString(hash) {
		return fmt.Errorf("its model hash %q %s", process.Shorten(hash, process.MaxQuote), rule)
	}
	if err := checkLanguages(loaded); err != nil {
		return err
	}
	can := loaded.Capabilities
	p.Info = plugins.Info{
		Name: loaded.Name, Summary: process.Shorten(loaded.Summary, process.MaxSummary), ModelHash: hash,
		Capabilities: plugins.Capabilities{
			Confidence: can.GetConfidence(), KBest: can.GetKBest(), KeepHeads: can.GetKeepHeads(),
			MultiParent: can.GetMultiParent(), Constituents: can.GetConstituents(),
			Tag: can.GetTag(), Segment: can.GetSegment(), Entities: wire.HasEntities(can.GetLayers()),
		},
		TaggedOnly: process.Shorten(loaded.TaggedOnly, maxReason),
		Models:     plugins.NewModels(loaded.Models), Language: loaded.Language,
	}
	wanted := p.spec.Request
	switch {
	case p.Info.Segment && !p.Info.Tag:
		return errors.New("it declares segment without tag, and so could not parse the words that it finds")
	case p.Info.TaggedOnly != "" && p.Info.Tag:
		return errors.New("it declares both tag and tagged_only")
	case p.Info.TaggedOnly != "" && wanted.Retag:
		return fmt.Errorf("the config asks for retag, but %s", p.Info.TaggedOnly)
	case p.spec.Stage != process.Parsing && !p.Info.Segment:
		return errors.New(cmp.Or(p.Info.TaggedOnly, "it does not declare segment"))
	}
	lacking := plugins.Capabilities{
		Confidence: wanted.Confidence && !p.Info.Confidence,
		KBest:      wanted.KBest > 1 && !p.Info.KBest,
		KeepHeads:  wanted.KeepHeads && !p.Info.KeepHeads,
	}.Names()
	if len(lacking) > 0 {
		asked := strings.Join(lacking, " and ")
		return fmt.Errorf("the config asks for %s, which %s does not offer", asked, loaded.Name)
	}
	return nil
}
