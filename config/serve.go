package config

import "time"

// Serve is the HTTP service of "arcstream serve". A processor does not use it.
type Serve struct {
	// Listen is its host:port.
	Listen string `yaml:"listen"`
	// TLS turns HTTPS on.
	TLS ServerTLS `yaml:"tls"`
	// TokenFile, if set, holds the bearer tokens of which a request needs one, a line each.
	TokenFile string `yaml:"token_file" path:"true"`
	// Hosts are the names, beside localhost and addresses, under which a server on loopback
	// with no token may be reached. Any other server takes every name.
	Hosts []string `yaml:"hosts"`
	// RequestBytes is the size above which a request is refused. Each of its documents is bound by limits.record_bytes.
	RequestBytes Bytes `yaml:"request_bytes"`
	// QueueBytes is the amount of requests and of unsent answers past which a further request is refused.
	QueueBytes Bytes `yaml:"queue_bytes"`
	// ClientTimeout is how long a client may take to send its request, and to take each part of the answer.
	ClientTimeout time.Duration `yaml:"client_timeout"`
}

// ServerTLS names a server's PEM files, which are read for each new connection.
type ServerTLS struct {
	CertFile string `yaml:"cert_file" path:"true"`
	KeyFile  string `yaml:"key_file" path:"true"`
}

func defaultServe() Serve {
	return Serve{Listen: "127.0.0.1:8080", RequestBytes: 32 << 20, QueueBytes: 128 << 20, ClientTimeout: time.Minute}
}

// complete lets the defaults hold whatever record the stream takes.
func (s *Serve) complete(p *problems, limits Limits) {
	if !p.isSet("serve.request_bytes") {
		s.RequestBytes = max(s.RequestBytes, limits.RecordBytes)
		if p.isSet("serve.queue_bytes") {
			s.RequestBytes = min(s.RequestBytes, s.QueueBytes)
		}
	}
	if !p.isSet("serve.queue_bytes") {
		s.QueueBytes = max(s.QueueBytes, s.RequestBytes)
	}
}

func (s *Serve) validate(p *problems) {
	validateAddress(p, "serve.listen", s.Listen)
	if (s.TLS.CertFile == "") != (s.TLS.KeyFile == "") {
		p.add("serve.tls", "cert_file and key_file go together")
	}
	within(p, "serve.request_bytes", s.RequestBytes, 1, 64<<30)
	within(p, "serve.queue_bytes", s.QueueBytes, s.RequestBytes, 64<<30)
	within(p, "serve.client_timeout", s.ClientTimeout, time.Millisecond, 24*time.Hour)
}
