"""Labels running text, in pieces that survive a kill."""

import gzip
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import torch
from tqdm import tqdm

from . import storage
from .annotate import annotate
from .conllu import InputError, Paragraph, Token, Word, Writer, read_lines, words_of
from .gold import WINDOW_WORDS
from .network import Encoded
from .segmenter import Tokens
from .teacher import WEIGHTS, Teacher, claim, digest, load

PIECE_WORDS = 10_000
HELD_OUT = "held-out"
SURE_END = 0.9  # the probability from which the segmenter's sentence break may end a window


def _windows(paragraph: Tokens) -> Iterator[list[Token]]:
    """Cuts a paragraph into runs that the encoder reads at once, where the segmenter is surest of a break."""
    start = 0
    while len(paragraph.tokens) - start > WINDOW_WORDS:
        # A sentence may be longer than a window should be, so the search runs on past that size.
        ends = [*paragraph.sentence_ends[start:-1], 1.0][: 2 * WINDOW_WORDS]
        best = max(range(len(ends)), key=lambda end: (min(ends[end], SURE_END), -abs(end - WINDOW_WORDS)))
        yield paragraph.tokens[start : start + best + 1]
        start += best + 1
    if start < len(paragraph.tokens):
        yield paragraph.tokens[start:]


def _retokenise(teacher: Teacher, line: str, found: Tokens) -> list[Token]:
    """Another tool's tokens follow other conventions, as with hyphens, so the segmenter may cut them further.

    It has not learned from text like "do n't", though, so a token that the treebank has as a word stays whole.
    """
    tokens = []
    pieces = iter(found.tokens)
    for form in line.split():
        own = [next(pieces)]
        while not own[-1].space_after:
            own.append(next(pieces))
        tokens += [Token(form, [Word(form)])] if form in teacher.known_forms else own
    return tokens


@torch.inference_mode()
def label_lines(teacher: Teacher, lines: Sequence[str], tokenized: bool) -> list[Paragraph]:
    """Labels paragraphs, or if `tokenized` is set, sentences with spaces between their tokens."""
    windows: list[tuple[int, list[Token]]] = []
    for number, found in enumerate(teacher.segmenter.segment(lines)):
        runs = [_retokenise(teacher, lines[number], found)] if tokenized else _windows(found)
        windows += [(number, run) for run in runs]
    forms = [[word.form for word in words_of(tokens)] for _, tokens in windows]
    paragraphs: list[Paragraph] = [[] for _ in lines]
    sentences = []
    for (number, tokens), own_forms, vectors in zip(windows, forms, teacher.encoder.encode(forms), strict=True):
        encoded = Encoded(vectors, *teacher.inventory.describe(own_forms))
        odds = teacher.network.breaks(encoded).tolist()
        sentence: list[Token] = []
        start = end = 0
        for token in tokens:
            sentence.append(token)
            end += len(token.words)
            if token is tokens[-1] or (odds[end - 1] > 0 and not tokenized):
                paragraphs[number].append(sentence)
                sentences.append((words_of(sentence), encoded.cut(start, end)))
                sentence, start = [], end
    annotate(teacher.network, teacher.inventory, sentences)
    return paragraphs


@dataclass
class Piece:
    """A run of a file's lines."""

    source: str
    number: int
    place: float  # how far into its file it lies, from 0 to 1
    lines: list[str]
    tokenized: bool

    @property
    def name(self) -> str:
        return f"{self.source}-{self.number:04}"

    @property
    def words(self) -> int:
        return sum(len(line.split()) for line in self.lines)


def _source_name(path: Path) -> str:
    return re.sub(r"\s", "_", path.name.removesuffix(".gz").removesuffix(".txt"))


def _pieces(path: Path) -> list[Piece]:
    runs: list[list[str]] = []
    words = PIECE_WORDS
    for _, line in read_lines(path):
        if not line.split():
            continue
        if words >= PIECE_WORDS:
            runs.append([])
            words = 0
        runs[-1].append(line)
        words += len(line.split())
    source = _source_name(path)
    tokenized = source.endswith(".tokenized")
    return [Piece(source, number, number / len(runs), run, tokenized) for number, run in enumerate(runs)]


def label_files(
    teacher_folder: Path, paths: Sequence[Path], out: Path, hold_out: int, share: tuple[int, int], int8: bool
) -> None:
    """Writes a gzipped CoNLL-U file for each piece that `out` lacks.

    Every `hold_out`th piece of a file is copied instead, as text that no model learns from. Of the other pieces,
    this process takes one share: (1, 2) is the first of two.
    """
    if len({_source_name(path) for path in paths}) < len(paths):
        raise InputError("two of the files have the same name, and so would their pieces")
    teacher = load(teacher_folder, int8)
    claim(out / "settings.json", {"teacher": digest(teacher_folder / WEIGHTS), "--hold-out": hold_out})
    pieces = []
    for path in paths:
        claim(out / f"{_source_name(path)}.json", {f"version of {path.name}": digest(path)})
        for piece in _pieces(path):
            if hold_out and piece.number % hold_out == hold_out - 1:
                with storage.atomically(out / HELD_OUT / f"{piece.name}.txt") as file:
                    file.write("".join(line + "\n" for line in piece.lines).encode())
            else:
                pieces.append(piece)
    # The files advance together, so that a run that is stopped early has some of every kind of text.
    pieces.sort(key=lambda piece: (piece.place, piece.source))
    first, step = share
    pieces = pieces[first - 1 :: step]
    missing = [piece for piece in pieces if not (out / f"{piece.name}.conllu.gz").exists()]
    total = sum(piece.words for piece in pieces)
    done = total - sum(piece.words for piece in missing)
    with tqdm(desc="labelling", total=total, initial=done, unit=" words") as progress:
        for piece in missing:
            writer = Writer(piece.name, has_spacing=not piece.tokenized)
            text = "".join(map(writer.paragraph, label_lines(teacher, piece.lines, piece.tokenized)))
            with storage.atomically(out / f"{piece.name}.conllu.gz") as file:
                file.write(gzip.compress(text.encode(), mtime=0))
            progress.update(piece.words)
