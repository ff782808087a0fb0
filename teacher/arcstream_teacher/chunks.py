"""Splits text into chunks, each of which is labelled into a file of its own, so that a kill loses little."""

import gzip
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from tqdm import tqdm

from .conllu import InputError, read_lines
from .storage import atomically, claim, digest

CHUNK_WORDS = 10_000
HELD_OUT = "held-out"


@dataclass
class Chunk:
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


def source_name(path: Path) -> str:
    return re.sub(r"\s", "_", path.name.removesuffix(".gz").removesuffix(".txt"))


def chunks_of(source: str, lines: Iterable[str], tokenized: bool) -> list[Chunk]:
    runs: list[list[str]] = []
    words = CHUNK_WORDS
    for line in lines:
        if not line.split():
            continue
        if words >= CHUNK_WORDS:
            runs.append([])
            words = 0
        runs[-1].append(line)
        words += len(line.split())
    return [Chunk(source, number, number / len(runs), run, tokenized) for number, run in enumerate(runs)]


def claim_sources(paths: Sequence[Path], out: Path) -> None:
    if len({source_name(path) for path in paths}) < len(paths):
        raise InputError("two of the files have the same name, and so would their chunks")
    for path in paths:
        claim(out / f"{source_name(path)}.json", {f"version of {path.name}": digest(path)})


def split_texts(paths: Sequence[Path], out: Path, hold_out: int) -> list[Chunk]:
    """Returns the chunks to label. Every `hold_out`th of a file is copied instead, for no model to learn from."""
    claim_sources(paths, out)
    chunks = []
    for path in paths:
        source = source_name(path)
        for chunk in chunks_of(source, (line for _, line in read_lines(path)), source.endswith(".tokenized")):
            if hold_out and chunk.number % hold_out == hold_out - 1:
                with atomically(out / HELD_OUT / f"{chunk.name}.txt") as file:
                    file.write("".join(line + "\n" for line in chunk.lines).encode())
            else:
                chunks.append(chunk)
    return chunks


def label_chunks(
    chunks: Sequence[Chunk], label: Callable[[Chunk], str], out: Path, suffix: str, share: tuple[int, int]
) -> None:
    """Writes a gzipped file for each chunk that `out` lacks, within one share: (1, 2) is the first of two."""
    # The files advance together, so that a run that is stopped early has some of every kind of text.
    first, step = share
    own = sorted(chunks, key=lambda chunk: (chunk.place, chunk.source))[first - 1 :: step]
    missing = [chunk for chunk in own if not (out / (chunk.name + suffix)).exists()]
    total = sum(chunk.words for chunk in own)
    done = total - sum(chunk.words for chunk in missing)
    with tqdm(desc="labelling", total=total, initial=done, unit=" words") as progress:
        for chunk in missing:
            labelled = label(chunk)
            with atomically(out / (chunk.name + suffix)) as file:
                file.write(gzip.compress(labelled.encode(), mtime=0))
            progress.update(chunk.words)
