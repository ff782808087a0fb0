"""A treebank, encoded once and kept on disk, and the network's scores on it."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import torch
from torch import Tensor
from tqdm import tqdm

from . import storage
from .annotate import annotate
from .conllu import Paragraph, Sentence, Token, Word, words_of
from .encoder import Encoder
from .inventory import Inventory
from .network import Encoded, Network

# The encoder reads neighbouring sentences together, up to this many words. One pass then serves both to find the
# sentence breaks and to parse.
WINDOW_WORDS = 120
WINDOWS_PER_FILE = 100


@dataclass
class Window:
    sentences: list[Sentence]
    encoded: Encoded

    def encoded_sentences(self) -> Iterator[tuple[list[Word], Encoded]]:
        start = 0
        for words in map(words_of, self.sentences):
            yield words, self.encoded.cut(start, start + len(words))
            start += len(words)

    def sentence_ends(self) -> list[bool]:
        return [word is words[-1] for words in map(words_of, self.sentences) for word in words]

    def tokens(self) -> list[Token]:
        return [token for sentence in self.sentences for token in sentence]


def windows_of(treebank: list[Paragraph]) -> list[list[Sentence]]:
    """Groups the sentences that the encoder reads together."""
    groups: list[list[Sentence]] = []
    size = 0
    for paragraph in treebank:
        for number, sentence in enumerate(paragraph):
            words = len(words_of(sentence))
            if number == 0 or size + words > WINDOW_WORDS:
                groups.append([])
                size = 0
            groups[-1].append(sentence)
            size += words
    return groups


def encode_windows(groups: list[list[Sentence]], encoder: Encoder, folder: Path) -> list[Tensor]:
    """Encodes what `folder` does not hold yet."""
    tokens = [[token for sentence in group for token in sentence] for group in groups]
    vectors = []
    for start in tqdm(range(0, len(groups), WINDOWS_PER_FILE), f"encoding {folder.name}", mininterval=10):
        path = folder / f"{start:06}.pt"
        if not path.exists():
            storage.save(path, encoder.encode_tokens(tokens[start : start + WINDOWS_PER_FILE]))
        vectors += storage.load(path)
    return vectors


def encode_treebank(
    groups: list[list[Sentence]], encoder: Encoder, describe: Callable[[list[str]], tuple[Tensor, Tensor]], folder: Path
) -> list[Window]:
    forms = [[word.form for sentence in group for word in words_of(sentence)] for group in groups]
    return [
        Window(group, Encoded(vectors, *describe(own_forms)))
        for group, own_forms, vectors in zip(groups, forms, encode_windows(groups, encoder, folder), strict=True)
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
