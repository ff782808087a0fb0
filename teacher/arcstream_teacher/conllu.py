"""Sentences, and CoNLL-U as far as the teacher needs it."""

import gzip
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

COLUMNS = 10


class InputError(Exception):
    """A fault in what the user gave. Its message names the place and the cause."""


@dataclass(slots=True)
class Word:
    form: str
    lemma: str = "_"
    upos: str = "_"
    xpos: str = "_"
    feats: str = "_"
    head: int = 0
    label: str = "_"
    confidence: float | None = None  # that the head is right
    entity: str = "O"  # an IOB tag


@dataclass(slots=True)
class Token:
    """A stretch of the text. A multiword token, such as "didn't" or "du", holds several words."""

    form: str
    words: list[Word]
    space_after: bool = True

    @property
    def is_concatenation(self) -> bool:
        """Reports whether its words spell it, as those of "didn't" do and those of "du" do not."""
        return "".join(word.form for word in self.words) == self.form


Sentence = list[Token]
Paragraph = list[Sentence]


def words_of(tokens: Iterable[Token]) -> list[Word]:
    return [word for token in tokens for word in token.words]


def text_of(tokens: Iterable[Token]) -> str:
    return "".join(token.form + " " * token.space_after for token in tokens).rstrip()


def read_lines(path: Path) -> Iterator[tuple[int, str]]:
    """Yields the numbered lines of a UTF-8 file, which may be gzipped."""
    with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
        for number, line in enumerate(file, 1):
            try:
                yield number, line.decode("utf-8-sig").rstrip("\r\n")
            except UnicodeDecodeError:
                raise InputError(f"{path}: line {number}: the text is not UTF-8") from None


def read_treebank(path: Path) -> list[Paragraph]:
    """Reads gold trees. A treebank that marks no paragraphs or documents is one long paragraph."""
    paragraphs: list[Paragraph] = [[]]
    rows: list[tuple[int, str]] = []
    for number, line in [*read_lines(path), (0, "")]:
        if re.match(r"#\s*new(par|doc)\b", line):
            paragraphs.append([])
        elif line.strip() and not line.startswith("#"):
            rows.append((number, line))
        elif not line.strip() and rows:
            paragraphs[-1].append(_read_sentence(path, rows))
            rows = []
    if not any(paragraphs):
        raise InputError(f"{path}: the file holds no sentence")
    return [paragraph for paragraph in paragraphs if paragraph]


def _read_sentence(path: Path, rows: list[tuple[int, str]]) -> Sentence:
    sentence: Sentence = []
    last_in_token = 0
    for number, line in rows:
        cells = line.split("\t")
        if len(cells) != COLUMNS or not re.fullmatch(r"\d+([-.]\d+)?", cells[0]) or not cells[1].strip():
            raise InputError(f"{path}: line {number}: a CoNLL-U row has an id, a form and 8 more columns, between tabs")
        identifier, form, lemma, upos, xpos, feats, head, label, _, misc = cells
        space_after = "SpaceAfter=No" not in misc.split("|")
        if "." in identifier:
            continue  # an empty node, which only the enhanced graph has
        if "-" in identifier:
            last_in_token = int(identifier.split("-")[1])
            sentence.append(Token(form, [], space_after))
            continue
        if not head.isdecimal():
            raise InputError(f"{path}: line {number}: the head is {head!r}, and training needs a number")
        if int(identifier) > last_in_token or not sentence:
            sentence.append(Token(form, [], space_after))
        sentence[-1].words.append(Word(form, lemma, upos, xpos, feats, int(head), label))
    words = words_of(sentence)
    if not words or not all(token.words for token in sentence):
        raise InputError(f"{path}: line {rows[0][0]}: the sentence, or a multiword token in it, has no words")
    if any(word.head > len(words) or word.head == position for position, word in enumerate(words, 1)):
        raise InputError(f"{path}: line {rows[0][0]}: a word's head is itself, or lies outside the sentence")
    return sentence


@dataclass
class Writer:
    """Formats sentences, and numbers them."""

    id_prefix: str
    # Input that came cut into tokens has lost its spacing, so no text is claimed for it.
    has_spacing: bool = True
    count: int = field(default=0, init=False)

    def paragraph(self, sentences: Paragraph) -> str:
        return "# newpar\n" * self.has_spacing + "".join(map(self._sentence, sentences))

    def _sentence(self, sentence: Sentence) -> str:
        self.count += 1
        lines = [f"# sent_id = {self.id_prefix}-{self.count}"]
        if self.has_spacing:
            lines.append(f"# text = {text_of(sentence)}")
        position = 0
        for token in sentence:
            spacing = ["SpaceAfter=No"] if self.has_spacing and not token.space_after else []
            if len(token.words) > 1:
                span = f"{position + 1}-{position + len(token.words)}"
                lines.append("\t".join([span, token.form, *"_" * 7, "|".join(spacing) or "_"]))
                spacing = []
            for word in token.words:
                position += 1
                confidence = [] if word.confidence is None else [f"Confidence={word.confidence:.2f}"]
                entity = [] if word.entity == "O" else [f"NER={word.entity}"]
                tags = [word.form, word.lemma, word.upos, word.xpos, word.feats]
                misc = "|".join(confidence + entity + spacing) or "_"
                lines.append("\t".join([str(position), *tags, str(word.head), word.label, "_", misc]))
        return "\n".join(lines) + "\n\n"
