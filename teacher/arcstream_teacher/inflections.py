"""Makes a lexicon for `arcstream train` from a language's table of endings, and from the words of labelled text.

A small treebank shows few of a language's irregular forms, so a lemmatiser that learns from it alone makes "stohlen" of
"gestohlen". The table says which lemmas a form could have, and the text says which of those are words.
The README has the table's format.
"""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from .conllu import COLUMNS, InputError, read_lines
from .storage import atomically

FORM, LEMMA, UPOS, FEATS = 1, 2, 3, 5
MIN_USES = 2  # a form that the teacher has tagged so only once is often another kind of word
MIN_SHARE = 0.3  # of a form's uses, for it to have some features
MIN_LEMMA_SHARE = 0.1  # of a form's uses, for it to be the lemma of others
MIN_HEAD_LETTERS = 5  # of the last part of a compound

Features = frozenset[str]


class Ending(NamedTuple):
    """What a lemma has in the place of a form's ending."""

    of_lemma: str
    # The form is expected to have one of these, if there are any.
    features: Features
    is_irregular: bool
    is_whole_word: bool


@dataclass
class Table:
    """The inflections of one part of speech."""

    upos: str
    # A word with all of these is its own lemma.
    lemma_features: Features = frozenset()
    endings: defaultdict[str, list[Ending]] = field(default_factory=lambda: defaultdict(list))
    # Each is a stem's letters in a form, and in its lemma.
    changes: list[tuple[str, str]] = field(default_factory=list)
    # Each is what a form with some features has before its stem, and what its lemma has there: "aufge" and "auf".
    prefixes: dict[str, tuple[str, Features]] = field(default_factory=dict)
    # A form has the same value of these features as its lemma.
    agreements: list[str] = field(default_factory=list)
    has_compounds: bool = False

    @cached_property
    def lemma_endings(self) -> tuple[str, ...]:
        return tuple({ending.of_lemma for endings in self.endings.values() for ending in endings})


def _spell_out(item: str) -> Iterator[str]:
    """Makes "sang" and "sangen" of "sang(|en)"."""
    parts = re.split(r"[()]", item)
    return ("".join(choice) for choice in itertools.product(*(part.split("|") for part in parts)))


def read_tables(path: Path) -> list[Table]:
    tables: list[Table] = []
    named: dict[str, str] = {}
    is_irregular = False
    for number, line in read_lines(path):
        head, colon, rest = line.partition(":")
        if not line.strip() or line.startswith("#"):
            continue
        if not colon or not head.split() or not (tables or head.isupper()):
            raise InputError(f"{path}, line {number}: expected a name and a colon, and first of all a UPOS tag")
        name, *features = head.split()
        try:
            items = rest.format_map(named).split()
        except (KeyError, ValueError, IndexError) as error:
            raise InputError(f"{path}, line {number}: no list is named {error}") from None
        if name.isupper():
            tables.append(Table(name, frozenset(items)))
            is_irregular = False
        elif name.startswith("{"):
            name = name.strip("{}")
            named[name] = f"({'|'.join([named[name][1:-1], *items] if name in named else items)})"
        elif name == "irregular":
            is_irregular = True
        elif name == "changes":
            tables[-1].changes = [item.partition(">")[::2] for item in items]
        elif name == "agrees":
            tables[-1].agreements = items
        elif name == "prefixes":
            for before, infix in (item.partition(">")[::2] for item in items):
                tables[-1].prefixes |= {start + infix: (start, frozenset(features)) for start in _spell_out(before)}
        elif name == "compounds":
            tables[-1].has_compounds = True
        else:
            ending = Ending(name.strip("=-"), frozenset(features), is_irregular, name.startswith("="))
            for of_form in itertools.chain.from_iterable(map(_spell_out, items)):
                tables[-1].endings[of_form.strip("-")].append(ending)
    return tables


class Reading(NamedTuple):
    lemma: str
    # 1 if the form has the features that this reading expects, -1 if it lacks them, and 0 if none are expected.
    fit: int
    keeps_stem: bool
    letters_explained: int


