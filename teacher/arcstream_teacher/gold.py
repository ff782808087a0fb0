"""A treebank, encoded once and kept on disk, and the network's scores on it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import torch
from tqdm import tqdm

from . import storage
from .annotate import annotate
from .conllu import Paragraph, Word, words_of
from .encoder import Encoder
from .inventory import Inventory
from .network import Encoded, Network

# The encoder reads neighbouring sentences together, up to this many words. One pass then serves both to find the
# sentence breaks and to parse.
WINDOW_WORDS = 120
WINDOWS_PER_FILE = 100


@dataclass
class Window:
    sentences: list[list[Word]]
    encoded: Encoded

    def encoded_sentences(self) -> Iterator[tuple[list[Word], Encoded]]:
        start = 0
        for words in self.sentences:
            yield words, self.encoded.cut(start, start + len(words))
            start += len(words)

    def sentence_ends(self) -> list[bool]:
        return [word is words[-1] for words in self.sentences for word in words]


def encode_treebank(treebank: list[Paragraph], encoder: Encoder, inventory: Inventory, folder: Path) -> list[Window]:
    """Encodes what `folder` does not hold yet."""
    groups: list[list[list[Word]]] = []
    for paragraph in treebank:
        for number, words in enumerate(map(words_of, paragraph)):
            if number == 0 or sum(map(len, groups[-1])) + len(words) > WINDOW_WORDS:
                groups.append([])
            groups[-1].append(words)
    forms = [[word.form for words in group for word in words] for group in groups]
    vectors = []
    for start in tqdm(range(0, len(groups), WINDOWS_PER_FILE), f"encoding {folder.name}", mininterval=10):
        path = folder / f"{start:06}.pt"
        if not path.exists():
            storage.save(path, encoder.encode(forms[start : start + WINDOWS_PER_FILE]))
        vectors += storage.load(path)
    return [
        Window(group, Encoded(own_vectors, *inventory.describe(own_forms)))
        for group, own_forms, own_vectors in zip(groups, forms, vectors, strict=True)
    ]


@torch.inference_mode()
def score(network: Network, inventory: Inventory, windows: list[Window]) -> str:
    """Scores the network on gold words, over all of them. As in the official scorer, LAS ignores subtypes."""
    gold = [sentence for window in windows for sentence in window.encoded_sentences()]
    guessed = [([Word(word.form) for word in words], encoded) for words, encoded in gold]
    annotate(network, inventory, guessed)
    pairs = [pair for one, other in zip(gold, guessed, strict=True) for pair in zip(one[0], other[0], strict=True)]
    right: Counter[str] = Counter()
    for expected, given in pairs:
        right["UPOS"] += expected.upos == given.upos
        right["XPOS"] += expected.xpos == given.xpos
        right["features"] += expected.feats == given.feats
        right["lemmas"] += expected.lemma == given.lemma
        right["UAS"] += expected.head == given.head
        right["LAS"] += expected.head == given.head and expected.label.split(":")[0] == given.label.split(":")[0]
    return ", ".join(f"{name} {100 * count / len(pairs):.2f}" for name, count in right.items())
