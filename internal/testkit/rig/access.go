package rig

import (
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha512"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// AddUser makes an account for SCRAM-SHA-512.
func (c *Client) AddUser(user, password string) {
	c.t.Helper()
	const sha512Mechanism, iterations = 2, 4096
	salt := []byte("salt")
	salted, err := pbkdf2.Key(sha512.New, password, salt, iterations, sha512.Size)
	Must(c.t, err)
	request := kmsg.NewPtrAlterUserSCRAMCredentialsRequest()
	request.Upsertions = []kmsg.AlterUserSCRAMCredentialsRequestUpsertion{
		{Name: user, Mechanism: sha512Mechanism, Iterations: iterations, Salt: salt, SaltedPassword: salted},
	}
	response, err := request.RequestWith(c.Context(), c)
	Must(c.t, err)
	Must(c.t, kerr.ErrorForCode(response.Results[0].ErrorCode))
	c.awaitNews()
}

// Permission is one operation on one resource.
type Permission struct {
	Operation kmsg.ACLOperation
	Resource  kmsg.ACLResourceType
	Name      string
	// Prefix extends it to every name that starts with Name.
	Prefix bool
}

// Allow grants permissions to a user.
func (c *Client) Allow(user string, permissions ...Permission) {
	c.t.Helper()
	request := kmsg.NewPtrCreateACLsRequest()
	for _, permission := range permissions {
		pattern := kmsg.ACLResourcePatternTypeLiteral
		if permission.Prefix {
			pattern = kmsg.ACLResourcePatternTypePrefixed
		}
		request.Creations = append(request.Creations, kmsg.CreateACLsRequestCreation{
			ResourceType:        permission.Resource,
			ResourceName:        permission.Name,
			ResourcePatternType: pattern,
			Principal:           "User:" + user,
			Host:                "*",
			Operation:           permission.Operation,
			PermissionType:      kmsg.ACLPermissionTypeAllow,
		})
	}
	response, err := request.RequestWith(c.Context(), c)
	Must(c.t, err)
	for _, result := range response.Results {
		Must(c.t, kerr.ErrorForCode(result.ErrorCode))
	}
	c.awaitNews()
}

// Quota is a limit on the bytes that a client may move through one broker.
type Quota string

// The quotas, by Kafka's names.
const (
	ProduceQuota Quota = "producer_byte_rate"
	FetchQuota   Quota = "consumer_byte_rate"
)

// SetQuota limits the clients that have an id. A rate of 0 lifts the limit.
func (c *Client) SetQuota(clientID string, quota Quota, bytesPerSecond int) {
	c.t.Helper()
	request := kmsg.NewPtrAlterClientQuotasRequest()
	request.Entries = []kmsg.AlterClientQuotasRequestEntry{{
		Entity: []kmsg.AlterClientQuotasRequestEntryEntity{{Type: "client-id", Name: &clientID}},
		Ops: []kmsg.AlterClientQuotasRequestEntryOp{
			{Key: string(quota), Value: float64(bytesPerSecond), Remove: bytesPerSecond == 0},
		},
	}}
	response, err := request.RequestWith(c.Context(), c)
	Must(c.t, err)
	Must(c.t, kerr.ErrorForCode(response.Entries[0].ErrorCode))
	c.awaitNews()
}

// awaitNews waits until every broker has heard of the changes made so far. They
// hear of changes in order, so it makes one more that can be seen: a topic
// comes and goes.
func (c *Client) awaitNews() {
	c.t.Helper()
	marker := "news." + rand.Text()
	c.Create(marker, On([]int32{1}))
	c.awaitEveryBroker("the news to spread", func(view *kmsg.MetadataResponse) bool { return hasTopic(view, marker) })
	c.DeleteTopic(marker)
}
