package backlog

import (
	"bytes"
	"fmt"
	"testing"
)

func TestWhatWasAppendedComesBackInOrder(t *testing.T) {
	for _, lines := range []int{0, 10, 200_000} {
		var b Buffer
		var want, parts []byte
		for i := range lines {
			b.Recent, want = fmt.Appendln(b.Recent, "line", i), fmt.Appendln(want, "line", i)
			b.Pack()
		}
		if b.Len() != len(want) || len(want) > blockBytes && b.Held() >= len(want) {
			t.Errorf("%d bytes count as %d, and take %d", len(want), b.Len(), b.Held())
		}
		for part := range b.Parts {
			parts = append(parts, part...)
		}
		moved := b.MoveTo([]byte("start"))
		if !bytes.Equal(parts, want) || !bytes.Equal(moved, append([]byte("start"), want...)) || b.Len() != 0 {
			t.Errorf("%d lines came back otherwise", lines)
		}
	}
}
