package draw

import "fmt"

// AppendTree draws a sentence for a terminal, with each word indented below its head.
func AppendTree(dst []byte, s *Sentence) []byte {
	dst = appendLine(dst, s.Text)
	nodes := make([]Node, len(s.Words)+1) // by ID
	for _, arc := range s.Arcs {
		node := &nodes[arc.Dependent]
		if arc.Extra {
			node.Label += fmt.Sprintf(", also %s of %s", arc.Label, s.Name(arc.Head))
			continue
		}
		node.Label = arc.Label + ": " + s.Name(arc.Dependent) + " " + s.Words[arc.Dependent-1].Tag
		if arc.Confidence != nil {
			node.Label += " " + arc.Confidence.Text
		}
		nodes[arc.Head].Children = append(nodes[arc.Head].Children, node)
	}
	for _, root := range nodes[0].Children {
		dst = appendNode(dst, root, nil)
	}
	if s.Phrases != nil {
		dst = appendNode(dst, s.Phrases, nil)
	}
	for _, note := range s.Notes {
		dst = appendLine(dst, note)
	}
	return append(dst, '\n')
}

// appendNode ends the current line with the node's label, and adds its children's lines.
func appendNode(dst []byte, node *Node, indent []byte) []byte {
	dst = appendLine(dst, node.Label)
	for i, child := range node.Children {
		branch, below := "├─ ", "│  "
		if i == len(node.Children)-1 {
			branch, below = "└─ ", "   "
		}
		dst = append(dst, indent...)
		dst = append(dst, branch...)
		dst = appendNode(dst, child, append(indent, below...))
	}
	return dst
}

func appendLine(dst []byte, line string) []byte {
	return append(append(dst, line...), '\n')
}
