package en

import (
	_ "embed" // for the nouns and the weights
	"slices"
	"strings"
	"sync"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/linear"
)

// README.md says how these two are made, and credits their sources.
var (
	// nounLines has a class on each line, and then some of its words.
	//go:embed nouns.txt
	nounLines string
	//go:embed references.weights
	rankerWeights string
)

const (
	masculineTitles = `Mr Mr. Sir Lord King Prince Duke Baron Count Emperor Pope Father Brother Sheikh Sultan`
	feminineTitles  = `Mrs Mrs. Ms Ms. Miss Madam Madame Dame Lady Queen Princess Duchess
		Countess Baroness Empress Mother Sister`
	masculineWords = `man boy father dad son brother husband uncle nephew grandfather grandson boyfriend
		widower gentleman guy king prince duke earl baron emperor lord monk pope spokesman businessman policeman congressman`
	feminineWords = `woman girl mother mom mum daughter sister wife aunt niece grandmother granddaughter
		girlfriend widow lady queen princess duchess countess baroness empress nun actress waitress heroine
		spokeswoman businesswoman policewoman congresswoman chairwoman`

	// Each line has a kind, and the nouns that can stand for a name of that kind.
	groupDescriptions = `company company firm business corporation maker manufacturer producer retailer carmaker
		company automaker airline carrier insurer conglomerate giant startup operator publisher broadcaster utility
		company chain supplier miner brewer drugmaker
		bank bank lender
		agency agency regulator watchdog authority bureau commission office department ministry administration
		court court tribunal
		council council committee board panel
		party party
		school university college school institute academy
		team team club side
		band band
		union union association federation society foundation charity
		paper newspaper paper magazine journal
		museum museum gallery library
		hospital hospital clinic
		body group organisation organization`
	placeDescriptions = `city city town capital village
		country country nation
		state state province
		island island`
	// genericDescriptions can stand for a name that shows no kind.
	genericDescriptions = `company firm corporation maker manufacturer retailer carmaker automaker airline insurer bank
		chain supplier group organisation organization agency club band city town village`

	legalForms = `Inc Inc. Incorporated Corp Corp. Corporation Co Co. Cos Company Ltd Ltd. Limited LLC LLP LP L.P. Plc
		PLC plc AG SA S.A. NV N.V. AB ASA SpA GmbH BV Pty Bhd Oy SE`
	companyWords = `Holdings Group Industries Airlines Airways Motors Systems Technologies Partners Enterprises
		Resources Communications Pharmaceuticals Energy Bancorp Stores Foods`
)

// noun is what the list says of a word.
type noun struct {
	class  uint8 // an index into nounTable.classes
	gender lexicon.Gender
}

type nounTable struct {
	words   map[string]noun
	classes []string // The first is "".
}

// nouns is read when it is first needed, since it has some thirty thousand words.
var nouns = sync.OnceValue(func() *nounTable {
	genders := map[string]lexicon.Gender{"male": lexicon.Masculine, "female": lexicon.Feminine}
	lines := nounLines + "male " + oneLine(masculineWords) + "female " + oneLine(feminineWords)
	table := &nounTable{words: make(map[string]noun, strings.Count(lines, " ")), classes: []string{""}}
	for line := range strings.Lines(lines) {
		class, words, _ := strings.Cut(line, " ")
		gender, isGender := genders[class]
		if !isGender && !slices.Contains(table.classes, class) {
			table.classes = append(table.classes, class)
		}
		index := slices.Index(table.classes, class)
		for word := range strings.FieldsSeq(words) {
			word = strings.ReplaceAll(word, "_", " ")
			entry := table.words[word]
			if isGender {
				entry.gender = gender
			} else {
				entry.class = uint8(index)
			}
			table.words[word] = entry
		}
	}
	return table
})

func (t *nounTable) classOf(word string) string { return t.classes[t.words[word].class] }

func oneLine(list string) string { return strings.ReplaceAll(list, "\n", " ") + "\n" }

func references() lexicon.References {
	he, she := lexicon.Pronoun{Gender: lexicon.Masculine}, lexicon.Pronoun{Gender: lexicon.Feminine}
	it, they := lexicon.Pronoun{}, lexicon.Pronoun{Plural: true}
	reflexive := func(p lexicon.Pronoun) lexicon.Pronoun {
		p.Reflexive = true
		return p
	}
	r := lexicon.References{
		Pronouns: map[string]lexicon.Pronoun{
			"he": he, "him": he, "his": he, "himself": reflexive(he),
			"she": she, "her": she, "hers": she, "herself": reflexive(she),
			"it": it, "its": it, "itself": reflexive(it),
			"they": they, "them": they, "their": they, "theirs": they, "themselves": reflexive(they),
		},
		ClassOf:   func(word string) string { return nouns().classOf(word) },
		GenderOf:  func(word string) lexicon.Gender { return nouns().words[word].gender },
		Titles:    map[string]lexicon.Gender{},
		NearKinds: lexicon.Pairs("company:bank,paper bank:company body:company,union,party,band,council,agency"),
		OtherOnes: lexicon.Words(`new other former first second third last next same only combined merged joint
			resulting acquired target parent holding`),
		Descriptions:  map[string]lexicon.Description{},
		NameKinds:     map[string]string{},
		LegalForms:    lexicon.Words(legalForms),
		Generations:   lexicon.Words("Jr Jr. Sr Sr. II III IV"),
		DefiniteWords: lexicon.Words("the"),
		Impersonals:   lexicon.Words("rain snow hail drizzle thunder sleet early late soon"),
		Ranker:        linear.Model(rankerWeights),
	}
	byGender := map[lexicon.Gender]string{lexicon.Masculine: masculineTitles, lexicon.Feminine: feminineTitles}
	for gender, titles := range byGender {
		for title := range lexicon.Words(titles) {
			r.Titles[title] = gender
		}
	}
	generic := lexicon.Words(genericDescriptions)
	for class, lines := range map[string]string{lexicon.Group: groupDescriptions, lexicon.Location: placeDescriptions} {
		for line := range strings.Lines(lines) {
			words := strings.Fields(line)
			for _, noun := range words[1:] {
				r.Descriptions[noun] = lexicon.Description{Class: class, Kind: words[0], Generic: generic[noun]}
				r.NameKinds[strings.ToUpper(noun[:1])+noun[1:]] = words[0]
			}
		}
	}
	for word := range lexicon.Words(legalForms, companyWords) {
		r.NameKinds[word] = "company"
	}
	return r
}
