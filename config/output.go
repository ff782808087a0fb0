package config

// Output is a topic that parses are published to.
type Output struct {
	Topic  string `yaml:"topic"`
	Format string `yaml:"format"`
}
