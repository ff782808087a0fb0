"""Lemmas: a dictionary of the treebank's words, and edit rules for all others."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from difflib import SequenceMatcher
from typing import NamedTuple

from .characters import plain_quotes
from .conllu import Word

MIN_RULE_FORMS = 2  # a rule that only one form follows is that form's irregularity, and the dictionary has it
CASINGS: dict[str, Callable[[str], str]] = {"keep": str, "lower": str.lower, "title": str.capitalize}


class Rule(NamedTuple):
    """Sets a form's case, and then replaces its beginning and its end."""

    casing: str
    old_prefix: str
    new_prefix: str
    old_suffix: str
    new_suffix: str

    def apply(self, form: str) -> str | None:
        """Returns None for a form that the rule does not fit."""
        form = CASINGS[self.casing](plain_quotes(form))
        end = len(form) - len(self.old_suffix)
        if end <= len(self.old_prefix) or not form.startswith(self.old_prefix) or not form.endswith(self.old_suffix):
            return None
        return self.new_prefix + form[len(self.old_prefix) : end] + self.new_suffix


IDENTITY = Rule("keep", "", "", "", "")


def rule_between(form: str, lemma: str) -> Rule | None:
    """Returns the rule that keeps the most of a form, or None if it shares nothing with its lemma."""
    best, longest = None, 0
    for casing, recase in CASINGS.items():
        cased = recase(plain_quotes(form))
        in_form, in_lemma, size = SequenceMatcher(None, cased, lemma, autojunk=False).find_longest_match()
        if size > longest:
            longest = size
            best = Rule(casing, cased[:in_form], lemma[:in_lemma], cased[in_form + size :], lemma[in_lemma + size :])
    return best


def _key(word: Word) -> tuple[str, str, str]:
    return plain_quotes(word.form), word.upos, word.xpos


class Lemmatiser:
    def __init__(self, words: Iterable[Word]) -> None:
        counts: defaultdict[tuple[str, str, str], Counter[str]] = defaultdict(Counter)
        for word in words:
            counts[_key(word)][word.lemma] += 1
        self._dictionary = {key: lemmas.most_common(1)[0][0] for key, lemmas in counts.items()}
        pairs = {(form, lemma) for (form, _, _), lemmas in counts.items() for lemma in lemmas if lemma != "_"}
        self._has_lemmas = bool(pairs)
        forms_of_rule = Counter(rule_between(form, lemma) for form, lemma in pairs)
        common = {rule for rule, forms in forms_of_rule.items() if rule and forms >= MIN_RULE_FORMS}
        self.rules = [IDENTITY, *sorted(common - {IDENTITY})]
        self._by_suffix: defaultdict[str, list[int]] = defaultdict(list)
        for index, rule in enumerate(self.rules):
            self._by_suffix[rule.old_suffix.lower()].append(index)

    def candidates(self, form: str) -> dict[int, str]:
        """Returns the lemma that each fitting rule gives, by the rule's index. The first rule fits every form."""
        lower = plain_quotes(form).lower()
        indices = (index for start in range(len(lower) + 1) for index in self._by_suffix.get(lower[start:], ()))
        return {index: lemma for index in indices if (lemma := self.rules[index].apply(form))}

    def lemma(self, word: Word, rule: int) -> str:
        """Looks a tagged word up, and falls back on the rule that the network chose."""
        if not self._has_lemmas:
            return "_"
        return self._dictionary.get(_key(word)) or self.rules[rule].apply(word.form) or word.form
