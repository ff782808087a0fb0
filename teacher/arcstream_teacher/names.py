"""The teacher of people, organisations and places, for languages that have no such data of their own.

A multilingual encoder gives like words like vectors in all its languages. So a small network on those vectors learns
names from some languages, and finds them in the others.
"""

import json
import random
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from . import storage
from .conllu import InputError, Word, words_of
from .encoder import Encoder
from .gold import encode_windows, windows_of
from .iob import OUTSIDE, PLACE, PLACES, TYPES, mark, read_names, spans
from .network import ENCODER_DROPOUT, IMPOSSIBLE, Dropout, LayerMix, any_right_loss
from .optimise import batches_by_length, optimise
from .precision import mixed_precision
from .teacher import SETTINGS, WEIGHTS, WORK

TAGS = [OUTSIDE, *(f"{part}-{kind}" for kind in TYPES for part in "BI")]
INPUT = 256
UNITS = 96
BATCH_WORDS = 700
# Such a word at the edge of a name is no part of it, unless it has a capital, as in "Le Monde".
FUNCTION_WORDS = ("ADP", "DET", "CCONJ")

# [previous][next]: only B-X and I-X may come before I-X.
_TRANSITIONS = torch.tensor(
    [[IMPOSSIBLE * (tag.startswith("I-") and previous[2:] != tag[2:]) for tag in TAGS] for previous in TAGS]
).numpy()


@dataclass
class Example:
    vectors: Tensor
    tags: list[str]


class NameNetwork(nn.Module):
    def __init__(self, layers: int, width: int) -> None:
        super().__init__()
        self.mix = LayerMix(layers)
        self.encoder_dropout = nn.Dropout(ENCODER_DROPOUT)
        self.projection = nn.Sequential(nn.Linear(width, INPUT), nn.GELU())
        self.lstm = nn.LSTM(INPUT, UNITS, batch_first=True, bidirectional=True)
        self.dropout = Dropout()
        self.output = nn.Linear(INPUT + 2 * UNITS, len(TAGS))

    def forward(self, sentences: Sequence[Tensor]) -> Tensor:
        """Returns [word][tag] for the sentences' words, one sentence after another."""
        lengths = [len(sentence) for sentence in sentences]
        words = self.projection(self.encoder_dropout(self.mix(torch.cat([sentence.float() for sentence in sentences]))))
        inputs = self.dropout(pad_sequence(list(words.split(lengths)), batch_first=True))
        states = torch.cat([inputs, self.dropout(self.lstm(inputs)[0])], -1)
        scores: Tensor = self.output(states[torch.arange(max(lengths)) < torch.tensor(lengths)[:, None]])
        return scores

    @torch.inference_mode()
    def tags(self, sentences: Sequence[Tensor]) -> list[list[str]]:
        found: dict[int, list[str]] = {}
        for batch in batches_by_length([len(sentence) for sentence in sentences], 2 * BATCH_WORDS):
            with mixed_precision():
                scores = self([sentences[index] for index in batch])
            rows = scores.float().log_softmax(-1).split([len(sentences[index]) for index in batch])
            found.update(zip(batch, map(_viterbi, rows), strict=True))
        return [found[index] for index in range(len(sentences))]

    def annotate(self, sentences: Sequence[tuple[list[Word], Tensor]]) -> None:
        """Marks the names among words that have their UPOS."""
        for (words, _), tags in zip(sentences, self.tags([vectors for _, vectors in sentences]), strict=True):
            for start, end, kind in spans(tags):
                while start < end and _is_function_word(words[start], is_first=start == 0):
                    start += 1
                while start < end and _is_function_word(words[end - 1], is_first=end == 1):
                    end -= 1
                mark(words[start:end], kind)


def _is_function_word(word: Word, is_first: bool) -> bool:
    return word.upos in FUNCTION_WORDS and (is_first or word.form.islower())


