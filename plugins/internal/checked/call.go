package checked

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc/health/grpc_health_v1"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// deadlineSlack allows for gRPC, which may see a deadline pass a moment before the context does.
const deadlineSlack = 10 * time.Millisecond

// Parse makes one call. Every analysis that it returns has been checked. Its
// error is a [*Failure], or that of ctx.
func (p *Process) Parse(
	ctx context.Context, sentences []*conll.Sentence, request conll.Request,
) ([]wire.Answer, error) {
	return p.inTime(ctx, func(ctx context.Context) ([]wire.Answer, error) { return p.call(ctx, sentences, request) })
}

// inTime makes one call under the plugin's timeout.
func (p *Process) inTime(
	ctx context.Context, call func(context.Context) ([]wire.Answer, error),
) ([]wire.Answer, error) {
	bounded, cancel := context.WithTimeout(ctx, p.spec.Timeout)
	defer cancel()
	answers, err := call(bounded)
	if errors.Is(err, errTimeout) {
		if deadline, ok := ctx.Deadline(); ok && time.Until(deadline) < deadlineSlack {
			<-ctx.Done()
		}
		err = &Failure{Fatal: true, Err: fmt.Errorf("%w (timeout is %v)", errTimeout, p.spec.Timeout)}
	}
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return answers, err
}

func (p *Process) call(
	ctx context.Context, sentences []*conll.Sentence, request conll.Request,
) ([]wire.Answer, error) {
	// The bundled model stands in for a plugin that lacks one of these.
	request.Retag = request.Retag && p.Info.Tag
	request.Entities = request.Entities && p.Info.Entities
	sent := wire.PackRequest(sentences, request)
	response, err := p.rpc.Parse(ctx, sent)
	if err != nil {
		return nil, p.explainCall(ctx, err)
	}
	answers, err := wire.UnpackResponse(response, sent)
	if err != nil {
		return nil, badAnswer(err)
	}
	return checkAnswers(answers, func(i int) error {
		return checkAnalysis(answers[i].Analysis, sentences[i], request, p.Info.Capabilities)
	})
}

// Ping asks gRPC's health service whether the process is serving.
func (p *Process) Ping(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, p.spec.Timeout)
	defer cancel()
	request := &grpc_health_v1.HealthCheckRequest{Service: plugin.GRPCServiceName}
	reply, err := grpc_health_v1.NewHealthClient(p.Conn()).Check(ctx, request)
	if err != nil {
		return p.explainCall(ctx, err)
	}
	if reply.Status != grpc_health_v1.HealthCheckResponse_SERVING {
		return &Failure{Fatal: true, Err: fmt.Errorf("its health service says %v", reply.Status)}
	}
	return nil
}
