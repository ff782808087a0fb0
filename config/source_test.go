package config

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

// loadYAML reads text as a file. Settings are "--flag=value" or "VARIABLE=value".
func loadYAML(t testing.TB, text string, settings ...string) (*Config, error) {
	t.Helper()
	source := Source{Path: filepath.Join(t.TempDir(), "a.yaml"), Flags: map[string]string{}}
	if err := os.WriteFile(source.Path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	variables := map[string]string{}
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		if flag, isFlag := strings.CutPrefix(name, "--"); isFlag {
			source.Flags[flag] = value
		} else {
			variables[name] = value
		}
	}
	source.LookupEnv = func(name string) (string, bool) {
		value, set := variables[name]
		return value, set
	}
	return source.Load()
}

func mustLoadYAML(t *testing.T, text string, settings ...string) *Config {
	t.Helper()
	c, err := loadYAML(t, text, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestFlagsBeatVariablesWhichBeatTheFile(t *testing.T) {
	c := mustLoadYAML(t, `
kafka: {brokers: ["file:1"], group: file, client_id: file, session_timeout: 7s}
outputs: [{topic: file, format: json}]
limits: {record_bytes: 2 MiB}`,
		"ARCSTREAM_GROUP=variable", "--group=flag", "ARCSTREAM_BROKERS=a:1, b:2", "ARCSTREAM_KAFKA_SESSION_TIMEOUT=9s",
		"--output=flag", "ARCSTREAM_DECODER=eisner", "--decoder=mst", "--confidence=true", "ARCSTREAM_INPUT=")
	got := []any{c.Kafka.Group, c.Kafka.Brokers, c.Kafka.ClientID, c.Kafka.SessionTimeout, c.Outputs[0].Topic, c.Outputs[0].Format,
		c.Limits.RecordBytes, c.Routes[0].Decoder, c.Decoders["mst"].Confidence, c.Input.Topics}
	want := []any{"flag", []string{"a:1", "b:2"}, "file", 9 * time.Second, "flag", "json", Bytes(2 << 20), "mst", true, []string{"sentences"}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}

func TestVariablesAnchorsAndPaths(t *testing.T) {
	c := mustLoadYAML(t, `
kafka:
  group: $${KEPT}-${UNSET:-fallback}
  partitions: ${COUNT}
  sasl: {mechanism: PLAIN, username: u, password: ${PASSWORD}}
  tls: {ca_file: certs/ca.pem}
outputs:
  - &base {topic: one, format: json, compression: zstd}
  - {<<: *base, topic: two}`, "COUNT=3", "PASSWORD=a: {b, c}\n#${COUNT}")
	got := []any{c.Kafka.Group, c.Kafka.Partitions, string(c.Kafka.SASL.Password), c.Kafka.TLS.CAFile, c.Kafka.TLS.Enabled, c.Outputs[1]}
	want := []any{"${KEPT}-fallback", 3, "a: {b, c}\n#${COUNT}", filepath.Join(filepath.Dir(c.Path), "certs", "ca.pem"), true,
		Output{Topic: "two", Format: "json", Compression: "zstd", Timestamp: "source"}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestAFileSavedOnWindows(t *testing.T) {
	const text = "# settings\r\nkafka: {group: ${NAME}}\r\n"
	wide := "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00"
	for _, saved := range []string{"\xef\xbb\xbf" + text, wide} {
		if group := mustLoadYAML(t, saved, "NAME=ours").Kafka.Group; group != "ours" {
			t.Errorf("%q gave the group %q", saved, group)
		}
	}
}

func TestMistakesNameTheirLineAndCause(t *testing.T) {
	for _, test := range [][]string{
		// the file, what the error must hold, and flags or variables
		{"delivery: {guarantee: once}", `"once" is not one of at_least_once, exactly_once`},
		{"kafka: {instance_id: 'pod 1'}", `"pod 1" is not an instance id`},
		{"kafka: {tls: {key_password: p}}", "needs a key_file"},
		{"kafka: {tls: {key_password: p, key_password_file: f}}", "either key_password or key_password_file"},
		{"kafka: {sasl: {mechanism: plain, tokenauth: true}}", "a delegation token needs mechanism"},
		{"kafka: {sasl: {mechanism: scram-sha-256, extensions: tokenauth=true}}", "set kafka.sasl.tokenauth"},
		{"kafka: {sasl: {mechanism: oauthbearer, oidc: {timeout: -1s}}}", "kafka.sasl.oidc.timeout"},
		{"kafka: {sasl: {mechanism: oauthbearer}}", "give either token_file or oidc"},
		{"kafka: {sasl: {mechanism: oauthbearer, token_file: t, username: u}}", "takes no username"},
		{"kafka: {sasl: {mechanism: oauthbearer, token_file: t, extensions: auth=x}}", "want pairs such as"},
		{"kafka: {sasl: {mechanism: oauthbearer, oidc: {token_url: login.example.com}}}", "want an address such as"},
		{"kafka: {sasl: {mechanism: oauthbearer, oidc: {client_id: a}}}", "either client_secret or client_secret_file"},
		{"kafka: {sasl: {mechanism: plain, username: u, password: p, token_file: t}}", "are for mechanism: oauthbearer"},
		{"kafka:\n  broker: [a]", `a.yaml:2: unknown key "kafka.broker"; the nearest valid key is "kafka.brokers"`},
		{"\n\ndead-letter: {topic: x}", `a.yaml:3: unknown key "dead-letter"; the nearest valid key is "dead_letter"`},
		{"decoders:\n  a:\n    plugn: mst", `a.yaml:3: unknown key "decoders.a.plugn"; the nearest valid key is "decoders.a.plugin"`},
		{"routes:\n- decoder: third-order\n  canary: {decoder: nobody, percent: 5}", "a.yaml:3: routes[0].canary.decoder: no decoder"},
		{"log: {}\nlog: {}", "a.yaml:2: log: already set on line 1"},
		{"kafka: {brokers: a:1}", "a.yaml:1: kafka.brokers: want a list"},
		{"kafka: {brokers: [host]}", `"host" is not HOST:PORT`},
		{"kafka: {session_timeout: 10}", `want a duration such as 500ms or 10s, not "10"`},
		{"kafka: {group: ${NAME}}", "the variable NAME is not set"},
		{"kafka: {tls: {cert_file: c}}", "cert_file and key_file go together"},
		{"kafka: {tls: {enabled: false, ca_file: c}}", "kafka.tls.enabled"},
		{"kafka: {sasl: {mechanism: plain, username: u}}", "either password or password_file"},
		{"limits: {record_bytes: lots}", "want a size"},
		{"limits:\n  sentence_words: 0", "a.yaml:2: limits.sentence_words: 0 is not between"},
		{"input: {columns: [form, colour]}", `input.columns: "colour" is not a column`},
		{"input:\n  columns: lemma,xpos", "a.yaml:2: input.columns: no column is form"},
		{"input: {columns: [form, _, _, form]}", "two columns are form"},
		{"log:\n  level: info\n\tformat: json", "a.yaml:3: this line is indented with a tab"},
		{"log:\n  level: info\n  format:\u00a0json", "a.yaml:3: this line has a no-break space (U+00A0)"},
		{"log:\n\u00a0\u00a0level: info", "a.yaml:2: this line has a no-break space"},
		{"input:\n  topics:\n  -\u2003a", "a.yaml:3: this line has an unusual space (U+2003)"},
		{"outputs: []", "name at least one output"},
		{"outputs: [{topic: a, format: xml}]", `"xml" is not one of conllu`},
		{"outputs: [{topic: a, terms: true}]", "terms: needs format: json"},
		{"outputs: [{topic: a}, {topic: a}]", "listed twice"},
		{"outputs: [{topic: a b}]", "not a topic name"},
		{"outputs: [{topic: sentences.dead}]", "also the dead-letter topic"},
		{"outputs:\n- topic: sentences", `a.yaml:2: outputs[0].topic: "sentences" is also an input`},
		{"dead_letter: {topic: sentences}", "is also an input"},
		{"routes: [{decoder: third-order, outputs: [{topic: sentences}]}]", "routes[0].outputs[0].topic"},
		{"# nothing\n", "the file is empty"},
		{"{}\n# caf\xe9", "a.yaml:2: this line is not UTF-8"},
		{"kafka: [", "not valid YAML"},
		{"- a", "want keys and values"},
		{"{}\n---\nlog: {}", "more follows"},
		{"log: &a {<<: *a}", "want keys and values"},
		{"{}", `--output: outputs[0].topic: "sentences" is also an input`, "--output=sentences"},
		{"{}", "ARCSTREAM_LIMITS_WORKERS: limits.workers: want a whole number", "ARCSTREAM_LIMITS_WORKERS=many"},
		{"decoders: {a: {plugin: mst}}", "--decoder cannot be used with a file that has decoders", "--decoder=mst"},
		{"decoders: {a: {plugin: mst}}", "ARCSTREAM_MODEL cannot be used", "ARCSTREAM_MODEL=m"},
	} {
		if _, err := loadYAML(t, test[0], test[2:]...); err == nil || !strings.Contains(err.Error(), test[1]) {
			t.Errorf("%q: got %v\nwant %s", test[0], err, test[1])
		}
	}
	if _, err := loadYAML(t, "a: 1\nb: 2\nc: 3"); err == nil || strings.Count(err.Error(), "unknown key") != 3 {
		t.Errorf("want all three mistakes, got %v", err)
	}
}

func TestASecretIsNeverShown(t *testing.T) {
	c := mustLoadYAML(t, "kafka: {sasl: {mechanism: plain, username: u, password: ${P}}}", "P=hunter2")
	encoded, err := json.Marshal(c)
	shown := fmt.Sprintf("%v %+v %#v %q %s %v", c, c, c, c.Kafka.SASL.Password, encoded, err)
	for _, text := range []string{
		"kafka: {sasl: {password: *hunter2}}", "kafka: {sasl: {password: [hunter2]}}", "kafka: {sasl: {password: a,hunter2}}",
		"kafka: {sasl: hunter2}", "kafka: {partitions: ${P}}", `kafka: {brokers: ["me:${P}@host:1"]}`,
		"kafka: {sasl: {mechanism: ${P}}}",
	} {
		_, err := loadYAML(t, text, "P=hunter2")
		if err == nil {
			t.Errorf("%q was accepted", text)
		}
		shown += fmt.Sprintln(err)
	}
	if strings.Contains(shown, "hunter2") {
		t.Errorf("the secret is in:\n%s", shown)
	}
}

func TestRestartKeysLeavesOutWhatReloads(t *testing.T) {
	running := mustLoadYAML(t, "{}")
	next := mustLoadYAML(t, "kafka: {tls: {enabled: true}}\noutputs: [{topic: a}]\ndecoders: {a: {plugin: mst}}")
	if got, want := RestartKeys(running, next), []string{"kafka.tls.enabled", "outputs"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add("kafka: &k {brokers: [\"a:1\"], tls: {<<: *k}}\nroutes: [{canary: {percent: 1e9}}]\n---\n")
	f.Add("decoders: {a: {command: [${X:-y}], env: {A: ~}}}\n? [a]\n: b")
	f.Fuzz(func(t *testing.T, text string) {
		if c, err := loadYAML(t, text); err == nil && (len(c.Routes) == 0 || len(c.Outputs) == 0) {
			t.Error("a configuration that cannot publish was accepted")
		}
	})
}
