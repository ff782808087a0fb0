"""The pretrained transformer, frozen: it gives each word a vector from each layer."""

from collections.abc import Sequence

import torch
import transformers
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from .characters import plain_quotes
from .conllu import InputError, Token
from .int8 import use_int8
from .optimise import batches_by_length
from .precision import fastest_float

# A long word, such as a web address, keeps half this many pieces from each end.
MAX_WORD_PIECES = 8
MAX_PIECES = 500  # BERT and its kin take 512 at once
BATCH_PIECES = 768


class _OneDNNLinear(nn.Module):
    """A frozen nn.Linear on oneDNN, which on AMD's CPUs is a fifth faster than torch's default, MKL."""

    def __init__(self, linear: nn.Linear) -> None:
        super().__init__()
        self._weight = torch.ops.mkldnn._reorder_linear_weight(linear.weight.detach(), BATCH_PIECES)
        self._bias = linear.bias

    def forward(self, x: Tensor) -> Tensor:
        product: Tensor = torch.ops.mkldnn._linear_pointwise(x, self._weight, self._bias, "none", [], "")
        return product


def _use_onednn(module: nn.Module) -> None:
    for name, child in module.named_children():
        if isinstance(child, nn.Linear):
            setattr(module, name, _OneDNNLinear(child))
        _use_onednn(child)


def _units(token: Token) -> list[tuple[str, int]]:
    """Returns what the transformer reads of a token, each with the number of words that it stands for."""
    return [(word.form, 1) for word in token.words] if token.is_concatenation else [(token.form, len(token.words))]


class Encoder:
    def __init__(self, name: str, layers: int, int8_sample: Sequence[Sequence[str]] = ()) -> None:
        """Loads the first `layers` layers of a model, by its name on Hugging Face or from a folder.

        Given some sentences by which to scale them, it computes in 8-bit integers.
        """
        transformers.logging.set_verbosity_error()  # it would list every weight of the layers left out
        transformers.logging.disable_progress_bar()
        dtype = torch.float32 if int8_sample else fastest_float()
        try:
            config = transformers.AutoConfig.from_pretrained(name)
            config.num_hidden_layers = min(layers, config.num_hidden_layers)
            self._tokenizer = transformers.AutoTokenizer.from_pretrained(name, add_prefix_space=True)
            self._model = transformers.AutoModel.from_pretrained(name, config=config, dtype=dtype).eval()
        except (OSError, ValueError) as error:
            raise InputError(f"the encoder {name!r} cannot be loaded: {error}") from error
        self.name = name
        self.layers: int = config.num_hidden_layers
        self.width: int = config.hidden_size
        self._pieces: dict[str, list[int]] = {}
        if int8_sample:
            use_int8(self._model, lambda: self.encode(int8_sample))
        elif torch.backends.cpu.get_cpu_capability().startswith("AVX") and torch.backends.mkldnn.is_available():
            _use_onednn(self._model)

    def pieces(self, form: str) -> list[int]:
        if form not in self._pieces:
            pieces = self._tokenizer(plain_quotes(form), add_special_tokens=False, split_special_tokens=True).input_ids
            if len(pieces) > MAX_WORD_PIECES:
                pieces = pieces[: MAX_WORD_PIECES // 2] + pieces[-MAX_WORD_PIECES // 2 :]
            self._pieces[form] = pieces or [self._tokenizer.unk_token_id]
        return self._pieces[form]

    def knows(self, form: str) -> bool:
        """Reports whether a form was common enough in the encoder's own training to be a single piece."""
        return len(self.pieces(form)) == 1

    def encode_tokens(self, windows: Sequence[Sequence[Token]]) -> list[Tensor]:
        """Is `encode` for the words of tokens. The transformer has never seen "de le" for "du", so it reads such a
        token as it is written, and the words share its vector."""
        units = [[unit for token in window for unit in _units(token)] for window in windows]
        vectors = self.encode([[form for form, _ in own] for own in units])
        return [
            own_vectors.repeat_interleave(torch.tensor([words for _, words in own]), dim=0)
            for own, own_vectors in zip(units, vectors, strict=True)
        ]

    @torch.no_grad()
    def encode(self, windows: Sequence[Sequence[str]]) -> list[Tensor]:
        """Returns [word][layer][width] in half precision for each window, a run of words that are read together."""
        parts = [(index, part) for index, window in enumerate(windows) for part in self._within_limit(window)]
        vectors: dict[int, Tensor] = {}
        for batch in batches_by_length([sum(map(len, part)) for _, part in parts], BATCH_PIECES):
            vectors.update(zip(batch, self._encode_batch([parts[number][1] for number in batch]), strict=True))
        by_window: list[list[Tensor]] = [[] for _ in windows]
        for number, (index, _) in enumerate(parts):
            by_window[index].append(vectors[number])
        return [torch.cat(window) for window in by_window]

    def _within_limit(self, window: Sequence[str]) -> list[list[list[int]]]:
        """Returns each word's pieces, in as few runs as the transformer's limit allows."""
        parts: list[list[list[int]]] = [[]]
        size = 0
        for pieces in map(self.pieces, window):
            size += len(pieces)
            if size > MAX_PIECES:
                parts.append([])
                size = len(pieces)
            parts[-1].append(pieces)
        return parts

    def _encode_batch(self, batch: list[list[list[int]]]) -> list[Tensor]:
        first, last = self._tokenizer.cls_token_id, self._tokenizer.sep_token_id
        rows = [torch.tensor([first, *(piece for word in words for piece in word), last]) for words in batch]
        states = self._model(
            input_ids=pad_sequence(rows, batch_first=True, padding_value=self._tokenizer.pad_token_id),
            attention_mask=pad_sequence([torch.ones_like(row) for row in rows], batch_first=True),
            output_hidden_states=True,
        ).hidden_states
        by_piece = torch.stack(states[1:], dim=2).float()
        vectors = []
        for row, words in zip(by_piece, batch, strict=True):
            owners = torch.tensor([word for word, pieces in enumerate(words) for _ in pieces])
            sums = row.new_zeros(len(words), *row.shape[1:]).index_add_(0, owners, row[1 : len(owners) + 1])
            vectors.append(nn.functional.layer_norm(sums, [self.width]).half())
        return vectors
