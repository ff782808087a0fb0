"""Score arcstream and spaCy's small pipeline on the English-EWT test set, and print a table in Markdown.

Usage: beside_spacy.py DATA ARCSTREAM

DATA is the folder of docs/accuracy.md. The Python must have spaCy, with en_core_web_sm.
"""

import gzip
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import spacy
from spacy.language import Language
from spacy.tokens import Doc

# Universal NER has three types. The other types of OntoNotes are not scored.
SCORED_TYPES = {"PER": "PER", "PERSON": "PER", "ORG": "ORG", "LOC": "LOC", "GPE": "LOC", "FAC": "LOC"}
# The measures of "arcstream eval" that do not depend on the kind of tree.
MEASURES = ("words", "sentence_spans", "xpos")


class Word(NamedTuple):
    form: str
    tag: str  # "B-ORG", "I-ORG" or "O"


Document = list[list[Word]]


def read_documents(path: Path) -> list[Document]:
    documents = []
    for text in gzip.decompress(path.read_bytes()).decode().split("# newdoc")[1:]:
        blocks = ([line.split("\t") for line in block.split("\n") if "\t" in line] for block in text.split("\n\n"))
        documents.append([[Word(row[1], row[2]) for row in rows] for rows in blocks if rows])
    return documents


def names_of(words: list[Word]) -> Iterator[tuple[int, int, str]]:
    """The scored names, each without the leading "the" or the final "'s" that only OntoNotes takes into one."""
    for start, first in enumerate(words):
        kind = SCORED_TYPES.get(first.tag.removeprefix("B-"))
        if kind is None:
            continue
        end = start + 1
        while end < len(words) and words[end].tag.startswith("I-"):
            end += 1
        has_article = end - start > 1 and first.form.lower() == "the"
        has_ending = end - start > 1 and words[end - 1].form.lower() in ("'s", "’s", "'", "’")
        yield start + has_article, end - has_ending, kind


def name_f1(gold: list[Document], tags: list[str]) -> float:
    """tags has one for each word of the documents."""
    words = [word for document in gold for sentence in document for word in sentence]
    wanted = set(names_of(words))
    found = set(names_of([Word(word.form, tag) for word, tag in zip(words, tags, strict=True)]))
    return 200 * len(wanted & found) / (len(wanted) + len(found))


def run(*command: str | Path, given: str = "") -> str:
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def our_name_tags(binary: str, documents: list[Document]) -> Iterator[str]:
    lines = []
    for document in documents:
        lines.append("# newdoc")
        for sentence in document:
            lines += [f"{i}\t{word.form}" + "\t_" * 8 for i, word in enumerate(sentence, 1)] + [""]
    for line in run(binary, "parse", "--language", "en", "--entities", given="\n".join(lines) + "\n").split("\n"):
        if line[:1].isdigit():
            misc = line.split("\t")[-1].split("|")
            yield next((item.removeprefix("NER=") for item in misc if item.startswith("NER=")), "O")


def spacy_name_tags(pipeline: Language, documents: list[Document]) -> Iterator[str]:
    for document in documents:
        forms = [word.form for sentence in document for word in sentence]
        starts: list[bool | int | None] = [i == 0 for sentence in document for i in range(len(sentence))]
        for token in pipeline(Doc(pipeline.vocab, forms, sent_starts=starts)):
            yield f"{token.ent_iob_}-{token.ent_type_}" if token.ent_type_ else "O"


def spacy_conllu(pipeline: Language, text: str) -> str:
    """Its words, sentences and Penn tags. The trees are flat, since its own are not of the gold kind."""
    lines = []
    for paragraph in pipeline.pipe(" ".join(paragraph.split()) for paragraph in text.split("\n\n")):
        for sentence in paragraph.sents:
            for i, token in enumerate(sentence, 1):
                arc = "0\troot" if i == 1 else "1\tdep"
                lines.append(f"{i}\t{token.text}\t_\t_\t{token.tag_}\t_\t{arc}\t_\t_")
            lines.append("")
    return "\n".join(lines) + "\n"


def main(data: Path, binary: str) -> None:
    pipeline = spacy.load("en_core_web_sm")
    text = data / "peers/en_ewt.test.txt"
    named = read_documents(data / "meaning/entities/ewt.test.tsv.gz")
    systems = {
        "arcstream": (run(binary, "parse", "--language", "en", text), our_name_tags(binary, named)),
        f"spaCy, `en_core_web_sm` {pipeline.meta['version']}": (
            spacy_conllu(pipeline, text.read_text(encoding="utf-8")),
            spacy_name_tags(pipeline, named),
        ),
    }
    print("| annotator | words | sentences | Penn tags | names |\n| --- | --- | --- | --- | --- |")
    for name, (conllu, name_tags) in systems.items():
        scores = json.loads(run(binary, "eval", data / "treebanks/en_ewt/test.conllu", "-", "--json", given=conllu))
        figures = [scores[measure]["f1"] for measure in MEASURES] + [name_f1(named, list(name_tags))]
        print(f"| {name} | " + " | ".join(f"{figure:.1f}" for figure in figures) + " |")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