def _viterbi(log_probabilities: Tensor) -> list[str]:
    rows = log_probabilities.numpy()
    best = _TRANSITIONS[0] + rows[0]
    previous = []
    for row in rows[1:]:
        paths = best[:, None] + _TRANSITIONS
        previous.append(paths.argmax(0))
        best = paths.max(0) + row
    path = [best.argmax()]
    for choices in reversed(previous):
        path.append(choices[path[-1]])
    return [TAGS[tag] for tag in reversed(path)]


def _right_tags(tag: str) -> Tensor:
    right = [tag[:2] + kind for kind in PLACES] if tag[2:] == PLACE else [tag]
    return torch.tensor([own in right for own in TAGS])


def _examples(path: Path, encoder: Encoder, folder: Path) -> list[Example]:
    groups = windows_of([read_names(path)])
    return [
        Example(vectors, [word.entity for word in words_of(sentence)])
        for group, window in zip(groups, encode_windows(groups, encoder, folder), strict=True)
        for sentence, vectors in zip(group, window.split([len(sentence) for sentence in group]), strict=True)
    ]


def _f1(network: NameNetwork, dev: list[Example]) -> float:
    """Scores exact spans and types, with all places as one type."""

    def names(tags: list[str]) -> set[tuple[int, int, str]]:
        return {(start, end, PLACE if kind in PLACES else kind) for start, end, kind in spans(tags)}

    right = total = 0
    for example, tags in zip(dev, network.tags([example.vectors for example in dev]), strict=True):
        expected, given = names(example.tags), names(tags)
        right += len(expected & given)
        total += len(expected) + len(given)
    return 200 * right / max(total, 1)


def train(paths: Sequence[Path], dev_path: Path, encoder_name: str, layers: int, epochs: int, folder: Path) -> None:
    """Trains on the files together, or goes on with the training that `folder` holds."""
    encoder = Encoder(encoder_name, layers)
    data = {"data": " ".join(map(storage.digest, paths)), "dev set": storage.digest(dev_path)}
    storage.claim(folder / SETTINGS, {"encoder": encoder_name, "layers": encoder.layers, "epochs": epochs, **data})
    if (folder / WEIGHTS).exists():
        print(f"{folder} holds the finished teacher")
        return
    work = folder / WORK
    examples = [own for number, path in enumerate(paths) for own in _examples(path, encoder, work / f"train-{number}")]
    dev = _examples(dev_path, encoder, work / "dev")
    right = {tag: _right_tags(tag) for tag in {tag for example in examples for tag in example.tags}}
    torch.manual_seed(0)
    network = NameNetwork(encoder.layers, encoder.width)

    def steps_of_epoch(rng: random.Random) -> list[list[Example]]:
        batches = batches_by_length([len(example.tags) + 2 * rng.random() for example in examples], BATCH_WORDS)
        rng.shuffle(batches)
        return [[examples[index] for index in batch] for batch in batches]

    def loss(batch: list[Example]) -> Tensor:
        with mixed_precision():
            scores = network([example.vectors for example in batch])
        return any_right_loss(scores, torch.stack([right[tag] for example in batch for tag in example.tags]))

    network = optimise(
        network,
        steps_of_epoch=steps_of_epoch,
        loss=loss,
        report=lambda model: f"F1 {_f1(model, dev):.2f}",
        epochs=epochs,
        rate=2e-3,
        seed=1,
        checkpoint=work / "names.pt",
    )
    storage.save(folder / WEIGHTS, network.state_dict())
    shutil.rmtree(work)


def load(folder: Path, encoder: Encoder) -> NameNetwork:
    """Loads the network for a parser's encoder, whose vectors it shares, so that a text is encoded once for both."""
    if not (folder / WEIGHTS).exists():
        raise InputError(f"{folder} holds no finished teacher of names: run the train-names command to its end")
    stored = json.loads((folder / SETTINGS).read_text())
    if (stored["encoder"], stored["layers"]) != (encoder.name, encoder.layers):
        theirs, own = f"{stored['layers']} layers of {stored['encoder']}", f"{encoder.layers} of {encoder.name}"
        raise InputError(f"{folder} was trained on {theirs}, and the parser on {own}")
    network = NameNetwork(encoder.layers, encoder.width)
    network.load_state_dict(storage.load(folder / WEIGHTS))
    return network.eval()
