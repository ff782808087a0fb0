package manual

import (
	"encoding/json"
	"html"
	"strings"
)

// ArticleBytes is the length of an ordinary news article's text.
const ArticleBytes = 5000

// JobOptions are those of the whole job, as flags and query parameters spell them: an article goes in, and comes
// out with its words, names, references and relations.
var JobOptions = []string{"field=body", "into=syntax", "entities", "references", "relations"}

// Flags returns options as a command line has them.
func Flags(options ...string) (flags []string) {
	for _, option := range options {
		flags = append(flags, "--"+option)
	}
	return flags
}

// Articles groups paragraphs into JSON documents of about so many bytes of text, each with its line break.
// body is [AsText] or [AsHTML].
func Articles(paragraphs []string, size int, body func(paragraphs []string) string) (articles [][]byte) {
	first, length := 0, 0
	for i, paragraph := range paragraphs {
		if length += len(paragraph); length >= size || i+1 == len(paragraphs) {
			article := Must(json.Marshal(map[string]any{"id": len(articles), "body": body(paragraphs[first : i+1])}))
			articles = append(articles, append(article, '\n'))
			first, length = i+1, 0
		}
	}
	return articles
}

// AsText puts a blank line between paragraphs.
func AsText(paragraphs []string) string { return strings.Join(paragraphs, "\n\n") }

// AsHTML marks paragraphs up as a news site does, with a link every so many words.
func AsHTML(paragraphs []string) string {
	const wordsPerLink = 25
	var page strings.Builder
	page.WriteString("<article>\n")
	for _, paragraph := range paragraphs {
		words := strings.Fields(html.EscapeString(paragraph))
		for i := wordsPerLink / 2; i < len(words); i += wordsPerLink {
			words[i] = `<a href="/topics/1234" class="link">` + words[i] + "</a>"
		}
		page.WriteString(`<p class="body">` + strings.Join(words, " ") + "</p>\n")
	}
	return page.String() + "</article>"
}
