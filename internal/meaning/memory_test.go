package meaning

import (
	"runtime"
	"strings"
	"testing"
	"unsafe"
	"weak"

	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/internal/meaning/meaningtest"
	"github.com/arcstream/arcstream/internal/meaning/relations"
)

// A sentence's strings are parts of a far larger one, such as a plugin's answer for a whole batch.
func TestMemoryThatIsKeptForTheNextSentenceHoldsNothingOfTheLast(t *testing.T) {
	text := strings.Clone("Bo/NNP/2/nsubj said/VBD/0/root/say Ada/NNP/5/nsubj may/MD/5/aux/may give/VB/2/ccomp/give " +
		"them/PRP/5/iobj mills/NNS/5/obj and/CC/9/cc kilns/NNS/7/conj in/IN/11/case May/NNP/5/obl")
	held := weak.Make(unsafe.StringData(text))
	graph := enhance.Graph(meaningtest.Sentence(t, text), en.Lexicon())
	if found := relations.Read(graph); len(found) != 3 {
		t.Fatalf("got %d relations, want 3", len(found))
	}
	graph.Release()
	runtime.GC() // What is in a pool outlives one collection.
	if held.Value() != nil {
		t.Error("the sentence's text is still in memory")
	}
}
