# DATA is a folder that holds treebanks/ and peers/: see docs/accuracy.md.
DATA ?= data
PYTHON ?= python3
# For "make speed", PYTHON has ufal.udpipe, and SPACY_PYTHON has spaCy with en_core_web_sm.
SPACY_PYTHON ?= $(PYTHON)
# TEACHER_PYTHON has the packages that teacher/pyproject.toml names.
TEACHER_PYTHON ?= $(PYTHON)
TEACHER = PYTHONPATH=teacher $(TEACHER_PYTHON) -m arcstream_teacher
# ENTITY_PYTHON has spaCy with en_core_web_trf and en_core_web_lg: see teacher/README.md.
ENTITY_PYTHON ?= $(PYTHON)
ENTITY_TEACHER = PYTHONPATH=teacher $(ENTITY_PYTHON) -m arcstream_teacher
ENTITY_TEXT = $(DATA)/treebanks/en_ewt/train.conllu $(DATA)/meaning/pronouns/gum.train.conllu.gz \
	$(addprefix $(DATA)/text/,news.txt.gz wikipedia.txt.gz wikipedia.tokenized.txt.gz mixed.tokenized.txt.gz) \
	$(wildcard $(DATA)/languages/en/text/*.txt.gz)
ENTITY_CREDIT = Trained on entities that are model-labelled by en_core_web_trf of spaCy, with word classes from \
en_core_web_lg (Explosion, MIT). The text is from UD English-EWT, GUM, Wikinews, Wikipedia, OneStopEnglish, MASC and \
White House briefings. CC BY-SA 4.0.
# CLUSTER_TESTS picks among the tests of "make cluster", as go test's -run does.
CLUSTER_TESTS ?= Cluster
ARCSTREAM_TEST_KAFKA ?= $(HOME)/.cache/arcstream
ON_CLUSTER = ARCSTREAM_TEST_KAFKA=$(ARCSTREAM_TEST_KAFKA) go test -tags cluster -count 1 -timeout 60m ./processor/internal/faults
ENGLISH_TREEBANKS = $(DATA)/treebanks/en_ewt/train.conllu $(DATA)/meaning/pronouns/gum.train.conllu.gz
# WORDNET is where Debian's wordnet-base puts its files.
WORDNET ?= /usr/share/wordnet
CREDIT = Trained on UD English-EWT 2.16 (Silveira, Dozat, de Marneffe, Manning, Schneider and others) and GUM (Zeldes \
and others), with the words of WordNet 3.0 (Princeton University), and on model-labelled text from OANC and MASC (Ide, \
Suderman and others), OneStopEnglish (Vajjala and Lučić), Wikinews, White House briefings, Wikipedia by way of GAP, \
WikiSplit, FreshWiki and MEETUPS, and LitBank (Bamman and others). CC BY-SA 4.0.
TRAIN_ENGLISH = go run ./cmd/arcstream train --dev $(DATA)/treebanks/en_ewt/dev.conllu --labelled .cache/labelled \
	--lexicon .cache/wordnet.tsv --lexicon model/english/abbreviations.tsv --tag-noise 0.2 --drop-columns 0.25 \
	--epochs 3 --decoder mst,second-order,third-order --credit '$(CREDIT)'
LANGUAGES = $(DATA)/languages
NAMES_CREDIT = Its entities are model-labelled, by a teacher that learned from Universal NER (Mayhew and others). CC BY-SA 4.0.
CREDIT_de = Trained on UD German-GSD (Petrov, Seeker, McDonald, Nivre, Zeman, Boyd, Blaschke), and on model-labelled text \
from Wikipedia, Klexikon, ParlaMint, the Debian Handbook and the Open Source Guides. $(NAMES_CREDIT)
CREDIT_es = Trained on UD Spanish-GSD (Ballesteros, Martínez Alonso, McDonald, Pascual, Silveira, Zeman, Nivre), and on \
model-labelled text from Wikipedia, ParlaMint, the Debian Handbook and the Open Source Guides. $(NAMES_CREDIT)
CREDIT_fr = Trained on UD French-GSD (de Marneffe, Guillaume, McDonald, Suhr, Nivre, Grioni, Dickerson, Perrier), and on \
model-labelled text from Wikipedia, Wikinews, the Assemblée nationale, the Debian Handbook and the Open Source Guides. \
$(NAMES_CREDIT)
CREDIT_pt = Trained on UD Portuguese-Bosque (Rademaker, Freitas, Bick and others), and on model-labelled text from \
Wikipedia, the Debian Handbook and the Open Source Guides. $(NAMES_CREDIT)
# language makes the bundled model of $(1), in model/$(2). The teacher also learns from the treebanks in $(3).
# The novels are left out, for their old spellings.
language = $(TEACHER) language $(LANGUAGES)/$(1)/train.conllu.gz --dev $(LANGUAGES)/$(1)/dev.conllu.gz \
	--text $(filter-out %/fiction.txt.gz,$(sort $(wildcard $(LANGUAGES)/$(1)/text/*))) $(addprefix --related ,$(3)) \
	--inflections model/$(2)/inflections.txt --lexicon model/$(2)/abbreviations.tsv \
	--names .cache/names/teacher --language $(1) --credit '$(CREDIT_$(1))' --arcstream bin/arcstream \
	--work .cache/$(1) --out model/$(2)/$(2).model
# every prints every $(2)th paragraph of an English text.
every = gzip -dc $(LANGUAGES)/en/text/$(1).txt.gz | awk 'NR % $(2) == 0 { print; print "" }'

.PHONY: help build demo test race cluster surface lint fuzz soak soak-articles labels model entity-labels entities meaning names languages identifier scores accuracy relations picture speed manifests generate kernels release

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 16

build: ## build bin/arcstream
	go build -o bin/arcstream ./cmd/arcstream

demo: ## stream a few sentences through an embedded Kafka
	go run ./cmd/arcstream demo

test: ## run the tests
	go test ./...

race: ## run the concurrent packages' tests with the race detector
	go test -race ./config ./pipeline ./cmd/... $$(go list ./internal/... | grep -v /compat) ./plugins/... ./processor ./processor/internal/client
	go test -race -run 'Seed|Cancelled' ./model

surface: ## add new flags, config keys, headers, metrics and routes to the list that may only grow
	go test ./internal/compat -run '^TestTheSurfaceIsAsListed$$' -update

lint: ## run go vet, golangci-lint, shellcheck, ruff and mypy
	go vet ./...
	golangci-lint run ./...
	cd internal/kernel/generate && go vet ./... && golangci-lint run ./...
	cd deploy/kubernetes/check && go vet ./... && golangci-lint run ./...
	shellcheck .ci/run $$(git ls-files '*.sh')
	ruff check --line-length 120 .
	mypy --strict --ignore-missing-imports --allow-subclassing-any $$(git ls-files '*.py' | grep -v -e testdata/ -e ^teacher/)
	mypy --config-file teacher/pyproject.toml --python-executable $$(command -v $(TEACHER_PYTHON)) teacher/arcstream_teacher

fuzz: ## fuzz the readers, the model loader and the stages of meaning, for a minute each
	go test ./conll -run '^$$' -fuzz '^FuzzRead$$' -fuzztime 1m
	go test ./conll -run '^$$' -fuzz '^FuzzReadIOB$$' -fuzztime 1m
	go test ./conll -run '^$$' -fuzz '^FuzzReadRows$$' -fuzztime 1m
	go test ./internal/markup -run '^$$' -fuzz '^FuzzExtract$$' -fuzztime 1m
	go test ./pipeline -run '^$$' -fuzz '^FuzzOffsetsInMarkup$$' -fuzztime 1m
	go test ./processor/internal/registry -run '^$$' -fuzz '^FuzzValue$$' -fuzztime 1m
	go test ./model -run '^$$' -fuzz '^FuzzRead$$' -fuzztime 1m
	go test ./model -run '^$$' -fuzz '^FuzzReadLexicon$$' -fuzztime 1m
	go test ./internal/meaning -run '^$$' -fuzz '^FuzzMeaning$$' -fuzztime 1m
	go test ./internal/language -run '^$$' -fuzz '^FuzzRead$$' -fuzztime 1m
	go test ./internal/evaluate/diff -run '^$$' -fuzz '^FuzzJSON$$' -fuzztime 1m

cluster: ## run the tests on three Apache Kafka brokers; needs Java, Maven and kcat
	$(ON_CLUSTER) -run '$(CLUSTER_TESTS)'

soak: ## stream a million records through faults, on kfake and on Apache Kafka under each guarantee
	go test ./processor/internal/faults -run Soak -v -timeout 30m -soak.records 1000000 -soak.faults 36
	$(ON_CLUSTER) -run ClusterSoak -v -soak.records 1000000 -soak.faults 24

soak-articles: ## stream articles from DATA through faults on Apache Kafka, under each guarantee, within 400 MB
	ARCSTREAM_TEST_DATA=$(abspath $(DATA)) $(ON_CLUSTER) -run ClusterSoak -v -soak.articles -soak.faults 24

labels: ## train the teacher, and have it label DATA's English text; takes hours, and goes on where it was stopped
	$(TEACHER) train $(ENGLISH_TREEBANKS) --dev $(DATA)/treebanks/en_ewt/dev.conllu \
		--encoder FacebookAI/roberta-base --epochs 10 --out .cache/teacher
	$(TEACHER) label .cache/teacher $(DATA)/text/*.txt.gz $(DATA)/languages/en/text/*.txt.gz \
		--int8 --hold-out 12 --out .cache/labelled

model: labels ## train the bundled English model, on the treebanks and the teacher's labels
	$(TEACHER) lexicon $(WORDNET) --out .cache/wordnet.tsv
	$(TRAIN_ENGLISH) $(ENGLISH_TREEBANKS) --out .cache/english.model
	$(TRAIN_ENGLISH) $(firstword $(ENGLISH_TREEBANKS)) --fine-tune .cache/english.model --gold-share 0.5 \
		--out model/english/english.model

entity-labels: build ## have spaCy label the entities of DATA's text; takes an hour, and goes on where it was stopped
	$(ENTITY_TEACHER) entities $(ENTITY_TEXT) --arcstream bin/arcstream --int8 --hold-out 12 --out .cache/entities
	$(ENTITY_TEACHER) word-classes .cache/entities --out .cache/word-classes.txt

entities: entity-labels ## train the bundled English entities, on those labels
	bin/arcstream train .cache/entities --word-classes .cache/word-classes.txt --credit '$(ENTITY_CREDIT)' \
		--out model/english/entities.model

meaning: ## list English nouns, and train the weights of references and factuality, on the bundled model's trees
	$(TEACHER) nouns $(WORDNET) --out internal/meaning/en/nouns.txt
	go run ./scripts/meaning -data $(DATA) -out internal/meaning/en

names: build ## train the teacher of names, on Portuguese and on the bundled model's labels of English
	mkdir -p .cache/names
	test -f .cache/names/english.conllu || ($(call every,wikinews,3); $(call every,wikipedia-articles,30); \
		$(call every,wikipedia-biographies,25)) | \
		bin/arcstream parse --from text --markup none --language en --entities > .cache/names/english.conllu
	$(TEACHER) train-names $(LANGUAGES)/pt/entities.train.tsv.gz .cache/names/english.conllu \
		--dev $(LANGUAGES)/pt/entities.dev.tsv.gz --encoder FacebookAI/xlm-roberta-base --out .cache/names/teacher

languages: names ## train the bundled German, Spanish, French and Portuguese; takes hours, and goes on where it was stopped
	$(call language,de,german,$(LANGUAGES)/de/dutch.conllu.gz $(DATA)/treebanks/en_ewt/train.conllu)
	$(call language,es,spanish,$(LANGUAGES)/pt/train.conllu.gz $(LANGUAGES)/fr/train.conllu.gz)
	$(call language,fr,french,$(addprefix $(LANGUAGES)/,fr/spoken.conllu.gz es/train.conllu.gz pt/train.conllu.gz))
	$(call language,pt,portuguese,$(LANGUAGES)/es/train.conllu.gz)

identifier: ## make the table that identifies a text's language, and score it
	go run ./scripts/language -data $(DATA) -out internal/language/languages.table

scores: ## regenerate the table of docs/languages.md
	go run ./bench/languages -data $(DATA) -write docs/languages.md

accuracy: ## regenerate the dependency tables of docs/accuracy.md
	go run ./bench/accuracy -data $(DATA) -work .cache/models -write docs/accuracy.md

relations: ## regenerate the tables of docs/relations.md and docs/documents.md
	go run ./bench/relations -data $(DATA) -write docs

picture: ## photograph the page into docs/images/page.png; needs Chromium
	go run ./bench/picture -write docs/images/page.png

speed: ## time the stream, and parse beside UDPipe and spaCy, into docs/performance.md
	go run ./bench/stream -data $(DATA) -write docs/performance.md
	go run ./bench/stream -data $(DATA) -articles -write docs/performance.md
	go run ./bench/speed -data $(DATA) -python $(PYTHON) -spacy-python $(SPACY_PYTHON) -write docs/performance.md \
		$$(ls .cache/models/en_ewt_*.model 2>/dev/null | grep -v pure)
	go run ./bench/arm -data $(DATA) -write docs/performance.md

manifests: ## copy the alerts into the component for Prometheus' operator
	go -C deploy/kubernetes/check test -run TestTheOperatorsRulesAreTheAlerts -update

generate: ## regenerate the gRPC code; needs protoc and its Go plugins
	go generate ./plugins/...

kernels: ## regenerate the kernels' x86 and ARM assembly
	go generate ./internal/kernel

release: ## build the release archives into dist/
	scripts/release.sh
