package config

import (
	"strings"
	"time"
)

// Kafka says how to reach the cluster.
type Kafka struct {
	// Brokers are the host:port addresses to ask for the rest of the cluster.
	Brokers []string `yaml:"brokers"`
	// Group is the consumer group. Processors that share it share the input.
	Group string `yaml:"group"`
	// ClientID names this client in the brokers' logs and quotas.
	ClientID string `yaml:"client_id"`
	// InstanceID makes the processor a static member, whose restart within the
	// session timeout causes no rebalance. No two processors may share one.
	InstanceID string `yaml:"instance_id"`
	// SessionTimeout is how long the group waits for a silent member.
	SessionTimeout time.Duration `yaml:"session_timeout"`
	// RequestTimeout is how long a broker may take to answer.
	RequestTimeout time.Duration `yaml:"request_timeout"`
	// RequestBytes is the most that a write holds. A larger record goes alone.
	RequestBytes Bytes `yaml:"request_bytes"`
	// MetadataInterval is how often to look for new partitions.
	MetadataInterval time.Duration `yaml:"metadata_interval"`
	// CreateTopics allows missing topics to be created.
	CreateTopics bool `yaml:"create_topics"`
	// Partitions of a created topic; 0 leaves it to the broker.
	Partitions int `yaml:"partitions"`
	// ReplicationFactor of a created topic; 0 leaves it to the broker.
	ReplicationFactor int  `yaml:"replication_factor"`
	TLS               TLS  `yaml:"tls"`
	SASL              SASL `yaml:"sasl"`
}

// TLS encrypts the connections to the brokers. Its files are read for each new connection.
type TLS struct {
	// Enabled turns TLS on. Any other key of this section implies it.
	Enabled bool `yaml:"enabled"`
	// CAFile holds the PEM certificates to trust in place of the system's.
	CAFile string `yaml:"ca_file" path:"true"`
	// CertFile and KeyFile hold the client's PEM certificate, for mutual TLS.
	CertFile string `yaml:"cert_file" path:"true"`
	KeyFile  string `yaml:"key_file" path:"true"`
	// KeyPassword decrypts KeyFile. It is meant to be written as ${VARIABLE}.
	KeyPassword Secret `yaml:"key_password"`
	// KeyPasswordFile holds that password.
	KeyPasswordFile string `yaml:"key_password_file" path:"true"`
	// ServerName is the name to expect in the brokers' certificates.
	ServerName string `yaml:"server_name"`
	// AllowCommonName accepts a broker's certificate that has that name only as its Common Name.
	AllowCommonName bool `yaml:"allow_common_name"`
}

// SASL authenticates the client.
type SASL struct {
	// Mechanism is plain, scram-sha-256, scram-sha-512 or [OAuthBearer].
	Mechanism string `yaml:"mechanism"`
	Username  string `yaml:"username"`
	// Password is meant to be written as ${VARIABLE}.
	Password Secret `yaml:"password"`
	// PasswordFile holds the password. It is read for each new connection.
	PasswordFile string `yaml:"password_file" path:"true"`
	// TokenAuth says that Username and Password are a delegation token's id and HMAC. It is for SCRAM.
	TokenAuth bool `yaml:"tokenauth"`
	// TokenFile holds a bearer token. It is read for each new connection.
	TokenFile string `yaml:"token_file" path:"true"`
	// OIDC fetches bearer tokens, in place of a TokenFile.
	OIDC OIDC `yaml:"oidc"`
	// Extensions go to the broker beside a token, as in "logicalCluster=lkc-1,identityPoolId=pool-2".
	Extensions string `yaml:"extensions"`
}

// OAuthBearer, as [SASL.Mechanism], logs in with a token.
const OAuthBearer = "oauthbearer"

// OIDC says how to get tokens by OAuth 2's client credentials.
type OIDC struct {
	TokenURL string `yaml:"token_url"`
	ClientID string `yaml:"client_id"`
	// ClientSecret is meant to be written as ${VARIABLE}.
	ClientSecret Secret `yaml:"client_secret"`
	// ClientSecretFile holds the secret. It is read for each new token.
	ClientSecretFile string `yaml:"client_secret_file" path:"true"`
	// Scope lists the scopes to ask for, with spaces between them.
	Scope string `yaml:"scope"`
	// Audience is sent to the servers that want one.
	Audience string `yaml:"audience"`
	// CAFile holds the PEM certificates to trust for the token server, in place of the system's.
	CAFile string `yaml:"ca_file" path:"true"`
	// Timeout is how long the server may take to give a token; 0 means 5 seconds.
	Timeout time.Duration `yaml:"timeout"`
}

func defaultKafka() Kafka {
	return Kafka{
		Brokers:          []string{"localhost:9092"},
		Group:            "arcstream",
		ClientID:         "arcstream",
		SessionTimeout:   10 * time.Second,
		RequestTimeout:   30 * time.Second,
		RequestBytes:     1_000_000,
		MetadataInterval: 5 * time.Second,
	}
}

// complete fills the defaults that depend on what was read.
func (k *Kafka) complete(p *problems) {
	if !p.isSet("kafka.tls.enabled") {
		k.TLS.Enabled = k.TLS != TLS{}
	}
	k.SASL.Mechanism = strings.ToLower(k.SASL.Mechanism)
}

func (k *Kafka) validate(p *problems) {
	if len(k.Brokers) == 0 {
		p.add("kafka.brokers", "name at least one broker")
	}
	for i, broker := range k.Brokers {
		validateAddress(p, indexKey("kafka.brokers", i), broker)
	}
	if k.Group == "" {
		p.add("kafka.group", "must not be empty")
	}
	within(p, "kafka.session_timeout", k.SessionTimeout, 100*time.Millisecond, time.Hour)
	within(p, "kafka.request_timeout", k.RequestTimeout, 100*time.Millisecond, time.Hour)
	if k.InstanceID != "" && !topicPattern.MatchString(k.InstanceID) {
		p.add("kafka.instance_id",
			"%q is not an instance id: use up to 249 letters, digits, dots, dashes and underscores", k.InstanceID)
	}
	within(p, "kafka.request_bytes", k.RequestBytes, 4<<10, 90<<20)
	within(p, "kafka.metadata_interval", k.MetadataInterval, 10*time.Millisecond, time.Hour)
	within(p, "kafka.partitions", k.Partitions, 0, 1_000_000)
	within(p, "kafka.replication_factor", k.ReplicationFactor, 0, 1000)
	k.TLS.validate(p)
	if k.SASL != (SASL{}) {
		k.SASL.validate(p)
	}
}

func (t *TLS) validate(p *problems) {
	if !t.Enabled && *t != (TLS{}) {
		p.add("kafka.tls.enabled", "is false, but other keys of kafka.tls are set")
	}
	t.validateFiles(p, "kafka.tls")
}

func (t *TLS) validateFiles(p *problems, section string) {
	if (t.CertFile == "") != (t.KeyFile == "") {
		p.add(section, "cert_file and key_file go together")
	}
	switch {
	case t.KeyPassword != "" && t.KeyPasswordFile != "":
		p.add(section, "give either key_password or key_password_file")
	case (t.KeyPassword != "" || t.KeyPasswordFile != "") && t.KeyFile == "":
		p.add(section, "a key's password needs a key_file")
	}
}
