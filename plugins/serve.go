package plugins

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/arcstream/arcstream/plugins/internal/pb"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// wordsPerWorker is the least work that pays for waking another core.
const wordsPerWorker = 128

// Serve runs the plugin until its host stops it or dies, and then exits. It
// calls load once; an error from load is shown to the operator.
//
// Nothing may be written to standard output before Serve is called. What is
// written to standard error appears in the host's log.
func Serve(load func(Settings) (Plugin, error)) {
	if os.Getenv(wire.Handshake.MagicCookieKey) != wire.Handshake.MagicCookieValue {
		fmt.Fprintln(os.Stderr,
			"This is a decoder plugin, which arcstream starts for itself. Name it in a config file,")
		fmt.Fprintln(os.Stderr, "or try it with: arcstream plugin test -- COMMAND")
		os.Exit(1)
	}
	go func() {
		// The host holds the other end, which closes however the host ends.
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(0)
	}()
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig: wire.Handshake,
		Plugins:         wire.Plugins(&server{load: load, stderr: os.Stderr}),
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Warn, Output: os.Stderr, DisableTime: true}),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(options,
				grpc.MaxRecvMsgSize(wire.MaxMessage), grpc.ForceServerCodecV2(wire.Codec{}),
				grpc.StaticStreamWindowSize(wire.Window), grpc.StaticConnWindowSize(wire.Window),
				grpc.ReadBufferSize(wire.Buffer), grpc.WriteBufferSize(wire.Buffer),
				// Workers keep their grown stacks from call to call. Two are
				// held for good by go-plugin's own streams.
				grpc.NumStreamWorkers(uint32(runtime.GOMAXPROCS(0)+4)),
			)...)
		},
	})
	os.Exit(0)
}

type server struct {
	pb.UnimplementedDecoderServer
	load   func(Settings) (Plugin, error)
	stderr *os.File
	// idle holds the decoders that no batch is using. Load makes it.
	idle atomic.Pointer[chan Decoder]
}

func (s *server) Load(_ context.Context, request *pb.LoadRequest) (*pb.LoadResponse, error) {
	// go-plugin has put its own pipe there, which loses a plugin's last words.
	os.Stderr = s.stderr

	loaded, err := s.load(Settings{Model: request.Model, Options: request.Options})
	if err == nil && loaded.NewDecoder == nil {
		err = errors.New("the plugin has no NewDecoder")
	}
	if err != nil {
		return nil, status.Error(codes.FailedPrecondition, err.Error())
	}
	idle := make(chan Decoder, runtime.GOMAXPROCS(0))
	for range cap(idle) {
		decoder, err := loaded.NewDecoder()
		if err == nil {
			err = checkMethods(decoder, loaded.Capabilities)
		}
		if err != nil {
			return nil, status.Error(codes.FailedPrecondition, err.Error())
		}
		idle <- decoder
	}
	s.idle.Store(&idle)
	return &pb.LoadResponse{
		Name: loaded.Name, Summary: loaded.Summary, ModelHash: loaded.ModelHash, TaggedOnly: loaded.TaggedOnly,
		Models: loaded.Models.Hashes(), Language: loaded.Language,
		Capabilities: &pb.Capabilities{
			Confidence: loaded.Confidence, KBest: loaded.KBest, KeepHeads: loaded.KeepHeads,
			MultiParent: loaded.MultiParent, Constituents: loaded.Constituents,
			Tag: loaded.Tag, Segment: loaded.Segment, Layers: wire.PackLayerNames(loaded.Entities),
		},
	}, nil
}

var requests = sync.Pool{New: func() any { return new(wire.UnpackedRequest) }}

func recycle(batch *wire.UnpackedRequest) {
	batch.Clear()
	requests.Put(batch)
}

func (s *server) Parse(ctx context.Context, request *pb.ParseRequest) (*pb.ParseResponse, error) {
	batch := requests.Get().(*wire.UnpackedRequest)
	defer recycle(batch)
	if err := batch.Unpack(request); err != nil {
		return nil, status.Error(codes.InvalidArgument, err.Error())
	}
	answers := make([]wire.Answer, len(batch.Sentences))
	err := s.spread(ctx, request.Lengths, func(decoder Decoder, i int) {
		answers[i].Analysis, answers[i].Err = decoder.Parse(&batch.Sentences[i], batch.Request)
	})
	if err != nil {
		return nil, err
	}
	response, err := wire.PackResponse(answers, batch.Request)
	if err != nil {
		return nil, status.Error(codes.Internal, err.Error())
	}
	return response, nil
}

// spread does a task for each item of a batch, given the items' sizes in words. It
// waits for one decoder, and takes on others as they fall idle.
func (s *server) spread(ctx context.Context, sizes []uint32, task func(decoder Decoder, item int)) error {
	if s.idle.Load() == nil {
		return status.Error(codes.FailedPrecondition, "Load must be called first")
	}
	idle := *s.idle.Load()
	var taken atomic.Int64
	doNext := func(decoder Decoder) (words int, ok bool) {
		i := int(taken.Add(1)) - 1
		if i >= len(sizes) || ctx.Err() != nil {
			return 0, false
		}
		task(decoder, i)
		return int(sizes[i]), true
	}
	work := func(decoder Decoder) {
		for ok := true; ok; {
			_, ok = doNext(decoder)
		}
		idle <- decoder
	}

	left := 0
	for _, words := range sizes {
		left += int(words)
	}
	var helpers sync.WaitGroup
	decoder := <-idle
	for workers, ok := 1, true; ok; {
		for len(idle) > 0 && left > workers*wordsPerWorker && int(taken.Load())+1 < len(sizes) {
			select {
			case helper := <-idle:
				workers++
				helpers.Go(func() { work(helper) })
			default:
			}
		}
		var words int
		words, ok = doNext(decoder)
		left -= words * workers
	}
	idle <- decoder
	helpers.Wait()
	return status.FromContextError(ctx.Err()).Err()
}
