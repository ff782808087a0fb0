package markup

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

// check compares what is extracted, with a bar for each blank line.
func check(t *testing.T, options Options, cases map[string]string) {
	t.Helper()
	for source, want := range cases {
		text, err := Extract(source, options)
		if got := strings.ReplaceAll(text.Plain, "\n\n", "|"); err != nil || got != want {
			t.Errorf("%q\n got %q and the error %v\nwant %q", source, got, err, want)
		}
		checkMap(t, source, text)
	}
}

// checkMap holds a text to its map: outside the edits, the two are the same.
func checkMap(t *testing.T, source string, text Text) {
	t.Helper()
	if text.Markup == nil {
		if text.Plain != source {
			t.Fatalf("%q became %q with no map", source, text.Plain)
		}
		return
	}
	inPlain, inSource := 0, 0
	for _, e := range text.Markup.Edits {
		if e.Start < inPlain || e.End < e.Start || e.SourceStart < inSource || e.SourceEnd < e.SourceStart ||
			text.Plain[inPlain:e.Start] != source[inSource:e.SourceStart] || !utf8.ValidString(source[e.SourceStart:e.SourceEnd]) {
			t.Fatalf("%q became %q with the edit %v", source, text.Plain, e)
		}
		inPlain, inSource = e.End, e.SourceEnd
	}
	if text.Plain[inPlain:] != source[inSource:] || !utf8.ValidString(text.Plain) {
		t.Fatalf("%q became %q, whose end is not the source's", source, text.Plain)
	}
}

var htmlCases = map[string]string{
	"<p>One <b>bo</b>ld\n   word.</p><p>Two.":                                                                      "One bold word.|Two.",
	"<UL><LI>Oats<LI>Rye</UL>After":                                                                                "Oats|Rye|After",
	"One<br>two<br/> <br />Three":                                                                                  "One\ntwo|Three",
	"<table><tr><td>Oats<td>3 kg<tr><td>Rye</table>":                                                               "Oats|3 kg|Rye",
	"<p>Fish &amp chips&nbsp;&#x41;&notit; &bogus; AT&T</p>":                                                       "Fish & chips\u00a0A¬it; &bogus; AT&T",
	"<p>Shown<script>if (a<b) x='</p>'</script><style>p{}</style>.":                                                "Shown.",
	"<p>Run <code>ls</code>:</p><pre><code>ls -l</code></pre><p>Done.":                                             "Run ls:|Done.",
	"<div>\n    <p>One.</p><pre>\n# Code here\n</pre>\n\n    <p>Two and more.</p></div>":                           "One.|Two and more.",
	" <![CDATA[The <b>new</b> mill.]]>\n":                                                                          "The new mill.",
	`<p>A <b style="display:none">no </b><i aria-hidden=true>icon</i><b>word</b><span style="display:block">Next`:  "A word|Next",
	`<p>Ill.<sup>1,2</sup> Contoso<sup>3</sup> and Bo<a class="footnote-ref">4</a>, <a class=reference>a link</a>`: "Ill. Contoso and Bo, a link",
	"<p>It didn&amp;#39;t &#55357;&#56832; &amp;lt;</p>":                                                           "It didn't 😀 &lt;",
	"<pre>A wire story, as it came.</pre>":                                                                         "A wire story, as it came.",
	`<p>Built.<sup><a href="#1">1</a></sup> On 5 m<sup>2</sup>.<sup>[b]</sup>`:                                     "Built. On 5 m2.",
	`<p>A <span style="DISPLAY: none">secret </span>word<p hidden>No<div>Yes`:                                      "A word|Yes",
	"<p>One<!-- <p>no --> two <svg><title/><text>no</text></svg>three":                                             "One two three",
	"<div><p>One <i>two</div> three</i></p>":                                                                       "One two|three",
	"A <em>title</em>\n\nA paragraph\nof two lines.":                                                               "A title|A paragraph of two lines.",
	`<a href="x?a>b" title='<p>'>Link</a> and <img alt="no"> text <unclosed`:                                       "Link and text",
}

func TestHTMLIsReadAsABrowserShowsIt(t *testing.T) {
	check(t, Options{Kind: Auto}, htmlCases)
}

const (
	first  = "The harbour board voted on Tuesday to dredge the channel, after a ferry ran aground twice in one week."
	second = "Work starts in May."
	other  = "Readers who liked this story also liked a long account of the price of herring in the northern ports."
)

