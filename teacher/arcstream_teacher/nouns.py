"""Writes what arcstream knows of English nouns and names, by which it finds what a pronoun refers to."""

import importlib
import pkgutil
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from .storage import atomically
from .wordnet import rows, words_of

# WordNet files each sense of a noun under one of these, by its number.
CLASSES = {
    4: "act", 5: "animal", 6: "artifact", 7: "attribute", 8: "body", 9: "cognition", 10: "communication", 11: "event",
    13: "food", 14: "group", 15: "location", 17: "object", 18: "person", 19: "phenomenon", 20: "plant",
    21: "possession", 23: "quantity", 26: "state", 27: "substance", 28: "time",
}  # fmt: skip
# Of the other classes, only the nouns that WordNet's own corpus has are listed.
LISTED_WHOLE = {"person", "group"}
# A place that is an instance of one of these is listed under it. "Country" is looked for before "state".
PLACE_KINDS = ("city", "town", "country", "state", "province", "island")
BROADER = {"@", "@i"}  # the pointers to a synset's hypernyms
# A given name is listed under a gender if the other has it in at most this share of the languages that have it.
MAX_OTHER_GENDER = 0.2
LINE_WIDTH = 120


def _broader(synset: list[str]) -> list[str]:
    """Returns the offsets of a synset's hypernyms. A pointer has four cells, after the words and their count."""
    start = 5 + 2 * int(synset[3], 16)
    return [synset[at + 1] for at in range(start, start + 4 * int(synset[start - 1]), 4) if synset[at] in BROADER]


def _place_kind(synset: list[str], synsets: dict[str, list[str]]) -> str | None:
    """Looks upwards from a place, level by level."""
    level = [synset]
    while level := [synsets[offset] for below in level for offset in _broader(below)]:
        words = {word for above in level for word in words_of(above)}
        if kind := next((kind for kind in PLACE_KINDS if kind in words), None):
            return kind
    return None


def noun_classes(wordnet: Path) -> Iterator[tuple[str, str]]:
    """Yields each common noun's class, and each place's kind, by its commonest sense."""
    synsets = {synset[0]: synset for synset in rows(wordnet / "data.noun")}
    for entry in rows(wordnet / "index.noun"):
        word, senses = entry[0], int(entry[2])
        first, is_attested = synsets[entry[-senses]], entry[-senses - 1] != "0"
        own = CLASSES.get(int(first[1]))
        # The first sense may be a name, as that of "rebel" is. A later one then counts if it is of the same class.
        is_common = any(word in words_of(synsets[at]) and synsets[at][1] == first[1] for at in entry[-senses:])
        if own and word.isalpha() and is_common and (is_attested or own in LISTED_WHOLE):
            yield own, word
        name = next((name for name in words_of(first) if name.lower() == word != name), None)
        if name and own in ("location", "object") and (kind := _place_kind(first, synsets)):
            yield kind, name


def given_names() -> Iterator[tuple[str, str]]:
    """Yields the given names in Latin letters that Faker has for one gender, in any of its languages."""
    package = importlib.import_module("faker.providers.person")
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for module in pkgutil.iter_modules(package.__path__):
        provider = importlib.import_module(f"{package.__name__}.{module.name}").Provider
        for gender in "male", "female":
            for name in set(vars(provider).get(f"first_names_{gender}", ())):
                if name.isalpha() and name.istitle() and max(name) <= "ž":
                    counts[name][gender] += 1
    for name, genders in counts.items():
        gender, count = genders.most_common(1)[0]
        if genders.total() - count <= MAX_OTHER_GENDER * genders.total():
            yield gender, name


def write_nouns(wordnet: Path, out: Path) -> None:
    """Writes lines of a class and some of its words. An underscore stands for a space inside a name."""
    words: defaultdict[str, list[str]] = defaultdict(list)
    for own, word in [*noun_classes(wordnet), *given_names()]:
        words[own].append(word)
    wrapper = textwrap.TextWrapper(LINE_WIDTH, break_on_hyphens=False, break_long_words=False)
    with atomically(out) as file:
        for own in sorted(words):
            wrapper.initial_indent = wrapper.subsequent_indent = own + " "
            file.write((wrapper.fill(" ".join(sorted(words[own]))) + "\n").encode())
