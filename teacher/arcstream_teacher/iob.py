"""Sentences whose names are marked, as the teacher of names reads them."""

from collections.abc import Iterator
from pathlib import Path

from .conllu import COLUMNS, InputError, Paragraph, Sentence, Token, Word, read_lines, words_of

OUTSIDE = "O"
# A type that stands for any of the three kinds of place, in data that does not tell them apart.
PLACE = "PLACE"
PLACES = ("GPE", "LOC", "FAC")
TYPES = ("PERSON", "ORG", *PLACES)
SYNONYMS = {"PER": "PERSON"}
# OntoNotes counts these as a part of an English name. Data in other languages has no such words in its names.
ENGLISH_ARTICLE, ENGLISH_POSSESSIVES = "the", ("'s", "’s", "'", "’")


def spans(tags: list[str]) -> Iterator[tuple[int, int, str]]:
    """Yields the start, end and type of each name. An I- tag that continues nothing starts one."""
    start, kind = 0, ""
    for position, tag in enumerate([*tags, OUTSIDE]):
        if kind and tag != f"I-{kind}":
            yield start, position, kind
            kind = ""
        if not kind and tag != OUTSIDE:
            start, kind = position, tag[2:]


def mark(words: list[Word], kind: str) -> None:
    for position, word in enumerate(words):
        word.entity = f"{'I' if position else 'B'}-{kind}"


def _read_word(path: Path, number: int, line: str) -> Word | None:
    cells = line.split("\t")
    if len(cells) == COLUMNS:
        tag = next((cell.removeprefix("NER=") for cell in cells[-1].split("|") if cell.startswith("NER=")), OUTSIDE)
        return Word(cells[1], entity=tag) if cells[0].isdecimal() else None
    if len(cells) < 2 or not cells[-2].strip() or not (cells[-1] == OUTSIDE or cells[-1].startswith(("B-", "I-"))):
        raise InputError(f"{path}: line {number}: want CoNLL-U, or a word, a tab and an IOB tag")
    return Word(cells[-2], entity=cells[-1])


def _keep_names(sentence: Sentence, tells_places_apart: bool) -> None:
    words = words_of(sentence)
    found = list(spans([word.entity for word in words]))
    for word in words:
        word.entity = OUTSIDE
    for start, end, kind in found:
        kind = SYNONYMS.get(kind, kind)
        start += words[start].form.lower() == ENGLISH_ARTICLE
        end -= words[end - 1].form in ENGLISH_POSSESSIVES
        if kind in TYPES:
            mark(words[start:end], PLACE if kind in PLACES and not tells_places_apart else kind)


def read_names(path: Path) -> Paragraph:
    """Reads IOB columns, or CoNLL-U with NER in MISC, and keeps the people, organisations and places."""
    sentences: Paragraph = [[]]
    for number, line in read_lines(path):
        if not line.strip():
            sentences.append([])
        elif (not line.startswith("#") or line.startswith("#\t")) and (word := _read_word(path, number, line)):
            sentences[-1].append(Token(word.form, [word]))
    tags = {word.entity for sentence in sentences for word in words_of(sentence)}
    if not tags - {OUTSIDE}:
        raise InputError(f"{path}: the file marks no entity")
    for sentence in sentences:
        _keep_names(sentence, tells_places_apart="B-GPE" in tags)
    return [sentence for sentence in sentences if sentence]
