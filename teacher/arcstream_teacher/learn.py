"""Trains the network on an encoded treebank."""

import random
from dataclasses import dataclass
from pathlib import Path

import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy

from .conllu import Word
from .gold import Window, score
from .inventory import Inventory, tag_of
from .network import IMPOSSIBLE, Encoded, Network
from .optimise import batches_by_length, optimise
from .precision import mixed_precision

BATCH_WORDS = 700
RULE_SHARE = 0.5  # of the loss, beside 1 each for tags, heads and labels
BREAK_SHARE = 2
WINDOWS_PER_STEP = 3  # sentence breaks are learned from a sample


@dataclass
class Example:
    encoded: Encoded
    tags: Tensor
    right_rules: Tensor  # [word][rule]. Several rules may give the right lemma, or none.
    heads: Tensor
    labels: Tensor


def _examples(windows: list[Window], inventory: Inventory) -> list[Example]:
    tags = {tag: index for index, tag in enumerate(inventory.tags)}
    right_rules: dict[tuple[str, str], Tensor] = {}

    def rules_of(word: Word) -> Tensor:
        key = word.form, word.lemma
        if key not in right_rules:
            lemmas = [rule.apply(word.form) for rule in inventory.lemmatiser.rules]
            right_rules[key] = torch.tensor([lemma == word.lemma for lemma in lemmas])
        return right_rules[key]

    return [
        Example(
            encoded,
            tags=torch.tensor([tags[tag_of(word)] for word in words]),
            right_rules=torch.stack([rules_of(word) for word in words]),
            heads=torch.tensor([word.head for word in words]),
            labels=torch.tensor([inventory.labels.index(word.label) for word in words]),
        )
        for window in windows
        for words, encoded in window.encoded_sentences()
    ]


def _sentence_loss(network: Network, batch: list[Example]) -> Tensor:
    scores = network([example.encoded for example in batch])
    heads = torch.cat([example.heads for example in batch])
    right_rules = torch.cat([example.right_rules for example in batch])
    rule_losses = -scores.rules.log_softmax(-1).masked_fill(~right_rules, IMPOSSIBLE).logsumexp(-1)
    loss: Tensor = (
        cross_entropy(scores.tags, torch.cat([example.tags for example in batch]))
        + cross_entropy(scores.heads, heads)
        + cross_entropy(network.labels(scores, heads), torch.cat([example.labels for example in batch]))
        + RULE_SHARE * (rule_losses * right_rules.any(-1)).mean()
    )
    return loss


def _break_loss(network: Network, windows: list[Window]) -> Tensor:
    odds = torch.cat([network.breaks(window.encoded) for window in windows])
    ends = torch.tensor([float(end) for window in windows for end in window.sentence_ends()])
    return BREAK_SHARE * binary_cross_entropy_with_logits(odds, ends)


def train_network(
    network: Network,
    inventory: Inventory,
    train: list[Window],
    dev: list[Window],
    epochs: int,
    seed: int,
    checkpoint: Path,
) -> Network:
    examples = _examples(train, inventory)

    def steps_of_epoch(rng: random.Random) -> list[tuple[list[Example], list[Window]]]:
        # The jitter puts a sentence with other neighbours in each epoch.
        batches = batches_by_length([len(example.heads) + 2 * rng.random() for example in examples], BATCH_WORDS)
        rng.shuffle(batches)
        return [([examples[index] for index in batch], rng.choices(train, k=WINDOWS_PER_STEP)) for batch in batches]

    def loss(step: tuple[list[Example], list[Window]]) -> Tensor:
        with mixed_precision():
            return _sentence_loss(network, step[0]) + _break_loss(network, step[1])

    return optimise(
        network,
        steps_of_epoch=steps_of_epoch,
        loss=loss,
        report=lambda model: score(model, inventory, dev),
        epochs=epochs,
        rate=2.5e-3,
        seed=seed,
        checkpoint=checkpoint,
    )
