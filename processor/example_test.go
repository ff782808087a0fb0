package processor_test

import (
	"context"
	"log"
	"os"
	"os/signal"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/processor"
)

// A program of your own can run the stream, with an installed arcstream serving
// the built-in decoders.
func Example() {
	source := config.Source{Path: "arcstream.yaml"}
	settings, err := source.Load()
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	p, err := processor.New(ctx, processor.Options{
		Config:        settings,
		Load:          source.Load,
		PluginCommand: []string{"arcstream", "plugin", "serve"},
		Log:           zerolog.New(os.Stderr),
	})
	if err != nil {
		log.Fatal(err)
	}
	defer p.Close()
	p.Run(ctx)
}
