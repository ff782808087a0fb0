//go:build unix

package rig

import (
	"fmt"
	"time"
)

// SessionLifetime is how long a SASL session lasts on an [Apache] broker.
const SessionLifetime = 5 * time.Second

// The account that an [Apache] broker knows for SASL PLAIN. Users of SCRAM are
// added by [Client.AddUser], with the same password.
const (
	PlainUser = "parser"
	Password  = "only-for-tests"
)

// nodeSettings are for the controller and the brokers alike.
//
// Leaders move only when a test moves them. A silent broker is given up after
// 6 s, where Kafka waits 9 s; any less, and a loaded machine loses healthy ones.
func nodeSettings(n *node, controller string, brokers int) string {
	return fmt.Sprintf(`
node.id=%d
log.dirs=%s
controller.quorum.voters=%d@%s
controller.listener.names=CONTROLLER
listener.security.protocol.map=CONTROLLER:PLAINTEXT,REPLICATION:PLAINTEXT,PLAINTEXT:PLAINTEXT,SECURE:SASL_SSL
authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
super.users=User:ANONYMOUS
delegation.token.secret.key=only-for-tests
default.replication.factor=%[5]d
offsets.topic.replication.factor=%[5]d
transaction.state.log.replication.factor=%[5]d
min.insync.replicas=%[6]d
transaction.state.log.min.isr=%[6]d
auto.create.topics.enable=false
auto.leader.rebalance.enable=false
broker.heartbeat.interval.ms=500
broker.session.timeout.ms=6000
initial.broker.registration.timeout.ms=%[7]d
num.io.threads=3
num.network.threads=1
background.threads=2
`, n.id, n.dataFolder(), controllerID, controller, brokers, brokers/2+1, Patience.Milliseconds())
}

// stockSettings put back the defaults that bear on a request's time.
const stockSettings = `
authorizer.class.name=
num.io.threads=8
num.network.threads=3
`

func controllerSettings(address, relay string) string {
	return fmt.Sprintf(`
process.roles=controller
listeners=CONTROLLER://%s
advertised.listeners=CONTROLLER://%s
`, address, relay)
}

// brokerSettings shorten the waits that tests would spend most time on. With
// three partitions of offsets, each of three brokers coordinates some groups.
// With one of transactions, a test knows which broker coordinates them all.
func brokerSettings(plain, secure, replication string) string {
	return fmt.Sprintf(`
process.roles=broker
listeners=PLAINTEXT://%s,SECURE://%s,REPLICATION://%s
inter.broker.listener.name=REPLICATION
offsets.topic.num.partitions=3
transaction.state.log.num.partitions=1
transaction.abort.timed.out.transaction.cleanup.interval.ms=500
group.initial.rebalance.delay.ms=0
group.min.session.timeout.ms=1000
replica.fetch.backoff.ms=100
log.cleaner.backoff.ms=500
log.cleaner.dedupe.buffer.size=4194304
log.index.size.max.bytes=1048576
log.segment.delete.delay.ms=1000
`, plain, secure, replication)
}

func securitySettings(certificate Certificate, issuer *Issuer) string {
	return fmt.Sprintf(`
ssl.keystore.type=PEM
ssl.keystore.location=%[3]s
connections.max.reauth.ms=%[4]d
sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-512,OAUTHBEARER
%[1]s.plain.sasl.jaas.config=%[2]s.plain.PlainLoginModule required user_%[5]s="%[6]s";
%[1]s.scram-sha-512.sasl.jaas.config=%[2]s.scram.ScramLoginModule required;
%[1]s.oauthbearer.sasl.jaas.config=%[2]s.oauthbearer.OAuthBearerLoginModule required;
%[1]s.oauthbearer.sasl.server.callback.handler.class=%[2]s.oauthbearer.OAuthBearerValidatorCallbackHandler
sasl.oauthbearer.jwks.endpoint.url=%[7]s
sasl.oauthbearer.expected.issuer=%[8]s
sasl.oauthbearer.expected.audience=%[9]s
sasl.oauthbearer.clock.skew.seconds=0
`, "listener.name.secure", "org.apache.kafka.common.security", certificate.bothFile, SessionLifetime.Milliseconds(),
		PlainUser, Password, issuer.keysURL, tokenIssuer, tokenAudience)
}
