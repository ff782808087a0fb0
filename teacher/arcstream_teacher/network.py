"""What is learned on top of the encoder: a BiLSTM with biaffine arcs and labels (Dozat and Manning, 2017), tags,
lemma rules and sentence breaks."""

from collections.abc import Sequence
from dataclasses import dataclass

import torch
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from .inventory import FITS_KNOWN_LEMMA, MISFITS, SPELLING_BUCKETS, Inventory

INPUT = 320
SPELLING = 32
UNITS = 192
ARC = 192
LABEL = 64
TAG = 256
BREAK = 96
DROPOUT = 0.25
ENCODER_DROPOUT = 0.15
WORD_DROPOUT = 0.05
FARTHEST = 20  # longer arcs share one score for their length
IMPOSSIBLE = -1e4


@dataclass
class Encoded:
    """A run of words, as the network takes it."""

    vectors: Tensor  # [word][layer][width]
    spellings: Tensor
    rule_fits: Tensor

    def __len__(self) -> int:
        return len(self.vectors)

    def cut(self, start: int, end: int) -> "Encoded":
        return Encoded(self.vectors[start:end], self.spellings[start:end], self.rule_fits[start:end])


@dataclass
class Scores:
    """The scores of a batch of sentences. The first index counts their words, one sentence after another."""

    tags: Tensor
    rules: Tensor
    heads: Tensor  # [word][position in its sentence], where position 0 is the root
    as_dependent: Tensor  # these three are for Network.labels
    as_head: Tensor  # [sentence][position]
    sentence_of_word: Tensor


class Dropout(nn.Module):
    """Drops the same features from every word of a batch's row, which also takes far fewer random numbers."""

    def __init__(self, rate: float = DROPOUT) -> None:
        super().__init__()
        self.rate = rate

    def forward(self, x: Tensor) -> Tensor:
        return x * nn.functional.dropout(torch.ones_like(x[:, :1]), self.rate) if self.training else x


class LayerMix(nn.Module):
    """A learned average of the encoder's layers."""

    def __init__(self, layers: int) -> None:
        super().__init__()
        self.weights = nn.Parameter(torch.linspace(-0.2, 0.2, layers))

    def forward(self, vectors: Tensor) -> Tensor:
        speed = 3  # so few weights may move faster than the rest
        with torch.autocast("cpu", enabled=False):  # so thin a product is slower in bfloat16
            return (speed * self.weights).softmax(0) @ vectors.float()


def any_right_loss(scores: Tensor, right: Tensor) -> Tensor:
    """Is cross-entropy where several classes of a row may be right. A row with no right class teaches nothing."""
    losses = -scores.float().log_softmax(-1).masked_fill(~right, IMPOSSIBLE).logsumexp(-1)
    return (losses * right.any(-1)).mean()


def _hidden(inputs: int, outputs: int) -> nn.Module:
    return nn.Sequential(nn.Linear(inputs, outputs), nn.LeakyReLU(0.1), Dropout())


def _with_bias(x: Tensor) -> Tensor:
    return nn.functional.pad(x, (0, 1), value=1)


