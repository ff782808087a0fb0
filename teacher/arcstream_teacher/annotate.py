"""Fills in the tags, lemmas and trees of sentences that are already encoded."""

from collections.abc import Sequence

import torch

from .conllu import Word
from .inventory import Inventory
from .network import IMPOSSIBLE, Encoded, Network
from .optimise import batches_by_length
from .precision import mixed_precision
from .trees import best_tree

BATCH_WORDS = 1000


@torch.inference_mode()
def annotate(network: Network, inventory: Inventory, sentences: Sequence[tuple[list[Word], Encoded]]) -> None:
    at_root = torch.tensor([label in inventory.root_labels for label in inventory.labels])
    at_word = torch.tensor([label in inventory.word_labels for label in inventory.labels])
    for indices in batches_by_length([len(words) for words, _ in sentences], BATCH_WORDS):
        batch = [sentences[index] for index in indices]
        with mixed_precision():
            scores = network([encoded for _, encoded in batch])
        log_probabilities = scores.heads.float().log_softmax(-1)
        heads = []
        for rows in log_probabilities.split([len(words) for words, _ in batch]):
            heads += best_tree(rows[:, : len(rows) + 1].double().numpy())
        chosen = torch.tensor(heads)
        allowed = torch.where(chosen[:, None] == 0, at_root, at_word)
        with mixed_precision():
            label_scores = network.labels(scores, chosen)
        labels = label_scores.masked_fill(~allowed, IMPOSSIBLE).argmax(-1).tolist()
        confidences = log_probabilities.gather(1, chosen[:, None]).exp().flatten().tolist()
        tags = scores.tags.argmax(-1).tolist()
        rules = scores.rules.argmax(-1).tolist()
        for number, word in enumerate(word for words, _ in batch for word in words):
            word.upos, word.xpos, word.feats = inventory.tags[tags[number]]
            word.lemma = inventory.lemmatiser.lemma(word, rules[number])
            word.head = heads[number]
            word.label = inventory.labels[labels[number]]
            word.confidence = confidences[number]
