"""Makes arcstream's model of a language from a treebank and plain text, with every step in between."""

import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from . import teacher
from .conllu import InputError, read_lines, read_treebank, text_of, words_of
from .inflections import Inflections
from .label import label_files
from .learn import RELATED_WORDS
from .prepare import prepare
from .storage import atomically

# The teacher's two networks see about so many words, within these numbers of epochs.
PARSER_WORDS, PARSER_EPOCHS = 1_500_000, (9, 24)
SEGMENTER_WORDS, SEGMENTER_EPOCHS = 610_000, (6, 24)
HOLD_OUT = 30  # every 30th chunk of the text is left for you to read the result on

# These keep the model's file under 12 MB. Most input is plain text, so most sentences are seen without tags.
SHARED_FLAGS = ["--gold-share", "0.1", "--epochs", "3"]
NETWORK_FLAGS = ["--decoder", "third-order", "--table-bits", "20", "--vocabulary", "48000", "--untagged", "0.7"]
DECODER_FLAGS = ["--decoder", "mst,second-order", "--table-bits", "19"]
ENTITY_FLAGS = ["--entities", "--vocabulary", "20000", "--entity-epochs", "5"]


@dataclass
class Recipe:
    treebank: Path
    dev: Path
    text: Sequence[Path]
    related: Sequence[Path]
    names: Path | None
    inflections: Path | None
    lexicon: Sequence[Path]
    encoder: str
    layers: int
    language: str
    credit: str
    arcstream: str
    work: Path
    out: Path


def _epochs(words_to_see: int, words: int, limits: tuple[int, int]) -> int:
    return min(max(words_to_see // words, limits[0]), limits[1])


def _train_student(recipe: Recipe, out: Path, arguments: Sequence[str | Path]) -> Path:
    """Runs `arcstream train`, unless an earlier run has written the file."""
    if not out.exists():
        about = ["--language", recipe.language, "--credit", recipe.credit]
        if subprocess.run([recipe.arcstream, "train", *arguments, *about, "--out", out], check=False).returncode:
            raise InputError(f"{recipe.arcstream} could not train {out}")
    return out


def _label_own_text(recipe: Recipe, treebank: Path) -> Path:
    """Marks the names in a treebank's text, which is often news where the other text is not."""
    text, labelled = recipe.work / "treebank.txt", recipe.work / "labelled-treebank"
    sentences = (sentence for paragraph in read_treebank(treebank) for sentence in paragraph)
    with atomically(text) as file:
        file.write("".join(text_of(sentence) + "\n" for sentence in sentences).encode())
    label_files(recipe.work / "teacher", [text], labelled, 0, (1, 1), True, recipe.names)
    return labelled


def _gather(folders: Sequence[Path], out: Path) -> Path:
    """Copies labelled files into one folder, since entities are learned from one."""
    out.mkdir(exist_ok=True)
    for folder in folders:
        for path in folder.glob("*.conllu.gz"):
            if any("NER=" in line for _, line in read_lines(path)):  # train refuses a file that has no name
                shutil.copy(path, out / f"{folder.name}-{path.name}")
    return out


def make_model(recipe: Recipe) -> None:
    """Every step keeps its result in `recipe.work`, so the same recipe goes on where it was stopped."""
    work = recipe.work
    train, dev, labelled = work / "train.conllu", work / "dev.conllu", work / "labelled"
    prepare({recipe.treebank: train, recipe.dev: dev})
    words = sum(len(words_of(sentence)) for paragraph in read_treebank(train) for sentence in paragraph)
    settings = teacher.Settings(
        recipe.encoder,
        recipe.layers,
        epochs=_epochs(PARSER_WORDS, words + RELATED_WORDS, PARSER_EPOCHS),
        segmenter_epochs=_epochs(SEGMENTER_WORDS, words, SEGMENTER_EPOCHS),
        seed=1,
    )
    teacher.train([train], dev, settings, work / "teacher", recipe.related)
    label_files(work / "teacher", recipe.text, labelled, HOLD_OUT, (1, 1), True, recipe.names)

    gold, lexicons = train, [*recipe.lexicon]
    if recipe.inflections:
        inflections = Inflections(recipe.inflections, sorted(labelled.glob("*.conllu.gz")))
        gold, lexicons = work / "train-mended.conllu", [*lexicons, work / "lexicon.tsv"]
        inflections.mend(train, gold)
        inflections.write_lexicon(lexicons[-1])

    trees: list[str | Path] = [gold, "--dev", dev, "--labelled", labelled, *SHARED_FLAGS]
    listed = [f"--lexicon={path}" for path in lexicons]
    model = _train_student(recipe, work / "network.model", [*trees, *listed, *NETWORK_FLAGS])
    model = _train_student(recipe, work / "decoders.model", [*trees, "--base", model, *DECODER_FLAGS])
    if recipe.names:
        names = _gather([labelled, _label_own_text(recipe, train)], work / "names")
        model = _train_student(recipe, work / "entities.model", [names, "--base", model, *ENTITY_FLAGS])
    recipe.out.write_bytes(model.read_bytes())