class Network(nn.Module):
    tag_parts: Tensor

    def __init__(self, inventory: Inventory, layers: int, width: int) -> None:
        super().__init__()
        rules = len(inventory.lemmatiser.rules)
        self.mix = LayerMix(layers)
        self.encoder_dropout = nn.Dropout(ENCODER_DROPOUT)
        self.projection = nn.Linear(width, INPUT - SPELLING)
        self.spelling = nn.EmbeddingBag(SPELLING_BUCKETS, SPELLING, mode="sum")
        nn.init.normal_(self.spelling.weight, std=0.05)
        self.norm = nn.LayerNorm(INPUT)
        self.root = nn.Parameter(torch.randn(INPUT))
        self.lower = nn.LSTM(INPUT, UNITS, batch_first=True, bidirectional=True)
        self.upper = nn.LSTM(2 * UNITS, UNITS, batch_first=True, bidirectional=True)
        self.dropout = Dropout()

        self.register_buffer("tag_parts", inventory.tag_parts())
        self.tag_hidden = _hidden(INPUT + 2 * UNITS, TAG)
        self.tag_output = nn.Linear(TAG, len(inventory.tags) + len(self.tag_parts))
        self.rule_output = nn.Linear(TAG, rules)
        self.known_lemma = nn.Parameter(torch.ones(rules))

        self.roles = _hidden(2 * UNITS, 2 * ARC + 2 * LABEL)
        self.arc = nn.Linear(ARC, ARC + 2 * FARTHEST + 1)
        nn.init.zeros_(self.arc.weight)
        self.label_weights = nn.Parameter(torch.zeros((LABEL + 1) ** 2, len(inventory.labels)))

        self.break_mix = LayerMix(layers)
        self.break_hidden = nn.Sequential(nn.Linear(width, BREAK), nn.ReLU())
        self.break_output = nn.Sequential(
            nn.Conv1d(BREAK, BREAK, kernel_size=5, padding="same"), nn.ReLU(), nn.Conv1d(BREAK, 1, kernel_size=1)
        )

        self.whole_mix = LayerMix(layers)
        self.whole_output = nn.Linear(width, 1)
        for weights in self.whole_output.parameters():
            nn.init.zeros_(weights)

    def whole(self, vectors: Tensor) -> Tensor:
        """Returns, for the vectors of tokens such as the French "des", the log-odds that each is a single word."""
        odds: Tensor = self.whole_output(self.encoder_dropout(self.whole_mix(vectors)))[:, 0]
        return odds

    def breaks(self, window: Encoded) -> Tensor:
        """Returns, for each word, the log-odds that a sentence ends after it."""
        hidden = self.break_hidden(self.encoder_dropout(self.break_mix(window.vectors)))
        odds: Tensor = self.break_output(hidden.T)[0]
        return odds

    def forward(self, sentences: Sequence[Encoded]) -> Scores:
        lengths = [len(sentence) for sentence in sentences]
        positions = torch.arange(max(lengths) + 1)
        exists = positions <= torch.tensor(lengths)[:, None]
        is_word = exists & (positions > 0)

        inputs = self._inputs(sentences, lengths)
        lower = self.dropout(self.lower(inputs)[0])
        upper = lower + self.dropout(self.upper(lower)[0])

        hidden = self.tag_hidden(torch.cat([inputs, upper], -1))[is_word]
        of_parts, of_wholes = self.tag_output(hidden).tensor_split([len(self.tag_parts)], -1)
        fits = torch.cat([sentence.rule_fits for sentence in sentences])
        rules = self.rule_output(hidden) + self.known_lemma * (fits == FITS_KNOWN_LEMMA)

        dependents, heads, label_dependents, label_heads = self.roles(upper).split([ARC, ARC, LABEL, LABEL], -1)
        queries, by_distance = self.arc(dependents).tensor_split([ARC], -1)
        distances = (positions - positions[:, None]).clamp(-FARTHEST, FARTHEST) + FARTHEST
        distances[:, 0] = FARTHEST  # the root takes the place of distance 0, which no arc has
        arcs = queries @ heads.mT + by_distance.gather(-1, distances.expand(len(lengths), -1, -1))
        allowed = exists[:, None, :] & (positions != positions[:, None])
        return Scores(
            tags=of_wholes + of_parts @ self.tag_parts,
            rules=rules.masked_fill(fits == MISFITS, IMPOSSIBLE),
            heads=arcs.masked_fill(~allowed, IMPOSSIBLE)[is_word],
            as_dependent=label_dependents[is_word],
            as_head=label_heads,
            sentence_of_word=is_word.nonzero()[:, 0],
        )

    def _inputs(self, sentences: Sequence[Encoded], lengths: list[int]) -> Tensor:
        """Returns [sentence][position][INPUT], with the root first. Sentences of like length need little padding,
        and the LSTM learns to read past it, which is several times faster than packing."""
        vectors = self.encoder_dropout(self.mix(torch.cat([sentence.vectors.float() for sentence in sentences])))
        projected = self.projection(vectors)
        if self.training:
            projected = projected * (torch.rand(len(projected), 1) > WORD_DROPOUT)
        spellings = self.spelling(torch.cat([sentence.spellings for sentence in sentences]))
        words = self.norm(torch.cat([projected, spellings], -1))
        padded = pad_sequence(list(words.split(lengths)), batch_first=True)
        inputs: Tensor = self.dropout(torch.cat([self.root.expand(len(lengths), 1, -1), padded], 1))
        return inputs

    def labels(self, scores: Scores, heads: Tensor) -> Tensor:
        """Scores the labels of the arcs from the given heads: [word][label]."""
        as_head = _with_bias(scores.as_head[scores.sentence_of_word, heads])
        pairs = _with_bias(scores.as_dependent)[:, :, None] * as_head[:, None, :]
        return pairs.flatten(1) @ self.label_weights
