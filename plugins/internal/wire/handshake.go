// Package wire is what the two ends of the plugin boundary share: the handshake,
// and the packing of sentences and analyses into decoder.proto's columns.
//
// Unpacking allocates for each batch, not for each word: every string is a
// slice of its column.
package wire

import (
	"context"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/arcstream/arcstream/plugins/internal/pb"
)

// Version is that of the contract.
const Version = 1

// Handshake lets a plugin tell that arcstream started it. It is not a secret.
var Handshake = plugin.HandshakeConfig{
	ProtocolVersion:  Version,
	MagicCookieKey:   "ARCSTREAM_PLUGIN",
	MagicCookieValue: "decoder",
}

const (
	// MaxMessage bounds a request or an answer, in bytes.
	MaxMessage = 256 << 20
	// Window is gRPC's flow-control window. A fixed one spares each call the
	// pings by which gRPC would otherwise size it.
	Window = 16 << 20
	// Buffer is large enough for a usual batch to cross in one system call.
	Buffer = 256 << 10
)

// Plugins is the go-plugin set of either end. The host passes nil.
func Plugins(server pb.DecoderServer) plugin.PluginSet {
	return plugin.PluginSet{"decoder": service{server: server}}
}

type service struct {
	plugin.NetRPCUnsupportedPlugin
	server pb.DecoderServer
}

func (s service) GRPCServer(_ *plugin.GRPCBroker, server *grpc.Server) error {
	pb.RegisterDecoderServer(server, s.server)
	return nil
}

func (service) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return pb.NewDecoderClient(conn), nil
}