class Analyser:
    """Finds the lemmas of one part of speech. Forms and lemmas are in lower case."""

    def __init__(self, table: Table, uses: dict[str, Counter[Features]]) -> None:
        self.table, self.uses = table, uses
        self.lemma_uses = Counter({form: self._uses_as_lemma(form) for form in uses})
        self.readings = {form: list(self._readings(form)) for form in uses}
        self.forms_explained = Counter(
            lemma for readings in self.readings.values() for lemma in {reading.lemma for reading in readings}
        )

    def _uses_as_lemma(self, form: str) -> int:
        counts = self.uses[form]
        own = sum(count for features, count in counts.items() if self.table.lemma_features <= features)
        has_ending = form.endswith(self.table.lemma_endings)
        has_prefix = any(fit > 0 for _, fit in self._without_prefix(form))  # "aufzugeben" is an infinitive too
        return own if own >= MIN_LEMMA_SHARE * counts.total() and has_ending and not has_prefix else 0

    def _fit(self, form: str, expected: Features) -> int:
        if not expected:
            return 0
        counts = self.uses[form]
        fitting = sum(count for features, count in counts.items() if expected & features)
        return 1 if fitting >= MIN_SHARE * counts.total() else -1

    def _without_prefix(self, form: str) -> Iterator[tuple[str, int]]:
        """Yields the form with a fit of 0, and then with its lemma's prefix for each that it has, with that one's fit."""
        yield form, 0
        for length in range(1, len(form)):
            if form[:length] in self.table.prefixes:
                of_lemma, features = self.table.prefixes[form[:length]]
                yield of_lemma + form[length:], self._fit(form, features)

    def _readings(self, form: str) -> Iterator[Reading]:
        for plain, prefix_fit in self._without_prefix(form):
            for cut in range(len(plain) + 1):
                stem, explained = plain[:cut], len(form) - cut
                for ending in self.table.endings.get(plain[cut:], ()):
                    if ending.is_irregular:
                        lemma = stem + ending.of_lemma
                        is_word = not stem or self.lemma_uses[lemma] > 0  # "demeure" is no form of "mourir"
                        if not (ending.is_whole_word and stem):
                            yield Reading(lemma, prefix_fit or int(is_word), True, explained)
                    elif stem:
                        fit = prefix_fit or self._fit(form, ending.features)
                        yield Reading(stem + ending.of_lemma, fit, True, explained)
                        for lemma in self._changed(stem, ending):
                            yield Reading(lemma, fit, False, explained)

    def _changed(self, stem: str, ending: Ending) -> Iterator[str]:
        """Yields the lemmas of the text that have the stem with one change undone."""
        for in_form, in_lemma in self.table.changes:
            before, found, after = stem.rpartition(in_form)
            if found and self.lemma_uses[lemma := before + in_lemma + after + ending.of_lemma]:
                yield lemma

    def _usual_value(self, form: str, name: str) -> str:
        values: Counter[str] = Counter()
        for features, count in self.uses.get(form, Counter()).items():
            values.update({feature: count for feature in features if feature.startswith(name + "=")})
        return values.most_common(1)[0][0] if values else ""

    def _is_plausible(self, form: str, reading: Reading) -> bool:
        agrees = all(self._usual_value(form, n) == self._usual_value(reading.lemma, n) for n in self.table.agreements)
        return agrees and (reading.fit >= 0 or self.lemma_uses[reading.lemma] > self.uses[form].total())

    def _rank(self, reading: Reading) -> tuple[int, ...]:
        uses, forms = self.lemma_uses[reading.lemma], self.forms_explained[reading.lemma]
        return uses > 0, reading.keeps_stem, reading.fit, uses, forms, reading.letters_explained

    def lemma(self, form: str) -> str | None:
        """Returns None if the table and the text leave a doubt."""
        readings = [reading for reading in self.readings[form] if self._is_plausible(form, reading)]
        # A teacher takes some irregular forms for lemmas, which are then rarer than their own.
        own_uses = self.lemma_uses[form]
        is_irregular = any(r.letters_explained == len(form) and self.lemma_uses[r.lemma] > own_uses for r in readings)
        if own_uses >= MIN_SHARE * self.uses[form].total() and not is_irregular:
            return form
        ranks = {reading.lemma: self._rank(reading) for reading in sorted(readings, key=self._rank)}
        best = [lemma for lemma, rank in ranks.items() if rank == max(ranks.values())]
        if self.table.has_compounds and not any(self.lemma_uses[lemma] for lemma in best):
            return self._compound_lemma(form)
        return best[0] if len(best) == 1 else None

    def _compound_lemma(self, form: str) -> str | None:
        heads = (form[start:] for start in range(2, len(form) - MIN_HEAD_LETTERS + 1))
        head = next((head for head in heads if self.uses.get(head, Counter()).total() >= MIN_USES), None)
        lemma = head and self.lemma(head)
        return form.removesuffix(head) + lemma if head and lemma else None

    def lemmas(self) -> dict[str, str]:
        """Gives the lemma of each form that the text has often enough, and of each irregular form of those lemmas."""
        found = {form: self.lemma(form) for form, counts in self.uses.items() if counts.total() >= MIN_USES}
        lemmas = {form: lemma for form, lemma in found.items() if lemma}
        irregular = defaultdict(list)
        for of_form, endings in self.table.endings.items():
            for ending in endings:
                if ending.is_irregular:
                    irregular[ending.of_lemma].append((of_form, ending.is_whole_word))
        for lemma in [*irregular, *sorted(filter(self.lemma_uses.get, set(lemmas.values())))]:
            # The longest ending decides: "fressen" does not go like "essen".
            cut = next((cut for cut in range(len(lemma)) if lemma[cut:] in irregular), None)
            for of_form, is_whole_word in [] if cut is None else irregular[lemma[cut:]]:
                if not (is_whole_word and cut):
                    lemmas.setdefault(lemma[:cut] + of_form, lemma)
        return lemmas


