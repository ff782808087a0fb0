"""Gives each word of a large vocabulary a few classes, by which a small network can judge a name that is new to it.

A word's pretrained vectors have 900 numbers, and the student has room for six bytes. So most of those are spent on what
matters: a small network learns to tell from the vectors which entities a word occurs in, and its answers are clustered.
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import torch
from torch import Tensor, nn

from .conllu import InputError, read_lines
from .storage import atomically

CLASS_VALUES = 256  # a byte
ENTITY_CLASSES = 4  # of the small network's answers
GENERAL_CLASSES = 2  # of the vectors themselves, for types of entity that the labels lack
# The answer for a labelled word comes from a network that has not learned from it. Otherwise the classes of
# those words would be better than those of the rest, and the student would trust them too much.
FOLDS = 3
HIDDEN_UNITS = 256
DROPOUT = 0.3
EPOCHS = 6
BATCH_WORDS = 256
# A word counts as often as it occurs, up to this. The classes are for the rare ones.
MOST_WEIGHT = 5.0
CLUSTER_SAMPLE = 40_000
CLUSTER_ROUNDS = 12
SLICE_WORDS = 20_000  # bounds the memory of a product

_WORD = re.compile(r"[^\W\d_]+(?:[-.'&][^\W\d_]+)*\.?")


def vocabulary(vocab: Any, most: int) -> tuple[list[str], Tensor]:
    """Returns the commonest words in lower case, and the rows of the vectors of three spellings of each."""
    rows = {vocab.strings[key]: row for key, row in vocab.vectors.key2row.items() if key in vocab.strings}
    words = list(dict.fromkeys(form.lower() for form in rows if _WORD.fullmatch(form)))[:most]
    missing = vocab.vectors.shape[0]
    spellings = [[rows.get(form, missing) for form in (word, word.capitalize(), word.upper())] for word in words]
    return words, torch.tensor(spellings)


def count_tags(paths: Sequence[Path], words: Sequence[str]) -> Tensor:
    """Counts each word's tags in BIOES, as [word, whether it has a capital, tag]. The first tag is O."""
    numbers = {word: number for number, word in enumerate(words)}
    tags = {"O": 0}
    seen = []
    for path in paths:
        rows = [line.split("\t") for _, line in read_lines(path)]
        for row, following in zip(rows, [*rows[1:], [""]], strict=True):
            form, tag = row[0], row[-1]
            if tag[:2] in ("B-", "I-") and not following[-1].startswith("I-"):
                tag = {"B": "S", "I": "E"}[tag[0]] + tag[1:]
            if form.lower() in numbers:
                seen.append((numbers[form.lower()], form != form.lower(), tags.setdefault(tag, len(tags))))
    if len(tags) == 1:
        raise InputError("the files mark no entity")
    counts = torch.zeros(len(words), 2, len(tags))
    return counts.index_put_(tuple(torch.tensor(seen).T), torch.ones(len(seen)), accumulate=True)


def _learn(inputs: Tensor, counts: Tensor) -> nn.Module:
    totals = counts.sum(-1, keepdim=True)
    targets = counts / totals.clamp(min=1) * totals.clamp(max=MOST_WEIGHT)
    network = nn.Sequential(
        nn.Linear(inputs.shape[1], HIDDEN_UNITS),
        nn.ReLU(),
        nn.Dropout(DROPOUT),
        nn.Linear(HIDDEN_UNITS, counts[0].numel()),
        nn.Unflatten(1, counts[0].shape),
        nn.LogSoftmax(-1),
    )
    batches = [batch for _ in range(EPOCHS) for batch in torch.randperm(len(inputs)).split(BATCH_WORDS)]
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.1)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, max_lr=0.005, total_steps=len(batches))
    for batch in batches:
        optimiser.zero_grad()
        (-(targets[batch] * network(inputs[batch])).sum() / len(batch)).backward()
        optimiser.step()
        schedule.step()
    return network.eval()


def predict_tags(vectors: Tensor, spellings: Tensor, counts: Tensor) -> Tensor:
    """Returns the square root of each tag's probability, between which Euclid's distance is Hellinger's."""
    folds = torch.arange(len(spellings)) % FOLDS
    labelled = counts.sum((1, 2)) > 0
    answers = torch.zeros(len(spellings), counts[0].numel())
    for fold in range(FOLDS):
        others = labelled & (folds != fold)
        network = _learn(vectors[spellings[others]].flatten(1), counts[others])
        with torch.no_grad():
            for own in (folds == fold).nonzero().flatten().split(SLICE_WORDS):
                answers[own] = (network(vectors[spellings[own]].flatten(1)) / 2).exp().flatten(1)
    return answers


def _nearest(points: Tensor, centres: Tensor) -> Tensor:
    lengths = centres.square().sum(1)
    return torch.cat([(lengths - 2 * part @ centres.T).argmin(1) for part in points.split(SLICE_WORDS)])


def quantise(points: Tensor, classes: int) -> list[Tensor]:
    """Clusters the points by k-means, then what is left of them, and so on. It overwrites them."""
    found = []
    for _ in range(classes):
        sample = points[torch.randperm(len(points))[:CLUSTER_SAMPLE]]
        centres = sample[:CLASS_VALUES].clone()
        for _ in range(CLUSTER_ROUNDS):
            nearest = _nearest(sample, centres)
            sizes = nearest.bincount(minlength=len(centres))[:, None]
            centres = torch.where(sizes > 0, torch.zeros_like(centres).index_add_(0, nearest, sample) / sizes, centres)
        found.append(_nearest(points, centres))
        points -= centres[found[-1]]
    return found


def write_classes(model: str, labelled: Path, out: Path, most: int) -> None:
    """Writes a word and its classes on each line, the commonest word first."""
    import spacy

    torch.manual_seed(1)
    vocab = spacy.load(model).vocab
    words, spellings = vocabulary(vocab, most)
    if not words:
        raise InputError(f"{model} has no word vectors")
    vectors = nn.functional.normalize(torch.tensor(vocab.vectors.data))
    vectors = torch.cat([vectors, torch.zeros_like(vectors[:1])])  # for a spelling that has none
    counts = count_tags(sorted(labelled.glob("*.iob.gz")), words)
    scale = vectors.shape[1] ** 0.5  # so that each number has a variance of about 1
    general = torch.cat([nn.functional.normalize(vectors[part].sum(1)) for part in spellings.split(SLICE_WORDS)])
    classes = quantise(predict_tags(vectors * scale, spellings, counts), ENTITY_CLASSES)
    classes += quantise(general, GENERAL_CLASSES)
    with atomically(out) as file:
        for word, own in zip(words, torch.stack(classes, 1).tolist(), strict=True):
            file.write(" ".join([word, *map(str, own)]).encode() + b"\n")
