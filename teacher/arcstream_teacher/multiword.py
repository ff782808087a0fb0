"""Multiword tokens that are not their words put end to end, such as "du" (de le) and "tornou-se" (tornou se)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from os.path import commonprefix

from .conllu import Token

MIN_STEM = 2  # characters that an ending leaves of a token
MAX_CONTEXT = 3  # characters of the stem that an ending may take in, as "arse" does beside "se"
MIN_NEW_WORD = 5  # letters of a first word that the treebank lacks
MIN_ENDING_FORMS = 2
MIN_ENDING_PRECISION = 0.8  # of the treebank's forms with an ending, the share that is expanded so

Reading = tuple[str, ...]


def _endings(form: str, words: Reading) -> Iterator[tuple[str, Reading]]:
    """Yields the endings of a token, each with what it becomes: "ándose" becomes "ando" and "se"."""
    stem = len(commonprefix([form, words[0]]))
    for start in range(max(stem - MAX_CONTEXT, MIN_STEM), stem + 1):
        yield form[start:], (words[0][start:], *words[1:])


class Expansions:
    """Expands a token that the treebank has as the treebank does, and a new one by its ending."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        readings: defaultdict[str, Counter[Reading]] = defaultdict(Counter)
        for token in tokens:
            readings[token.form][tuple(word.form for word in token.words)] += 1
        self._known = set(readings)
        self._words: dict[str, Reading] = {}
        # A form such as the French "des" is one word or two, and only its sentence tells which.
        self.ambiguous: set[str] = set()
        endings: Counter[tuple[str, Reading]] = Counter()
        for form, counts in readings.items():
            words = next((words for words, _ in counts.most_common() if len(words) > 1), None)
            if words is None:
                continue
            endings.update(_endings(form, words))
            if "".join(words) != form:
                self._words[form] = words
                if (form,) in counts:
                    self.ambiguous.add(form)
        forms_with = Counter(form[start:] for form in readings for start in range(MIN_STEM, len(form)))
        self._endings = {
            ending: words
            for (ending, words), forms in endings.items()
            if ending and forms >= max(MIN_ENDING_FORMS, MIN_ENDING_PRECISION * forms_with[ending])
        }

    def words(self, form: str) -> Reading | None:
        """Returns None for a token that is one word, or that the segmenter has to cut."""
        if form in self._known:
            return self._words.get(form)
        if form == form.capitalize() and (words := self._words.get(form.lower())) and form.lower() not in self.ambiguous:
            return words[0].capitalize(), *words[1:]
        if form.lower() in self._known:
            return None
        for start in range(MIN_STEM, len(form)):
            if words := self._endings.get(form[start:]):
                first = form[:start] + words[0]
                return (first, *words[1:]) if not form.isalpha() or self._may_be_word(first) else None
        return None

    def _may_be_word(self, first: str) -> bool:
        """Keeps "Charles" and "perla" whole, which end as a verb with a pronoun does."""
        return first.lower() in self._known or (first.islower() and len(first) >= MIN_NEW_WORD)
