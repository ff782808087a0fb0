"""Cuts text into tokens and words, with a small network over characters."""

import random
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from .characters import bucket, plain_quotes
from .conllu import Paragraph, Token, Word, text_of
from .multiword import Expansions
from .optimise import batches_by_length, optimise

# What ends at a character. WORD_END lies inside a multiword token, as after the "did" of "didn't".
NOTHING, WORD_END, TOKEN_END, SENTENCE_END = range(4)
IGNORED = -100  # torch's mark for a place with no target

YEAR_DIGITS = 4

BUCKETS = 4096
EMBEDDING = 48
UNITS = 64
STRETCH = 160  # characters in a training example
BATCH_CHARACTERS = 2000
# Hiding a character now and then leaves its Unicode category, which is all that a new character has to go on.
CHARACTER_DROPOUT = 0.03


@dataclass
class Tokens:
    """A paragraph's tokens, with the probability that a sentence ends after each."""

    tokens: list[Token]
    sentence_ends: list[float]


@cache
def _character_features(character: str) -> tuple[int, int]:
    return bucket(plain_quotes(character).lower(), BUCKETS), bucket(unicodedata.category(character), BUCKETS)


def _features(text: str) -> Tensor:
    return torch.tensor([_character_features(character) for character in text])


class Segmenter(nn.Module):
    def __init__(self, expansions: Expansions, characters: str) -> None:
        super().__init__()
        self.expansions = expansions
        self.embedding = nn.Embedding(BUCKETS, EMBEDDING, padding_idx=0)
        with torch.no_grad():
            seen = torch.zeros(BUCKETS, 1)
            seen[_features(characters).flatten()] = 1
            self.embedding.weight *= 0.5 * seen  # a character that training never sees adds nothing
        self.convolution = nn.Conv1d(EMBEDDING, 2 * UNITS, kernel_size=5, padding="same")
        self.lstm = nn.LSTM(2 * UNITS, UNITS, batch_first=True, bidirectional=True)
        self.dropout = nn.Dropout(0.15)
        self.output = nn.Sequential(nn.Linear(2 * UNITS, UNITS), nn.ReLU(), nn.Linear(UNITS, SENTENCE_END + 1))

    def forward(self, texts: list[Tensor]) -> Tensor:
        """Scores what ends at each character: [text][character][kind of end]."""
        features = pad_sequence(texts, batch_first=True)
        if self.training:
            features[..., 0] *= torch.rand(features.shape[:2]) > CHARACTER_DROPOUT
        local = self.convolution(self.embedding(features).sum(2).mT).mT.relu()
        wide, _ = self.lstm(self.dropout(local))
        scores: Tensor = self.output(self.dropout(local + wide))
        return scores

    @torch.inference_mode()
    def segment(self, paragraphs: Sequence[str]) -> list[Tokens]:
        """Cuts up paragraphs, none of which is blank. White space always ends a token."""
        texts = [" ".join(paragraph.split()) + " " for paragraph in paragraphs]
        results: dict[int, Tokens] = {}
        for batch in batches_by_length([len(text) for text in texts], 4 * BATCH_CHARACTERS):
            probabilities = self([_features(texts[index]) for index in batch]).softmax(-1)
            for index, ends in zip(batch, probabilities.tolist(), strict=True):
                results[index] = self._cut(texts[index], ends)
        return [results[index] for index in range(len(texts))]

    def _cut(self, text: str, ends: list[list[float]]) -> Tokens:
        result = Tokens([], [])
        pieces = [""]
        for character, following, end in zip(text, text[1:], ends, strict=False):
            if character == " ":
                continue
            pieces[-1] += character
            # Where an ordinal has a dot, as in German, a small treebank leaves it in doubt whether a year has one.
            ends_year = following == "." and len(pieces[-1]) == YEAR_DIGITS and pieces[-1].isdecimal()
            if following == " " or ends_year or end[TOKEN_END] + end[SENTENCE_END] > max(end[NOTHING], end[WORD_END]):
                form = "".join(pieces)
                words = [Word(piece) for piece in self.expansions.words(form) or pieces]
                result.tokens.append(Token(form, words, space_after=following == " "))
                result.sentence_ends.append(end[SENTENCE_END])
                pieces = [""]
            elif end[WORD_END] > end[NOTHING]:
                pieces.append("")
        return result


def _example(paragraph: Paragraph) -> tuple[Tensor, Tensor]:
    """Returns the features of a paragraph's characters, and what ends at each."""
    text = ""
    ends: list[int] = []
    for sentence in paragraph:
        for token in sentence:
            for piece in [word.form for word in token.words] if token.is_concatenation else [token.form]:
                ends += [NOTHING] * (len(piece) - 1) + [WORD_END]
            ends[-1] = SENTENCE_END if token is sentence[-1] else TOKEN_END
            ends += [IGNORED] * token.space_after
            text += token.form + " " * token.space_after
    return _features(text), torch.tensor(ends)


def _spans(tokens: list[Token]) -> set[tuple[int, str, int]]:
    spans = set()
    start = 0
    for token in tokens:
        spans |= {(start, word.form, part) for part, word in enumerate(token.words)}
        start += len("".join(token.form.split()))
    return spans


def word_f1(segmenter: Segmenter, treebank: list[Paragraph]) -> float:
    gold = [[token for sentence in paragraph for token in sentence] for paragraph in treebank]
    right = total = 0
    for tokens, found in zip(gold, segmenter.segment([text_of(tokens) for tokens in gold]), strict=True):
        expected, given = _spans(tokens), _spans(found.tokens)
        right += len(expected & given)
        total += len(expected) + len(given)
    return 200 * right / total


def train_segmenter(
    segmenter: Segmenter, train: list[Paragraph], dev: list[Paragraph], epochs: int, seed: int, checkpoint: Path
) -> Segmenter:
    examples = [_example(paragraph) for paragraph in train]

    def steps_of_epoch(rng: random.Random) -> list[list[tuple[Tensor, Tensor]]]:
        stretches = []
        for features, ends in examples:
            # The cuts fall elsewhere in each epoch, so that every character is seen with its neighbours.
            cuts = list(range(rng.randrange(STRETCH // 2, STRETCH), len(ends) - 1, STRETCH))
            stretches += list(zip(features.tensor_split(cuts), ends.tensor_split(cuts), strict=True))
        batches = batches_by_length([len(ends) + rng.random() for _, ends in stretches], BATCH_CHARACTERS)
        rng.shuffle(batches)
        return [[stretches[index] for index in batch] for batch in batches]

    def loss(batch: list[tuple[Tensor, Tensor]]) -> Tensor:
        scores = segmenter([features for features, _ in batch])
        ends = pad_sequence([ends for _, ends in batch], batch_first=True, padding_value=IGNORED)
        return nn.functional.cross_entropy(scores.flatten(0, 1), ends.flatten())

    return optimise(
        segmenter,
        steps_of_epoch=steps_of_epoch,
        loss=loss,
        report=lambda model: f"words {word_f1(model, dev):.2f}",
        epochs=epochs,
        rate=5e-3,
        seed=seed,
        checkpoint=checkpoint,
    )
