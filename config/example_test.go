package config_test

import (
	"fmt"

	"github.com/arcstream/arcstream/config"
)

func ExampleSource_Load() {
	source := config.Source{
		Flags:     map[string]string{"decoder": "mst", "input": "news,blogs"},
		LookupEnv: func(string) (string, bool) { return "", false },
	}
	settings, err := source.Load()
	fmt.Println(settings.Topics(), settings.Routes[0].Decoder, err)

	source.Flags["output"] = "news"
	_, err = source.Load()
	fmt.Println(err)
	// Output:
	// [blogs news parses sentences.dead] mst <nil>
	// --output: outputs[0].topic: "news" is also an input, so its records would loop for ever
}
