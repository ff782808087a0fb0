"""A teacher's folder: training into it, and loading from it."""

import json
import random
import shutil
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import accumulate
from pathlib import Path

import torch

from . import storage
from .conllu import InputError, Paragraph, read_lines, read_treebank, text_of, words_of
from .encoder import Encoder
from .gold import Window, encode_treebank, windows_of
from .inventory import Inventory
from .learn import Lessons, train_network
from .multiword import Expansions
from .network import Network
from .segmenter import Segmenter, train_segmenter
from .storage import claim, digest

SETTINGS = "settings.json"
TREEBANK = "treebank.conllu"  # the tag sets and dictionaries are read off this copy
WEIGHTS = "weights.pt"
INT8_SAMPLE = 60  # sentences
MAX_RELATED_WORDS = 60_000  # of each related treebank, since the vectors of a word take 12 KB
WORK = "work"  # vectors and checkpoints, which only an unfinished training needs


@dataclass
class Settings:
    encoder: str
    layers: int
    epochs: int
    segmenter_epochs: int
    seed: int


class Teacher:
    def __init__(self, settings: Settings, encoder: Encoder, treebank: list[Paragraph]) -> None:
        """Makes a teacher with the treebank's classes, and no training."""
        torch.manual_seed(settings.seed)
        tokens = [token for paragraph in treebank for sentence in paragraph for token in sentence]
        words = words_of(tokens)
        self.encoder = encoder
        self.known_forms = {word.form for word in words}
        self.inventory = Inventory(words, encoder)
        self.segmenter = Segmenter(Expansions(tokens), "".join(set(text_of(tokens))))
        self.network = Network(self.inventory, encoder.layers, encoder.width)


def _encode_related(paths: Sequence[Path], teacher: Teacher, work: Path) -> list[Window]:
    windows = []
    for number, path in enumerate(paths):
        groups = windows_of(read_treebank(path))
        random.Random(number).shuffle(groups)
        sizes = accumulate(sum(len(words_of(sentence)) for sentence in group) for group in groups)
        groups = [group for group, size in zip(groups, sizes, strict=True) if size <= MAX_RELATED_WORDS]
        describe = partial(teacher.inventory.describe_related, treebank=number)
        windows += encode_treebank(groups, teacher.encoder, describe, work / f"related-{number}")
    return windows


def train(
    treebank_paths: Sequence[Path], dev_path: Path, settings: Settings, folder: Path, related: Sequence[Path] = ()
) -> None:
    """Trains a teacher on the treebanks together, or goes on with the training that `folder` holds."""
    treebank = [paragraph for path in treebank_paths for paragraph in read_treebank(path)]
    dev = read_treebank(dev_path)
    encoder = Encoder(settings.encoder, settings.layers)
    digests = " ".join(map(digest, treebank_paths))
    data = {"treebank": digests, "dev set": digest(dev_path), "--related": " ".join(map(digest, related)) or None}
    claim(folder / SETTINGS, asdict(settings) | data)
    if (folder / WEIGHTS).exists():
        print(f"{folder} holds the finished teacher")
        return
    with storage.atomically(folder / TREEBANK) as file:
        for path in treebank_paths:
            file.write(b"\n# newdoc\n" + b"".join(line.encode() + b"\n" for _, line in read_lines(path)))
    teacher = Teacher(settings, encoder, treebank)
    work = folder / WORK
    segmenter = train_segmenter(
        teacher.segmenter, treebank, dev, settings.segmenter_epochs, settings.seed, work / "segmenter.pt"
    )
    lessons = Lessons(
        train=encode_treebank(windows_of(treebank), encoder, teacher.inventory.describe, work / "train"),
        related=_encode_related(related, teacher, work),
        dev=encode_treebank(windows_of(dev), encoder, teacher.inventory.describe, work / "dev"),
        ambiguous_forms=segmenter.expansions.ambiguous,
    )
    network = train_network(
        teacher.network, teacher.inventory, lessons, settings.epochs, settings.seed, work / "network.pt"
    )
    storage.save(folder / WEIGHTS, {"segmenter": segmenter.state_dict(), "network": network.state_dict()})
    shutil.rmtree(work)


def load(folder: Path, int8: bool = False) -> Teacher:
    if not (folder / WEIGHTS).exists():
        raise InputError(f"{folder} holds no finished teacher: run the train command to its end")
    stored = json.loads((folder / SETTINGS).read_text())
    settings = Settings(**{name: stored[name] for name in Settings.__annotations__})
    treebank = read_treebank(folder / TREEBANK)
    sentences = [[word.form for word in words_of(tokens)] for paragraph in treebank for tokens in paragraph]
    sample = sentences[:: len(sentences) // INT8_SAMPLE + 1] if int8 else []
    teacher = Teacher(settings, Encoder(settings.encoder, settings.layers, sample), treebank)
    weights = storage.load(folder / WEIGHTS)
    for name, part in ("segmenter", teacher.segmenter), ("network", teacher.network):
        # A teacher that has not learned which tokens stay whole keeps that head's zeros, and expands them all.
        part.load_state_dict(part.state_dict() | weights[name])
        part.eval()
    return teacher
