"""The commands, on a few sentences and a small encoder of another family than the default's."""

import gzip
import subprocess
import sys
from pathlib import Path

import pytest
import torch

from arcstream_teacher import label, storage, teacher
from arcstream_teacher.conllu import InputError, read_treebank, text_of, words_of

ENCODER = "sentence-transformers/all-MiniLM-L6-v2"
EPOCHS = 25


def training(treebank, folder):
    return [
        *[sys.executable, "-m", "arcstream_teacher", "train", treebank, "--dev", treebank, "--out", folder],
        *["--encoder", ENCODER, "--layers", "2", "--epochs", str(EPOCHS), "--segmenter-epochs", str(EPOCHS)],
        *["--threads", "1"],
    ]


def start(command):
    return subprocess.Popen(command, cwd=Path(__file__).parent.parent, stdout=subprocess.PIPE, text=True)


@pytest.fixture(scope="module")
def trained(treebank, tmp_path_factory):
    folder = tmp_path_factory.mktemp("teacher")
    with start(training(treebank, folder)) as process:
        assert "LAS 100.00" in process.stdout.readlines()[-1]
    return folder


def test_a_killed_training_goes_on_to_the_same_weights(treebank, trained, tmp_path):
    with start(training(treebank, tmp_path)) as process:
        next(line for line in process.stdout if line.startswith("network, epoch 2 "))
        process.kill()
    with start(training(treebank, tmp_path)) as process:
        assert 0 < len(process.stdout.readlines()) <= EPOCHS - 2
    whole, resumed = (storage.load(folder / teacher.WEIGHTS) for folder in (trained, tmp_path))
    torch.testing.assert_close(resumed, whole, rtol=0, atol=0)


def test_a_folder_of_other_settings_is_refused(treebank, trained):
    with pytest.raises(InputError, match="another epochs"):
        teacher.train([treebank], treebank, teacher.Settings(ENCODER, 2, 1, EPOCHS, 1), trained)


def test_running_text_gets_what_the_treebank_has(treebank, trained):
    gold = read_treebank(treebank)[:4]
    lines = [text_of(token for sentence in paragraph for token in sentence) for paragraph in gold]
    labelled = label.label_lines(teacher.load(trained), lines, tokenized=False)
    for paragraph in labelled:
        paragraph[-1][-1].space_after = True
        for word in words_of(token for sentence in paragraph for token in sentence):
            assert 0.5 < word.confidence <= 1
            word.confidence = None
    assert labelled == gold


def test_no_text_is_lost_however_odd(trained):
    lines = ["<s> [SEP] \u200b 👩\u200d🔬 e\u0301\tx\u00a0y", "a" * 3000, "Otters crack shells " * 300]
    for line, paragraph in zip(lines, label.label_lines(teacher.load(trained), lines, tokenized=False), strict=True):
        assert "".join(token.form for sentence in paragraph for token in sentence) == "".join(line.split())


def test_labelling_holds_out_shares_and_resumes(trained, tmp_path, monkeypatch):
    monkeypatch.setattr("arcstream_teacher.chunks.CHUNK_WORDS", 3)
    prose, tokens, out = tmp_path / "prose.txt", tmp_path / "cut.tokenized.txt.gz", tmp_path / "out"
    prose.write_text("Otters crack shells.\n\nCrabs dug holes!\nKept for the benchmark.\n")
    tokens.write_bytes(gzip.compress(b"Herons do n't swim .\n"))

    def run(share):
        label.label_files(trained, [prose, tokens], out, hold_out=3, share=share, int8=False)
        return {path.name: path.stat().st_mtime_ns for path in out.glob("*.conllu.gz")}

    first = run((1, 2))
    both = run((1, 1))
    assert len(first) == 2 and first.items() <= both.items()
    assert sorted(both) == [f"{name}.conllu.gz" for name in ("cut.tokenized-0000", "prose-0000", "prose-0001")]
    assert (out / "held-out" / "prose-0002.txt").read_text() == "Kept for the benchmark.\n"
    [[sentence]] = read_treebank(out / "cut.tokenized-0000.conllu.gz")
    assert [(word.form, word.head) for word in words_of(sentence)][1:3] == [("do", 4), ("n't", 4)]

    prose.write_text("Other text.\n")
    with pytest.raises(InputError, match="another version of prose.txt"):
        run((1, 1))


def test_the_encoder_gives_nearly_the_same_vectors_in_8_bits(trained):
    words = [["Owls", "hunt", "voles", "at", "dusk", "."]]
    exact, rounded = (teacher.load(trained, int8).encoder.encode(words)[0].float() for int8 in (False, True))
    assert not torch.equal(exact, rounded)
    assert torch.cosine_similarity(exact, rounded, -1).min() > 0.98
