package conll

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/arcstream/arcstream/conll/internal/envelope"
	"github.com/arcstream/arcstream/document"
)

// readRows returns each row as its object and the text that was read from it, or as its error.
func readRows(table string, fields ...string) string {
	reader := NewReader(iotest.OneByteReader(strings.NewReader(table)), ReadOptions{AllowText: true})
	reader.SetFields(fields)
	var rows []string
	for {
		unit, err := reader.ReadUnit()
		switch raw, _ := unit.(*document.RawText); {
		case errors.Is(err, io.EOF):
			return strings.Join(rows, " ")
		case err != nil:
			rows = append(rows, err.Error())
		case raw != nil && raw.Envelope != nil:
			rows = append(rows, envelope.PlaceOf(raw.Envelope).Verbatim().Text+raw.Text)
		}
	}
}

func TestATableIsADocumentARowAsSpreadsheetsSaveIt(t *testing.T) {
	const table = "Id,Body\n007,\"Hé, \"\"you\"\";\nho\"\n8,\n"
	const want = `{"Id":"007","Body":"Hé, \"you\";\nho"}Hé, "you";` + "\nho " + `{"Id":"8","Body":""}`
	with := func(separator string) string {
		return strings.NewReplacer("Id,", "Id"+separator, "7,", "7"+separator, "8,", "8"+separator).Replace(table)
	}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(with("\t"))
	for name, saved := range map[string]string{
		"commas":            table,
		"semicolons":        with(";"),
		"bars":              with("|"),
		"a named separator": "\ufeffsep=^\r\n" + with("^"),
		"UTF-16":            wide,
		"Windows-1252":      strings.Replace(table, "é", "\xe9", 1),
		"a title":           "\"Stories, 2021\",\n,\n" + table,
		"empty rows":        strings.Replace(table, "\n8,\n", "\r\n,\r\n\r\n8", 1),
		"a header repeated": strings.Replace(table, "\n8,", "\nId,Body\n8,", 1),
		"a quoted header":   strings.Replace(table, "Id,Body", `"Id", "Body",`, 1),
	} {
		if got := readRows(saved, "body"); got != want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}

func TestABadRowCostsNoOther(t *testing.T) {
	for table, want := range map[string]string{
		"id,body\n1,a, b\n2,c":                                        `line 2: the row has 3 cells, and the header has 2; a cell that holds ',' must be in double quotes {"id":"2"`,
		"id,body\n1,\"a\n2,c":                                         `line 2: a cell in this row opens a double quote, and never closes it {"id":"2"`,
		"id\tbody\n1\t\"No,\" he said":                                `}"No," he said`,
		"id,body\n1,\"a\n2,b\n3,\"c\"\n":                              `never closes it {"id":"2","body":"b"}b {"id":"3","body":"c"}c`,
		"id\tbody\n1\t \"a\n2\tb\n3\tc\"":                             `"a {"id":"2","body":"b"}b {"id":"3"`,
		"id\tbody\n1\t\"a\n2\t\"b\" c\n":                              `}"a {"id":"2","body":"\"b\" c"}`,
		"id,body,n\n1,\"a, \"b\", c\"\n":                              "where it must be doubled",
		"id,body\n1,a 12\" disc\n":                                    `}a 12" disc`,
		"Body,\nid,body\n1,a":                                         `{"id":"1","body":"a"}a`,
		"[id],body\n1,a":                                              `{"[id]":"1","body":"a"}a`,
		"id,text\n1,The mill is shut.\n2,The kiln is cold.\n3,body\n": "the table has no column",
		"body\nOne, two\n":                                            `}One, two`,
		"body,body,\na,b,c":                                           `{"body":"a","body_2":"b","column_3":"c"}a`,
		"id,text\n1,The mill is shut.":                                `the table has no column "body"; it has "id", "text"`,
	} {
		if got := readRows(table, "body"); !strings.Contains(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", table, got, want)
		}
	}
}

func TestWithoutFieldsATableIsRefusedWithItsColumns(t *testing.T) {
	for _, table := range []string{
		"id,Body\n1,\"The mill is shut.\n\nIt may open in May.\"\n",
		"id,Body,2021,No.\n1,The mill is shut.,2,3\n",
		"sep=;\nStories\n\nid;Body\n1;The mill is shut.\n2;It may open in May.\n",
	} {
		_, err := ReadRecord([]byte(table), ReadOptions{AllowText: true})
		if err == nil || !strings.Contains(err.Error(), `--field: "id", "Body"`) {
			t.Errorf("%q: the error is %v", table, err)
		}
	}
}

func TestProseWithACommaIsNoTable(t *testing.T) {
	for _, opening := range []string{"Hi,all", "LONDON,England", `He said "no,thanks"`, "From: a@example.org,b@example.org"} {
		if _, err := ReadRecord([]byte(opening+"\nThe mill is shut, and so is the kiln.\n"), ReadOptions{AllowText: true}); err != nil {
			t.Error(err)
		}
	}
}

func FuzzReadRows(f *testing.F) {
	f.Add("sep=;\nTitle\nid;Body\n1;\"a\"\"\n;b\"\r\n;\n2;\"c")
	f.Fuzz(func(t *testing.T, table string) {
		whole := NewReader(strings.NewReader(table), ReadOptions{AllowText: true})
		whole.SetFields([]string{"body"})
		for range len(table) + 2 { // Each read consumes something.
			unit, err := whole.ReadUnit()
			if errors.Is(err, io.EOF) {
				return
			}
			if err == nil && !json.Valid([]byte(envelope.PlaceOf(document.EnvelopeOf(unit)).Verbatim().Text)) {
				t.Errorf("%q gave an object that is no JSON", table)
			}
		}
		t.Errorf("%q has no end", table)
	})
}

func TestAChunkersBracketsAndTextBehindARegistrysPrefixAreRead(t *testing.T) {
	const prefix = "\x00\x00\x00\x00\x0a"
	for input, want := range map[string]string{
		"(S (NP The/DT mill/NN) shut/VBD (/( 1/2/CD )/) ./.)":        "The/DT mill/NN shut/VBD (/-LRB- 1/2/CD )/-RRB- ./.",
		"(S\n  We/PRP\n  like/VBP\n  (PERSON Ada/NNP))":              "We/PRP like/VBP Ada/NNP",
		"(S (NP (NNP AC/DC)) (VP (VBD sang)))":                       "AC/DC/NNP sang/VBD",
		"(S (NP The/DT mill) shut/VBD)":                              `line 1: the word "mill" has no tag`,
		prefix + "Dogs/NNS bark/VBP":                                 "Dogs/NNS bark/VBP",
		"(S (/( see/VB )/))":                                         "(/-LRB- see/VB )/-RRB-",
		"(NEW DELHI/IN) The mill is shut today, and so is the kiln.": "(NEW DELHI/IN) The mill",
		prefix + "(The mill burns today$The mill was sold.":          "this is binary data",
		prefix + "The mill was sold to Contoso in early June.":       "The mill was",
		prefix + "Dogs bark.":                                        "Dogs bark.",
		prefix + "\x14Dogs bark.":                                    "this is binary data",
		prefix + "$Dogs bark at cats.":                               "this is binary data",
	} {
		sentences, err := ReadRecord([]byte(input), ReadOptions{AllowText: true})
		var got []string
		if err != nil {
			got = append(got, err.Error())
		}
		for _, s := range sentences {
			if s.Passage != nil {
				got = append(got, s.Passage.Text)
			}
			for _, word := range s.Words {
				got = append(got, word.Form+"/"+word.XPOS)
			}
		}
		if !strings.HasPrefix(strings.Join(got, " "), want) {
			t.Errorf("%q gave %q, want %q", input, got, want)
		}
	}
}
