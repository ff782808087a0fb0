package markup

import (
	"regexp"
	"strings"
)

// DetectBytes is how much of a text's start [Detect] looks at.
const DetectBytes = 4 << 10

var (
	// pageStart may follow an XML declaration, or comments.
	pageStart = regexp.MustCompile(
		`(?is)^(\s|\x{FEFF}|<\?xml[^>]*>|<!--.*?-->)*<(!doctype\s+html|html[\s>]|head[\s>]|body[\s>])`)
	// tagPattern has the slash of an end tag, the name, and the rest. "<ann@example.org>" is no tag.
	tagPattern       = regexp.MustCompile(`<(/?)([A-Za-z][A-Za-z0-9]*)(\s[^<>]*|/)?>`)
	attributePattern = regexp.MustCompile(`^\s+[\w:-]+\s*=\s*\S`)
	// A long attribute, such as an image's data, may take a tag past what is looked at.
	unendedTag = regexp.MustCompile(`<([A-Za-z][A-Za-z0-9]*)\s+[\w:-]+=["'][^<>]*$`)

	frontMatter = regexp.MustCompile(`^\x{FEFF}?(---[ \t]*\r?\n(#.*\n)*[\w"'-]+:(?s:.*?)\n(---|\.\.\.)|` +
		`\+\+\+[ \t]*\r?\n[\w"'-]+ *=(?s:.*?)\n\+\+\+)[ \t]*(\r?\n|$)`)
	tableRule = regexp.MustCompile(`^ {0,3}(\|( *:?-+:? *\|)+|\|? *:?-+:? *(\| *:?-+:? *)+)[ \t\r]*$`)
	// headingLine needs a capital or a digit, and no stop, since "# of items sold." starts prose.
	headingLine = regexp.MustCompile(`^(#{2,6} +\S|# +[\p{Lu}\p{Lo}\d][^=]*[^=.\s]\s*$)`)
	// blockMarkdown is a task, the definition of a link, or the rule under a heading.
	blockMarkdown = regexp.MustCompile(`^([-*+] \[[ xX]\] |\[\^?[\w -]+\]: +(https?://|/)|={3,}\s*$)`)
	preformatted  = regexp.MustCompile(`(?is)<pre[\s>].*?(</pre>|$)`)
	// inlineMarkdown is a link, an image, emphasis or code, each with what must stand around it.
	inlineMarkdown = regexp.MustCompile(`\[[^\[\]\n]*\]\((https?://|mailto:|[./#]|[\w-]+[./])[^\s)]*( "[^"\n]*")?\)|` +
		`(^|[\s("])(\*{2,3}[\pL\pN\p{Sc}"][^*\n]*[^*\s]\*{2,3}|_\pL[^_\n]*\pL_|__\pL[^_\n]* [^_\n]*[^_\s]__|` +
		`\*\pL[^*\n]*\pL\*|~~\pL[^~\n]*[^~\s]~~|` +
		"`[\\w.-][^`'\\n]*`)" + `($|[\s.,;:!?)"'’<])`)
)

// Detect returns [HTML] or [Markdown] only on a sign that prose does not have, and otherwise [Prose].
func Detect(source string) Kind {
	head := withLineFeeds(source[:min(len(source), DetectBytes)])
	if !strings.Contains(head, "<") {
		if hasMarkdownLine(head) || hasInlineMarkdown(head) {
			return Markdown
		}
		return Prose
	}
	outside := head
	if strings.Contains(head, "<pre") {
		outside = preformatted.ReplaceAllString(head, "<pre></pre>")
	}
	switch {
	case IsPage(head), strings.HasPrefix(strings.TrimLeft(head, htmlSpace), cdataStart):
		return HTML
	case hasMarkdownLine(outside), hasInlineMarkdown(outsideBlocks(outside)):
		return Markdown
	case showsHTML(head):
		return HTML
	}
	return Prose
}