func TestOfAPageTheArticleIsKept(t *testing.T) {
	article := "<p>" + first + "<p>" + second + "<p>" + first
	want := "Channel to be dredged|" + first + "|" + second + "|" + first
	const start, title = "<!doctype html><title>Site</title><body class=has-sidebar>", "<h1>Channel to be dredged</h1>"
	links := strings.Repeat(`<li><a href="/">Another story of the day</a>`, 9)
	pages := map[string]string{}
	for _, body := range []string{
		"<nav>Home</nav><header>" + title + "</header><main>" + article + "</main><footer>" + other + "</footer>",
		"<ul>" + links + "</ul><div class=with-sidebar>" + title + article + "</div><div class=relatedStories>" + other,
		"<form><div>" + title + article + "<p><a href=/>Read more here</a></div><div id=comments>" + strings.Repeat("<p>"+other, 9),
		title + `<div class="post has-comments tag-social">` + article + "</div><div class=newsletter>" + other,
		"<nav>Home</nav><h1><a href=/a>Channel to be dredged</a></h1><section id=social-care>" + article,
		"<div style=display:none>" + title + article + "<figure><figcaption>The ferry.</figure></div><div>Contact us</div>",
	} {
		pages[start+body] = want
	}
	pages["<html><div hidden>Your parcel is on its way to you.</div>Yes<blockquote>"+article] = "Yes|" + first + "|" + second + "|" + first
	check(t, Options{Kind: Auto}, pages)
	check(t, Options{Kind: HTML, WholePage: true}, map[string]string{start + "<nav>Home</nav><p>" + second: "Home|" + second})
	check(t, Options{Kind: HTML}, map[string]string{"<nav>A fragment</nav><p>" + first: "A fragment|" + first})
}

var markdownCases = map[string]string{
	"---\ntitle: No\n---\nYes.":            "Yes.",
	"---\rtitle: No\r---\r# Yes\rOne\rtwo": "Yes|One two",
	"---\n# settings\ntitle: No\n---\n## Yes {#id}\n> [!NOTE]\n> One{% x %} two.[^1]\n\n[^1]: Ibid.": "Yes |One two.| Ibid.",
	"<p align=center>Logo</p>\n\nIt is **fast**<script>no()</script>.":                               "Logo|It is fast.",
	"It cost **$5**, and is _not_ new.":                                                              "It cost $5, and is not new.",
	"# left-pad\n\nIt pads.":                                                                         "left-pad|It pads.",
	"+++\ntitle = 'No'\n+++\nYes.":                                                                   "Yes.",
	"## Head ##\nOne\ntwo  \nthree":                                                                  "Head|One two\nthree",
	"A **bold** _word_, ~~old~~ `a*b` \\*x\\* &amp; <i>y</i>":                                        "A bold word, old a*b *x* & y",
	"[Text](http://x.test/a_b) ![no](a.png) <http://y.test>":                                         "Text  http://y.test",
	"See [this][1].[^n]\n\n[1]: http://x.test\n\n[^n]: A **note** here.":                             "See this.| A note here.",
	"- [x] **Oats**\n- Rye\n  > Quoted\n\n1. One":                                                    "Oats|Rye|Quoted|One",
	"Run:\n\n```sh\nls\n```\n\n    ls -l\n\nDone.":                                                   "Run:|Done.",
	"| a | b |\n|---|--:|\n| One | Two \\| three |":                                                  "a|b|One|Two | three",
	"# Head\n\n<div><p>One &amp; two</p></div>\n\nThree":                                             "Head|One & two|Three",
}

func TestMarkdownGivesItsProse(t *testing.T) {
	check(t, Options{Kind: Auto}, markdownCases)
	check(t, Options{Kind: Markdown}, markdownCases)
	check(t, Options{Kind: Auto}, map[string]string{
		"A *real* deal by <Litware Ltd>.\n\n    An indented paragraph.": "A real deal by <Litware Ltd>.|An indented paragraph.",
	})
}

func TestAutoLeavesProseAlone(t *testing.T) {
	cases := map[string]string{"It didn&#39;t &amp; won&rsquo;t.\n\nSee x?a=1&copy=2": "It didn't & won’t.|See x?a=1&copy=2"}
	cases["&lt;p&gt;It didn&amp;#39;t.&lt;/p&gt;&lt;p&gt;A &lt;a href=&quot;x&quot;&gt;mill&lt;/a&gt;"] = "It didn't.|A mill"
	for _, prose := range []string{
		"If a < b and c > d, or a<b and c>d, stop.",
		"Write to <clerk@example.org> or <Ada Quill>.",
		"Use the <b> tag for bold, and a <p> for a paragraph.",
		"Insert <name> and <address> here.",
		"2 * 3 * 4 is 24, and 5*6*7 is more. Terms apply*",
		"# of items sold.\nWe are #1 in Leeds.",
		"He said ``yes'' and didn`t stay, so we don`t care.",
		"- Oats\n- Rye\n1. One",
		"The list [1](see below) is short. Sign here: ______ ______",
		"*** BREAKING *** f**k that s**t",
		"Call __init__ on snake_case_names.",
		"R&D at AT&T; Q&A",
		"Close it with </p> and keep a<b in mind.",
	} {
		cases[prose] = prose
	}
	check(t, Options{Kind: Auto}, cases)
}

