"""Trains the network on an encoded treebank."""

import random
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy

from .gold import Window, score
from .inventory import Inventory, tag_of
from .network import Encoded, Network, any_right_loss
from .optimise import batches_by_length, optimise
from .precision import mixed_precision

BATCH_WORDS = 700
RULE_SHARE = 0.5  # of the loss, beside 1 each for tags, heads and labels
BREAK_SHARE = 2
WINDOWS_PER_STEP = 3  # sentence breaks are learned from a sample
RELATED_WORDS = 40_000  # of related treebanks, in each epoch
AMBIGUOUS_PER_STEP = 16


@dataclass
class Example:
    """A sentence. Each of its words may have several right tags, lemma rules and labels, or none."""

    encoded: Encoded
    right_tags: Tensor  # [word][tag]
    right_rules: Tensor
    right_labels: Tensor
    heads: Tensor


def _examples(windows: list[Window], inventory: Inventory, is_related: bool) -> list[Example]:
    """A related treebank teaches only what UD has in every language: heads, UPOS, and labels without subtypes."""

    @cache
    def tags(tag: tuple[str, str, str]) -> Tensor:
        return torch.tensor([own[0] == tag[0] if is_related else own == tag for own in inventory.tags])

    @cache
    def labels(label: str) -> Tensor:
        universal = label.split(":")[0]
        return torch.tensor([own.split(":")[0] == universal if is_related else own == label for own in inventory.labels])

    @cache
    def rules(form: str, lemma: str) -> Tensor:
        right = torch.zeros(len(inventory.lemmatiser.rules), dtype=torch.bool)
        if not is_related:
            right[[rule for rule, given in inventory.lemmatiser.candidates(form).items() if given == lemma]] = True
        return right

    return [
        Example(
            encoded,
            right_tags=torch.stack([tags(tag_of(word)) for word in words]),
            right_rules=torch.stack([rules(word.form, word.lemma) for word in words]),
            right_labels=torch.stack([labels(word.label) for word in words]),
            heads=torch.tensor([word.head for word in words]),
        )
        for window in windows
        for words, encoded in window.encoded_sentences()
    ]


def _sentence_loss(network: Network, batch: list[Example]) -> Tensor:
    scores = network([example.encoded for example in batch])
    heads = torch.cat([example.heads for example in batch])
    loss: Tensor = (
        any_right_loss(scores.tags, torch.cat([example.right_tags for example in batch]))
        + cross_entropy(scores.heads, heads)
        + any_right_loss(network.labels(scores, heads), torch.cat([example.right_labels for example in batch]))
        + RULE_SHARE * any_right_loss(scores.rules, torch.cat([example.right_rules for example in batch]))
    )
    return loss


def _ambiguous_tokens(windows: list[Window], forms: set[str]) -> list[tuple[Tensor, bool]]:
    """Returns the vector of each token with one of the forms, and whether it is a single word."""
    found = []
    for window in windows:
        start = 0
        for token in window.tokens():
            if token.form in forms:
                found.append((window.encoded.vectors[start], len(token.words) == 1))
            start += len(token.words)
    return found


def _whole_loss(network: Network, tokens: list[tuple[Tensor, bool]]) -> Tensor:
    if not tokens:
        return torch.zeros(())
    odds = network.whole(torch.stack([vector.float() for vector, _ in tokens]))
    return binary_cross_entropy_with_logits(odds, torch.tensor([float(whole) for _, whole in tokens]))


def _break_loss(network: Network, windows: list[Window]) -> Tensor:
    odds = torch.cat([network.breaks(window.encoded) for window in windows])
    ends = torch.tensor([float(end) for window in windows for end in window.sentence_ends()])
    return BREAK_SHARE * binary_cross_entropy_with_logits(odds, ends)


@dataclass
class Lessons:
    """What the network learns from, and is scored on."""

    train: list[Window]
    related: list[Window]
    dev: list[Window]
    ambiguous_forms: set[str]


@dataclass
class Step:
    sentences: list[Example]
    windows: list[Window]
    ambiguous: list[tuple[Tensor, bool]]


def train_network(
    network: Network, inventory: Inventory, lessons: Lessons, epochs: int, seed: int, checkpoint: Path
) -> Network:
    own = _examples(lessons.train, inventory, is_related=False)
    related = _examples(lessons.related, inventory, is_related=True)
    related_words = sum(len(example.heads) for example in related)
    related_per_epoch = len(related) * RELATED_WORDS // max(related_words, RELATED_WORDS)
    ambiguous = _ambiguous_tokens(lessons.train, lessons.ambiguous_forms)

    def steps_of_epoch(rng: random.Random) -> list[Step]:
        examples = own + rng.sample(related, related_per_epoch)
        # The jitter puts a sentence with other neighbours in each epoch.
        batches = batches_by_length([len(example.heads) + 2 * rng.random() for example in examples], BATCH_WORDS)
        rng.shuffle(batches)
        return [
            Step(
                [examples[index] for index in batch],
                rng.choices(lessons.train, k=WINDOWS_PER_STEP),
                rng.sample(ambiguous, min(len(ambiguous), AMBIGUOUS_PER_STEP)),
            )
            for batch in batches
        ]

    def loss(step: Step) -> Tensor:
        with mixed_precision():
            parsing = _sentence_loss(network, step.sentences)
            return parsing + _break_loss(network, step.windows) + _whole_loss(network, step.ambiguous)

    return optimise(
        network,
        steps_of_epoch=steps_of_epoch,
        loss=loss,
        report=lambda model: score(model, inventory, lessons.dev),
        epochs=epochs,
        rate=2.5e-3,
        seed=seed,
        checkpoint=checkpoint,
    )
