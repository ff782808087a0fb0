package client

import (
	"encoding/base64"
	"fmt"
	"net/url"
	"strconv"
	"strings"
)

// A commit has fields for the offset and its epoch. The rest of a position goes in its metadata:
//
//	arcstream topic=5mV0cmVhbS10ZXN0cyEhIQ epochs=3@0,4@5100 cluster=YXJjc3RyZWFtLXRlc3RzIQ offset=5200
//
// Other tools copy metadata. MirrorMaker 2 puts it beside a translated offset on another cluster, where the topic has
// another id and other epochs. So the metadata ends in a stamp, which names the cluster and the offset that it is true
// of. The stamp comes last because release f8f70a5, to which a user may go back, ignores what follows the epochs.
const (
	topicField   = "arcstream topic="
	epochsField  = " epochs="
	clusterField = " cluster="
	offsetField  = " offset="
)

func stamp(clusterID string, offset int64) string {
	return clusterField + url.QueryEscape(clusterID) + offsetField + strconv.FormatInt(offset, 10)
}

// commit is what the group stores for a position on a cluster.
func (p Position) commit(clusterID string) commit {
	starts := make([]string, len(p.epochs))
	for i, start := range p.epochs {
		starts[i] = fmt.Sprintf("%d@%d", start.epoch, start.offset)
	}
	metadata := topicField + p.TopicID.String() + epochsField + strings.Join(starts, ",") + stamp(clusterID, p.Offset)
	return commit{offset: p.Offset, epoch: p.epoch(), metadata: metadata}
}

// start reads a commit, which an earlier release or another tool may have made.
func (c commit) start(clusterID string) start {
	bare := Position{Offset: c.offset}
	described, _, isStamped := strings.Cut(c.metadata, clusterField)
	position, ours := describedPosition(c.offset, described)
	if !ours {
		return start{Position: bare.entering(c.epoch), foreign: true}
	}
	trusted := c.metadata == described+stamp(clusterID, c.offset)
	if !isStamped {
		// Only its epoch, which MirrorMaker 2 drops, shows that such a commit is where it was made.
		trusted = c.epoch != noEpoch && c.epoch == position.epoch()
	}
	if !trusted {
		return start{Position: bare, foreign: true} // An epoch that was copied too is another log's.
	}
	return start{Position: position}
}

// describedPosition reads the topic's id and the epochs, and reports whether the metadata has that form.
func describedPosition(offset int64, metadata string) (Position, bool) {
	position := Position{Offset: offset}
	fields, ours := strings.CutPrefix(metadata, topicField)
	id, starts, _ := strings.Cut(fields, epochsField)
	decoded, err := base64.RawURLEncoding.DecodeString(id)
	if !ours || err != nil || len(decoded) != len(position.TopicID) {
		return position, false
	}
	position.TopicID = TopicID(decoded)
	for text := range strings.SplitSeq(starts, ",") {
		var start epochStart
		_, err := fmt.Sscanf(text, "%d@%d", &start.epoch, &start.offset)
		if err == nil && start.epoch > position.epoch() && start.offset <= offset {
			position.epochs = append(position.epochs, start)
		}
	}
	return position, true
}
