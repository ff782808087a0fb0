"""Reads Princeton's WordNet 3, as Debian's wordnet-base has it, and writes a lexicon for `arcstream train`."""

from collections.abc import Iterator
from pathlib import Path

from .conllu import read_lines
from .storage import atomically

# Adverbs are left out: the treebanks give few of them another lemma than their form.
PARTS_OF_SPEECH = {"noun": "NOUN", "verb": "VERB", "adj": "ADJ"}


def rows(path: Path) -> Iterator[list[str]]:
    """Yields the cells of each line, but for the licence's, which are indented."""
    return (line.split() for _, line in read_lines(path) if line and not line.startswith(" "))


def words_of(synset: list[str]) -> list[str]:
    """Takes a row of a data file. An adjective may have its position in brackets."""
    count = int(synset[3], 16)
    return [word.partition("(")[0] for word in synset[4 : 4 + 2 * count : 2]]


def _is_common_word(word: str) -> bool:
    return word.isalpha() and word.islower()


def lexicon_lines(folder: Path) -> Iterator[str]:
    for part, upos in PARTS_OF_SPEECH.items():
        lemmas = {word for synset in rows(folder / f"data.{part}") for word in words_of(synset)}
        lemmas = set(filter(_is_common_word, lemmas))
        yield from (f"{lemma}\t{lemma}\t{upos}\n" for lemma in sorted(lemmas))
        for form, *own_lemmas in rows(folder / f"{part}.exc"):
            if _is_common_word(form) and form not in own_lemmas:
                yield from (f"{form}\t{lemma}\t{upos}\n" for lemma in own_lemmas if lemma in lemmas)


def write_lexicon(folder: Path, out: Path) -> None:
    with atomically(out) as file:
        file.write("".join(lexicon_lines(folder)).encode())