class Inflections:
    """A language's tables, with what its labelled text shows of the words."""

    def __init__(self, path: Path, labelled: Iterable[Path]) -> None:
        tables = read_tables(path)
        uses: dict[str, defaultdict[str, Counter[Features]]] = {table.upos: defaultdict(Counter) for table in tables}
        self._capitals: Counter[str] = Counter()
        for _, line in itertools.chain.from_iterable(map(read_lines, labelled)):
            cells = line.split("\t")
            if len(cells) == COLUMNS and cells[UPOS] in uses and cells[FORM].isalpha():
                uses[cells[UPOS]][cells[FORM].lower()][frozenset(cells[FEATS].split("|"))] += 1
                self._capitals[cells[UPOS]] += 1 if cells[FORM][0].isupper() else -1
        self._analysers = {table.upos: Analyser(table, dict(uses[table.upos])) for table in tables}
        self._lemmas = {upos: analyser.lemmas() for upos, analyser in self._analysers.items()}

    def _spell(self, word: str, upos: str) -> str:
        return word.capitalize() if self._capitals[upos] > 0 else word  # as German spells its nouns

    def write_lexicon(self, out: Path) -> None:
        rows = {
            f"{self._spell(listed, upos)}\t{self._spell(lemma, upos)}\t{upos}\n"
            for upos, lemmas in self._lemmas.items()
            for form, lemma in lemmas.items()
            for listed in (form, lemma)
            if form != lemma
        }
        with atomically(out) as file:
            file.write("".join(sorted(rows)).encode())

    def mend(self, treebank: Path, out: Path) -> None:
        """Copies a treebank, with our lemma wherever that is a word of the text and its own is not.

        Some treebanks' lemmas were made by a program: Spanish-GSD has "nacir" for "nacer".
        """
        rows = [line.split("\t") for _, line in read_lines(treebank)]
        for cells in rows:
            if len(cells) == COLUMNS and cells[UPOS] in self._analysers:
                analyser, form = self._analysers[cells[UPOS]], cells[FORM].lower()
                ours = self._lemmas[cells[UPOS]].get(form) or form in analyser.uses and analyser.lemma(form)
                if ours and analyser.lemma_uses[ours] and not analyser.lemma_uses[cells[LEMMA].lower()]:
                    cells[LEMMA] = self._spell(ours, cells[UPOS])
        with atomically(out) as file:
            file.write("".join("\t".join(cells) + "\n" for cells in rows).encode())