var pdfCases = map[string]string{
	"The com-\nmittee met.":                                                "The committee met.",
	"A com\u00ad\r\nmittee.":                                               "A committee.",
	"A well-\nknown, long-\nterm, EU-\nwide, 12-\npage plan.":              "A well-known, long-term, EU-wide, 12-page plan.",
	"The co-\nop and the co-op, in Stoke-\nOn-Trent.":                      "The co-op and the co-op, in Stoke-On-Trent.",
	"NO WAR-\nRANTIES":                                                     "NO WARRANTIES",
	"See x.test/annual-\nreport, a third-\nparty site.":                    "See x.test/annual-report, a third-party site.",
	"You must:\na) pay\nb) mend":                                           "You must:\na) pay\nb) mend",
	"It was built in\n1998\n\fand grew.":                                   "It was built in\n1998 and grew.",
	"It rose 1%.\fIt rose 2%.\fIt rose 3%.":                                "It rose 1%.|It rose 2%.|It rose 3%.",
	"Both pre-\nand post-war.":                                             "Both pre- and post-war.",
	"Results\nThe mill shut.\n\nIt opened.":                                "Results\nThe mill shut.|It opened.",
	"It shut.\n\fThen it opened.":                                          "It shut.|Then it opened.",
	"It was sold to\n\n7\n\fContoso in May.":                               "It was sold to Contoso in May.",
	"The gov-\n\nPage 1 of 2\n\fMill Report\n\nernment paid.":              "The government paid.",
	"Report 1\nWe came and\n\fReport 2\nBo left.\n\fReport 3\nAda stayed.": "We came and Bo left.|Ada stayed.",
	"It ended in\n\n\fChapter Two\n\nThe next began.":                      "It ended in Chapter Two|The next began.",
}

func TestTheTextOfAPDFIsJoinedAcrossLinesAndPages(t *testing.T) {
	check(t, Options{Kind: PDF}, pdfCases)
}

// hostile has, for each kind, pieces that a parser may take more than linear time over when they are repeated.
var hostile = map[Kind][]string{
	HTML: {
		"<div>", "<b>", "<b id=1><p>x", "<a href=x><div>x", "<table><td>", "<sup>", "<p>x", "</p>", "&", "&#", "<", "<!--",
		"<svg>", "<li><ul>", "<p class=comment>x",
	},
	Markdown: {
		">", "- ", "[", "[a](", "![", "*a ", "*a **a ", "_a*", "`", "``a`", "<", "<a ", "<!--", "[a]: b\n", "[^", "a|", "\\",
		"~~a ", "- a\n", "x\n", "[a]",
	},
	PDF: {"\f", "a-\n", "1\f", "a\n\n", "A\n\n", "a and\n\fB\n\n"},
}

func TestMarkupNestedAHundredThousandDeepIsReadOrMeetsALimit(t *testing.T) {
	const depth = 100_000
	check(t, Options{Kind: HTML}, map[string]string{
		"<html>" + strings.Repeat("<div>", depth) + "<script>no</script>One<p>Two": "One|Two",
		strings.Repeat("<b>", depth) + "One":                                       "One",
	})
	for source, want := range map[string]string{
		"Text\n" + strings.Repeat(">", depth) + " a":                                              "nested deeper",
		strings.Repeat("[a]: b\n", depth):                                                         "defines over",
		"Text\n" + strings.Repeat("- ", depth) + "a":                                              "nested deeper",
		strings.Repeat("a|", 500) + "\n" + strings.Repeat("-|", 500) + strings.Repeat("\nx", 500): "more cells",
	} {
		_, err := Extract(source, Options{Kind: Markdown})
		if _, isLimit := errors.AsType[*LimitError](err); !isLimit || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: the error is %v", source, err)
		}
	}
}

// BenchmarkHostile shows whether time grows in step with size: its MB/s should be alike at both sizes.
func BenchmarkHostile(b *testing.B) {
	for kind, pieces := range hostile {
		for _, piece := range pieces {
			for _, count := range []int{10_000, 100_000} {
				source := map[Kind]string{HTML: "<html>"}[kind] + strings.Repeat(piece, count) + "x"
				b.Run(fmt.Sprintf("%s/%q/%d", kind, piece, count), func(b *testing.B) {
					b.SetBytes(int64(len(source)))
					for b.Loop() {
						_, _ = Extract(source, Options{Kind: kind}) // A limit is as good as an answer.
					}
				})
			}
		}
	}
}

func FuzzExtract(f *testing.F) {
	for _, cases := range []map[string]string{htmlCases, markdownCases, pdfCases} {
		for source := range cases {
			f.Add(source)
		}
	}
	f.Fuzz(func(t *testing.T, source string) {
		source = strings.ToValidUTF8(source, "?")
		for _, kind := range []Kind{Auto, Prose, HTML, Markdown, PDF} {
			if text, err := Extract(source, Options{Kind: kind}); err == nil {
				checkMap(t, source, text)
			}
		}
	})
}
