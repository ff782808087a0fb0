package client

import (
	"fmt"
	"testing"
)

func TestACommitsMetadataIsTrustedOnlyWhereItWasMade(t *testing.T) {
	const (
		// These three are stored on users' clusters.
		released = "arcstream topic=AQAAAAAAAAAAAAAAAAAAAA epochs=3@0,4@30"
		unread   = "arcstream topic=AQAAAAAAAAAAAAAAAAAAAA epochs="
		stamped  = released + " cluster=east+1 offset=40"
	)
	whole := Position{Offset: 40, TopicID: TopicID{1}, epochs: []epochStart{{3, 0}, {4, 30}}}
	if got := whole.commit("east 1"); got != (commit{offset: 40, epoch: 4, metadata: stamped}) {
		t.Errorf("the commit is %+v", got)
	}
	trusted := start{Position: whole}
	noEpochs := start{Position: Position{Offset: 40, TopicID: whole.TopicID}}
	bare := start{Position: Position{Offset: 40}, foreign: true}
	withEpoch := start{Position: bare.entering(4), foreign: true}
	for name, test := range map[string]struct {
		epoch    int32
		metadata string
		want     start
	}{
		"ours":                        {4, stamped, trusted},
		"ours, before any record":     {noEpoch, unread + stamp("east 1", 40), noEpochs},
		"mirrored to the same offset": {noEpoch, released + stamp("west", 40), bare},
		"copied with its epoch":       {4, released + stamp("west", 40), bare},
		"moved to another offset":     {4, released + stamp("east 1", 400), bare},
		"f8f70a5's":                   {4, released, trusted},
		"f8f70a5's, mirrored":         {noEpoch, released, bare},
		"f8f70a5's first, mirrored":   {noEpoch, unread, bare},
		"e0f8b8e's, mirrored or not":  {noEpoch, "", bare},
		"another consumer's":          {4, "someone's note", withEpoch},
		"with a broken id":            {4, topicField + "short" + epochsField + "9@1", withEpoch},
	} {
		got := commit{offset: 40, epoch: test.epoch, metadata: test.metadata}.start("east 1")
		if !got.Equal(test.want.Position) || got.foreign != test.want.foreign {
			t.Errorf("%s: got %+v, want %+v", name, got, test.want)
		}
	}
}

// Any program may write a commit's metadata. Whatever it says, the offset stands, and what is read can be stored again.
func FuzzCommitMetadata(f *testing.F) {
	f.Add(int32(4), "arcstream topic=AQAAAAAAAAAAAAAAAAAAAA epochs=3@0,4@30 cluster=east offset=40")
	f.Add(int32(4), "arcstream topic=AQAAAAAAAAAAAAAAAAAAAA epochs=3@0,4@30")
	f.Add(int32(noEpoch), "arcstream inputs: 1f:2e:3")
	f.Add(int32(noEpoch), originsPrefix+fmt.Sprintf(" %x:%x:-1", hashOf("a"), hashOf(TopicID{}.String())))
	f.Fuzz(func(t *testing.T, epoch int32, metadata string) {
		stored := commit{offset: 40, epoch: epoch, metadata: metadata}
		read := stored.start("east").Position
		if again := read.commit("east").start("east"); read.Offset != stored.offset || !again.Equal(read) {
			t.Errorf("read as %+v, and then as %+v", read, again)
		}
		origins, _ := Origins{}.with(stored)
		if skippable, _ := origins.judge("a", topicState{}); skippable != 0 {
			t.Errorf("%d of no partitions may be skipped", skippable)
		}
	})
}
