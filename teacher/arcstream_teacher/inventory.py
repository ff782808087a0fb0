"""The classes that the network chooses among, as a treebank has them."""

from collections.abc import Sequence

import torch
from torch import Tensor

from .characters import bucket, plain_quotes
from .conllu import Word
from .encoder import Encoder
from .lemmas import Lemmatiser

SPELLING_BUCKETS = 8192
# How a lemma rule stands to a form. Whether the encoder knows the lemma tells "graze" from "graz".
MISFITS, FITS, FITS_KNOWN_LEMMA = range(3)


def tag_of(word: Word) -> tuple[str, str, str]:
    """A class is a whole combination that the treebank has, which keeps the three columns consistent."""
    return word.upos, word.xpos, word.feats


class Inventory:
    def __init__(self, words: Sequence[Word], encoder: Encoder) -> None:
        self.tags = sorted({tag_of(word) for word in words})
        self.labels = sorted({word.label for word in words})
        self.root_labels = {word.label for word in words if word.head == 0}
        self.word_labels = {word.label for word in words if word.head != 0}
        self.lemmatiser = Lemmatiser(words)
        self._encoder = encoder
        self._forms: dict[str, tuple[Tensor, Tensor]] = {}

    def tag_parts(self) -> Tensor:
        """Returns [part][tag], 1 where a tag has that UPOS, XPOS or feature. Rare tags learn through their parts."""
        parts = [{f"UPOS {upos}", f"XPOS {xpos}", *feats.split("|")} for upos, xpos, feats in self.tags]
        return torch.tensor([[float(name in own) for own in parts] for name in sorted(set().union(*parts))])

    def describe(self, forms: Sequence[str]) -> tuple[Tensor, Tensor]:
        """Returns the forms' hashed spellings, and [form][rule]: how each lemma rule fits."""
        for form in forms:
            if form not in self._forms:
                self._forms[form] = _spelling(form), self._rule_fits(form)
        spellings, fits = zip(*(self._forms[form] for form in forms), strict=True)
        return torch.stack(spellings), torch.stack(fits)

    def describe_related(self, forms: Sequence[str], treebank: int) -> tuple[Tensor, Tensor]:
        """Is `describe` for the words of a related treebank. Their spellings are hashed apart, which tells the network
        whose conventions a sentence follows. No lemmas are learned from them, so every rule is said to fit."""
        spellings = torch.stack([_spelling(form, f"related {treebank} ") for form in forms])
        return spellings, torch.tensor(FITS, dtype=torch.int8).expand(len(forms), len(self.lemmatiser.rules))

    def _rule_fits(self, form: str) -> Tensor:
        fits = [MISFITS] * len(self.lemmatiser.rules)
        for rule, lemma in self.lemmatiser.candidates(form).items():
            fits[rule] = FITS_KNOWN_LEMMA if self._encoder.knows(lemma) else FITS
        return torch.tensor(fits, dtype=torch.int8)


def _spelling(form: str, prefix: str = "") -> Tensor:
    """The encoder sees pieces, which hide how a word ends and whether it has capitals."""
    lower = plain_quotes(form).lower()
    shape = [form[0].isupper(), form.isupper(), form.isalpha(), any(map(str.isdigit, form))]
    parts = [f"shape {shape}", *(f"suffix {size} {lower[-size:]}" for size in (1, 2, 3))]
    return torch.tensor([bucket(prefix + part, SPELLING_BUCKETS) for part in parts])
