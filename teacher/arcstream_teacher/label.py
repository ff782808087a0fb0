"""Labels running text, in chunks that survive a kill."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import torch
from torch import Tensor

from .annotate import annotate
from .chunks import Chunk, label_chunks, split_texts
from .conllu import Paragraph, Token, Word, Writer, words_of
from .gold import WINDOW_WORDS
from .names import NameNetwork
from .names import load as load_names
from .network import Encoded
from .segmenter import Tokens
from .storage import claim, digest
from .teacher import WEIGHTS, Teacher, load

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


def _settle_ambiguous(teacher: Teacher, tokens: list[Token], vectors: Tensor) -> Tensor:
    """Makes one word of each token such as "des" that is one in its sentence, and returns the words' vectors."""
    kept: list[int] = []
    start = 0
    for token in tokens:
        words = len(token.words)
        if token.form in teacher.segmenter.expansions.ambiguous and teacher.network.whole(vectors[[start]]) > 0:
            token.words = [Word(token.form)]
        kept += range(start, start + len(token.words))
        start += words
    return vectors if len(kept) == len(vectors) else vectors[kept]


@torch.inference_mode()
def label_lines(
    teacher: Teacher, lines: Sequence[str], tokenized: bool, names: NameNetwork | None = None
) -> list[Paragraph]:
    """Labels paragraphs, or if `tokenized` is set, sentences with spaces between their tokens."""
    windows: list[tuple[int, list[Token]]] = []
    for number, found in enumerate(teacher.segmenter.segment(lines)):
        runs = [_retokenise(teacher, lines[number], found)] if tokenized else _windows(found)
        windows += [(number, run) for run in runs]
    paragraphs: list[Paragraph] = [[] for _ in lines]
    sentences = []
    all_vectors = teacher.encoder.encode_tokens([tokens for _, tokens in windows])
    for (number, tokens), vectors in zip(windows, all_vectors, strict=True):
        vectors = _settle_ambiguous(teacher, tokens, vectors)
        encoded = Encoded(vectors, *teacher.inventory.describe([word.form for word in words_of(tokens)]))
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
    if names:
        names.annotate([(words, encoded.vectors) for words, encoded in sentences])
    return paragraphs


def label_files(
    teacher_folder: Path,
    paths: Sequence[Path],
    out: Path,
    hold_out: int,
    share: tuple[int, int],
    int8: bool,
    names_folder: Path | None = None,
) -> None:
    """Writes a gzipped CoNLL-U file for each chunk that `out` lacks. See `split_texts` and `label_chunks`."""
    teacher = load(teacher_folder, int8)
    names = load_names(names_folder, teacher.encoder) if names_folder else None
    teachers = {"teacher": digest(teacher_folder / WEIGHTS), "--names": names_folder and digest(names_folder / WEIGHTS)}
    claim(out / "settings.json", {**teachers, "--hold-out": hold_out})

    def label(chunk: Chunk) -> str:
        writer = Writer(chunk.name, has_spacing=not chunk.tokenized)
        return "".join(map(writer.paragraph, label_lines(teacher, chunk.lines, chunk.tokenized, names)))

    label_chunks(split_texts(paths, out, hold_out), label, out, ".conllu.gz", share)
