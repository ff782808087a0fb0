package client

import "slices"

// Position is a place in a partition's log.
//
// An offset alone does not name a place. A topic that is recreated uses the same
// offsets again, and so does a log that an unclean election has truncated. The
// topic's id tells the first, and the leader epochs tell the second.
type Position struct {
	// Offset is that of the next record.
	Offset  int64
	TopicID TopicID
	// epochs says which leaders wrote the log before Offset, the latest last. It is never changed in place.
	epochs []epochStart
}

// epochStart is where the reader met the first record of a leader epoch.
type epochStart struct {
	epoch  int32
	offset int64
}

// keptEpochs is how many changes of leader a truncation can be traced back through.
const keptEpochs = 8

// Equal reports whether a commit of one would say the same as a commit of the other.
func (p Position) Equal(other Position) bool {
	return p.Offset == other.Offset && p.TopicID == other.TopicID && slices.Equal(p.epochs, other.epochs)
}

// epoch is that of the last record before the position.
func (p Position) epoch() int32 {
	if len(p.epochs) == 0 {
		return noEpoch
	}
	return p.epochs[len(p.epochs)-1].epoch
}

// entering notes that the records from here on are of an epoch.
func (p Position) entering(epoch int32) Position {
	if epoch < 0 || epoch == p.epoch() {
		return p
	}
	earlier := slices.DeleteFunc(slices.Clone(p.epochs), func(e epochStart) bool { return e.epoch >= epoch })
	p.epochs = append(earlier[max(len(earlier)+1-keptEpochs, 0):], epochStart{epoch, p.Offset})
	return p
}

// sharedWith returns the position less what a leader's log does not share, as a follower would truncate its own log.
// ask gives the latest epoch that the leader's log has, up to the one named, and the offset at which that ends.
func (p Position) sharedWith(ask func(epoch int32) (epochStart, error)) (Position, error) {
	for p.epoch() != noEpoch {
		asked := p.epoch()
		end, err := ask(asked)
		if err != nil || end.epoch == noEpoch || end.offset < 0 {
			return p, err
		}
		p = p.within(end.epoch, end.offset)
		// If the leader has named an epoch that was never read, the logs part further back.
		if p.epoch() >= min(asked, end.epoch) {
			break
		}
	}
	return p, nil
}

// within drops what lies after an epoch's end.
func (p Position) within(epoch int32, end int64) Position {
	p.Offset = min(p.Offset, end)
	for len(p.epochs) > 0 {
		last := p.epochs[len(p.epochs)-1]
		if last.epoch <= epoch && last.offset <= p.Offset {
			break
		}
		// The leader has none of this epoch's records. What it has at their offsets is new to us.
		p.Offset = min(p.Offset, last.offset)
		p.epochs = p.epochs[:len(p.epochs)-1]
	}
	return p
}
