import gzip
import subprocess
from pathlib import Path

import numpy
import pytest
import spacy

from arcstream_teacher import entities, wordclasses
from arcstream_teacher.conllu import InputError

PEOPLE = [f"Pe{first}{second}" for first in "abcdefgh" for second in "abcdefgh"]
PLACES = [f"Pl{first}{second}" for first in "abcdefgh" for second in "abcdefgh"]


@pytest.fixture(scope="module")
def arcstream(tmp_path_factory) -> str:
    binary = tmp_path_factory.mktemp("bin") / "arcstream"
    subprocess.run(["go", "build", "-o", binary, "./cmd/arcstream"], cwd=Path(__file__).parents[2], check=True)
    return str(binary)


@pytest.fixture(scope="module")
def model(tmp_path_factory) -> str:
    """A spaCy pipeline that knows some names by rule, and whose vectors tell people from places."""
    pipeline = spacy.blank("en")
    names = {"PERSON": [*PEOPLE, "Nora Lind"], "GPE": PLACES}
    patterns = [{"label": label, "pattern": name} for label, own in names.items() for name in own]
    pipeline.add_pipe("entity_ruler").add_patterns(patterns)
    random = numpy.random.default_rng(1)
    for kind, words in enumerate([PEOPLE, PLACES, ["left", "for"]]):
        for word in words:
            pipeline.vocab.set_vector(word, numpy.eye(8)[kind] + 0.05 * random.normal(size=8))
    folder = tmp_path_factory.mktemp("spacy")
    pipeline.to_disk(folder)
    return str(folder)


def labelled(folder):
    return {path.name: gzip.decompress(path.read_bytes()).decode() for path in folder.glob("*.iob.gz")}


def test_text_is_labelled_on_arcstreams_words(tmp_path, model, arcstream, treebank):
    text = tmp_path / "story.txt"
    text.write_text("Nora Lind didn't stay. She left for Plaa.\n")
    entities.label_files(model, arcstream, [text, treebank], tmp_path / "out", 0, (1, 1), int8=False)
    files = labelled(tmp_path / "out")
    want = "Nora B-PERSON|Lind I-PERSON|did O|n't O|stay O|. O||She O|left O|for O|Plaa B-GPE|. O||"
    assert files["story-0000.iob.gz"] == want.replace(" ", "\t").replace("|", "\n")
    assert "\n\nNora\tO\nparle\tO\nde\tO\nle\tO\nport\tO\n\n" in files["train.conllu-0000.iob.gz"]


def test_words_that_no_label_has_get_the_classes_of_their_kind(tmp_path, model, arcstream, monkeypatch):
    monkeypatch.setattr(wordclasses, "CLASS_VALUES", 8)
    monkeypatch.setattr(wordclasses, "EPOCHS", 100)
    text = tmp_path / "trips.tokenized.txt"
    text.write_text("".join(f"{person} left for {place}\n" for person, place in zip(PEOPLE[:32], PLACES, strict=False)))
    entities.label_files(model, arcstream, [text], tmp_path / "out", 0, (1, 1), int8=False)
    wordclasses.write_classes(model, tmp_path / "out", tmp_path / "classes.txt", most=1000)
    classes = {word: own for word, *own in map(str.split, (tmp_path / "classes.txt").read_text().splitlines())}
    assert {len(own) for own in classes.values()} == {6}
    people, places = ({classes[word.lower()][0] for word in words[32:]} for words in (PEOPLE, PLACES))
    assert not people & places
    assert people <= {classes[word.lower()][0] for word in PEOPLE[:32]}


def test_word_classes_need_labels(tmp_path, model):
    with pytest.raises(InputError, match="mark no entity"):
        wordclasses.write_classes(model, tmp_path, tmp_path / "classes.txt", most=1000)
