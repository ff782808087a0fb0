package markup

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// traits say what an element is to a reader.
type traits uint16

const (
	known traits = 1 << iota
	// block starts and ends a line of its own.
	block
	// omitsEnd often has no end tag.
	omitsEnd
	// formatting only changes the look of its text.
	formatting
	// noProse holds code, a picture or a control.
	noProse
	// hidden is kept from view by an attribute.
	hidden
	// furniture surrounds an article: menus, footers, captions, advertisements.
	furniture
	// comments are by readers, and may be far longer than their article.
	comments
	// mainContent is what the page itself calls that.
	mainContent
	footnoteMark
	heading
)

var elements = traitTable(map[traits]string{
	known: `a abbr area base bdi bdo cite data del dfn embed img input ins kbd label link mark meta picture q ruby samp
		source span sub sup time track var wbr`,
	formatting: `b big code em font i nobr s small strike strong tt u`,
	block: `address article blockquote body caption center details dir div dl fieldset form hgroup html
		legend ol pre section summary table tbody tfoot thead ul`,
	block | heading:     `h1 h2 h3 h4 h5 h6`,
	omitsEnd:            `br`,
	block | omitsEnd:    `dd dt hr li p td th tr`,
	block | furniture:   `aside dialog figcaption figure footer header menu nav`,
	block | mainContent: `main`,
	noProse: `audio button canvas datalist head iframe math noembed noframes noscript object rp rt script select style
		svg template textarea title video xmp`,
})

// roles are those of ARIA.
var roles = traitTable(map[traits]string{
	furniture:    `navigation banner contentinfo complementary search dialog alertdialog menu menubar toolbar`,
	mainContent:  `main`,
	footnoteMark: `doc-noteref doc-backlink`,
})

// nameWords are the words of a class or an id by which sites commonly call their parts.
var nameWords = traitTable(map[traits]string{
	footnoteMark: `reference footnote noteref fnref editsection`,
	comments:     `comment comments commentlist disqus respond replies`,
	furniture: `nav navbar navigation menu breadcrumb breadcrumbs footer masthead sidebar widget related recommended
		popular trending teaser promo sponsored ad ads advert advertisement banner share sharing social newsletter
		subscribe subscription signup login cookie cookies consent modal popup pagination pager tags byline author
		bio caption credit copyright disclaimer toolbar navbox catlinks outbrain taboola`,
})

// stateWords start a class that says what its element has, and not what it is: "has-comments", "tag-social".
var stateWords = []string{"has-", "with-", "no-", "tag-", "category-", "topic-"}

// screenReaderClasses keep a text from view.
var screenReaderClasses = []string{"sr-only", "visually-hidden", "visuallyhidden", "screen-reader-text"}

func traitTable(lists map[traits]string) map[string]traits {
	table := map[string]traits{}
	for is, list := range lists {
		for name := range strings.FieldsSeq(list) {
			table[name] = is | known
		}
	}
	return table
}

// attributeTraits adds to an element's traits those of the attributes of the tokenizer's tag.
func attributeTraits(tokens *html.Tokenizer, name string) traits {
	is := elements[name]
	for more := true; more; {
		var key, value []byte
		key, value, more = tokens.TagAttr()
		switch string(key) {
		case "hidden":
			is |= hidden
		case "aria-hidden": // In a line of text that is an icon, whose name a font turns into a picture.
			if string(value) == "true" && name == "i" {
				is |= hidden
			}
		case "style":
			is |= styleTraits(strings.ToLower(strings.ReplaceAll(string(value), " ", "")))
		case "role":
			is |= roles[string(value)]
		case "itemprop":
			if string(value) == "articleBody" {
				is |= mainContent
			}
		case "class":
			for class := range strings.FieldsSeq(string(value)) {
				is |= nameTraits(class, elements[name])
			}
		case "id": // That of a <section> is often made from its heading.
			if named := nameTraits(string(value), elements[name]); name != "section" || named&comments != 0 {
				is |= named
			}
		}
	}
	return is
}

func styleTraits(style string) traits {
	switch {
	case strings.Contains(style, "display:none"), strings.Contains(style, "visibility:hidden"):
		return hidden
	case strings.Contains(style, "display:block"):
		return block
	}
	return 0
}

// nameTraits takes a class or an id apart at its hyphens and capitals, as in "relatedStories" and "share-bar".
func nameTraits(names string, element traits) (is traits) {
	if slices.Contains(screenReaderClasses, names) {
		return hidden
	}
	if element&heading != 0 ||
		slices.ContainsFunc(stateWords, func(word string) bool { return strings.HasPrefix(names, word) }) {
		return 0
	}
	start := 0
	for i := 0; i <= len(names); i++ {
		isLetterHere := i < len(names) && isLetter(names[i])
		if isLetterHere && (i == start || names[i] >= 'a' || names[i-1] < 'a') {
			continue
		}
		is |= nameWords[strings.ToLower(names[start:i])]
		if start = i; !isLetterHere {
			start++
		}
	}
	return is
}