// outsideBlocks returns the paragraphs that have none of HTML's blocks, if any paragraph has. A star
// in one is only a star.
func outsideBlocks(head string) string {
	var outside strings.Builder
	for paragraph := range strings.SplitSeq(head, "\n\n") {
		isBlock := firstTag(paragraph)&block != 0 ||
			strings.Contains(paragraph, "</p>") || strings.Contains(paragraph, "</li>")
		if !isBlock && !strings.Contains(paragraph, "<br") {
			outside.WriteString(paragraph + "\n")
		}
	}
	return outside.String()
}

// IsPage reports whether a text starts as a whole HTML page does.
func IsPage(source string) bool { return pageStart.MatchString(source[:min(len(source), DetectBytes)]) }

// StartsWithTag reports whether a text starts with one of HTML's own, as XML seldom does.
func StartsWithTag(head string) bool {
	return firstTag(head) != 0 || strings.HasPrefix(head, "<!--") || strings.HasPrefix(head, cdataStart)
}

func firstTag(head string) traits {
	head = strings.TrimLeft(head, htmlSpace)
	if !strings.HasPrefix(head, "<") {
		return 0
	}
	match := tagPattern.FindStringSubmatchIndex(head)
	if match == nil || match[0] > 0 {
		return 0
	}
	return elements[strings.ToLower(head[match[4]:match[5]])]
}

// showsHTML wants more than a known name in angle brackets, which prose about HTML has too: "use the <b> tag".
func showsHTML(head string) bool {
	if match := unendedTag.FindStringSubmatch(head); match != nil && len(head) == DetectBytes {
		return elements[strings.ToLower(match[1])] != 0 || showsHTML(head[:len(head)-len(match[0])])
	}
	for _, at := range tagPattern.FindAllStringSubmatchIndex(head, -1) {
		name, rest := strings.ToLower(head[at[4]:at[5]]), ""
		if at[6] >= 0 {
			rest = head[at[6]:at[7]]
		}
		isEnd, isBare := at[3] > at[2], strings.Trim(rest, " /") == ""
		switch is := elements[name]; {
		case is == 0:
		case isEnd && isBare && !standsAsWord(head, at[0], at[1]),
			attributePattern.MatchString(rest), isBare && strings.HasSuffix(rest, "/"):
			return true
		case isBare && is&omitsEnd != 0 && !standsAsWord(head, at[0], at[1]):
			return true
		}
	}
	return false
}

// standsAsWord reports whether a tag has a word and a space before it, and a space or a stop after it.
func standsAsWord(text string, start, end int) bool {
	return start >= 2 && text[start-1] == ' ' && isLetter(text[start-2]) &&
		end < len(text) && strings.ContainsRune(" .,", rune(text[end]))
}

func hasMarkdownLine(head string) bool {
	if (strings.Contains(head, "---") || strings.Contains(head, "+++")) && frontMatter.MatchString(head) {
		return true
	}
	fences := 0
	for rest := head; rest != ""; {
		var line string
		line, rest, _ = strings.Cut(rest, "\n")
		switch {
		case strings.HasPrefix(line, "```"):
			fences++
		case strings.HasPrefix(line, "#") && rest != "" && isHeading(line, rest):
			return true
		case strings.Contains(line, "|") && tableRule.MatchString(line):
			return true
		case line != "" && strings.ContainsRune("-*+[=", rune(line[0])) && blockMarkdown.MatchString(line):
			return true
		}
	}
	return fences > 1
}

// isHeading also takes a name in lower case, if that is one word above a blank line: "# left-pad".
func isHeading(line, rest string) bool {
	isName := len(strings.Fields(line)) == 2 && strings.HasPrefix(line, "# ") && strings.TrimLeft(rest, "\r\n") != rest
	return isName || headingLine.MatchString(line)
}

func hasInlineMarkdown(head string) bool {
	// The pattern is slow, and most prose has none of its marks.
	hasMarks := strings.ContainsAny(head, "*`~_") || strings.Contains(head, "](")
	return hasMarks && inlineMarkdown.MatchString(head)
}
