"""Labels the named entities of running text with a spaCy pipeline, such as en_core_web_trf."""

import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import torch

from .chunks import Chunk, chunks_of, claim_sources, label_chunks, source_name, split_texts
from .conllu import InputError, read_treebank, words_of
from .int8 import use_int8
from .storage import claim

# The transformer reads 144 word pieces at once, and overlaps what is longer. Most runs of so many words fit.
RUN_WORDS = 85
BATCH_RUNS = 8
INT8_SAMPLE = 60  # sentences
# What the entity recogniser needs. The other components would only cost time.
COMPONENTS = ["transformer", "tok2vec", "ner", "entity_ruler"]

# A word's form, and whether a space follows it.
Sentence = list[tuple[str, bool]]


def tokenize(arcstream: str, chunk: Chunk) -> list[Sentence]:
    """Has arcstream find the sentences and the words, since its own are what the student will be given."""
    command = [arcstream, "parse", "--threads", "1", "--from", "tokens" if chunk.tokenized else "text"]
    text = ("\n" if chunk.tokenized else "\n\n").join(chunk.lines)
    run = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=False)
    if not run.stdout:
        raise InputError(f"{chunk.name}: {run.stderr.strip()}")
    return [_read_words(block) for block in run.stdout.split("\n\n") if block]


def _read_words(block: str) -> Sentence:
    sentence: Sentence = []
    token_end, token_space = 0, True
    for cells in (line.split("\t") for line in block.split("\n") if not line.startswith("#")):
        space = "SpaceAfter=No" not in cells[-1]
        if "-" in cells[0]:
            token_end, token_space = int(cells[0].split("-")[1]), space
        elif int(cells[0]) <= token_end:
            sentence.append((cells[1], token_space and int(cells[0]) == token_end))
        else:
            sentence.append((cells[1], space))
    return sentence


def _runs(sentences: Sequence[Sentence]) -> Iterator[list[Sentence]]:
    """Groups neighbouring sentences, which tell each other what a name is."""
    run: list[Sentence] = []
    for sentence in sentences:
        if run and sum(map(len, run)) + len(sentence) > RUN_WORDS:
            yield run
            run = []
        run.append(sentence)
    if run:
        yield run


def label_sentences(pipeline: Any, sentences: Sequence[Sentence]) -> str:
    """Returns a word and its IOB tag on each line, with a blank line after each sentence."""
    from spacy.tokens import Doc

    runs = list(_runs(sentences))
    documents = []
    for run in runs:
        words = [word for sentence in run for word in sentence]
        starts = [place == 0 for sentence in run for place in range(len(sentence))]  # No entity crosses one.
        forms, spaces = [form for form, _ in words], [space for _, space in words]
        documents.append(Doc(pipeline.vocab, words=forms, spaces=spaces, sent_starts=list(starts)))
    # Runs of one length go together, so that little of a batch is padding.
    for _ in pipeline.pipe(sorted(documents, key=len), batch_size=BATCH_RUNS):
        pass
    lines: list[str] = []
    for document in documents:
        for token in document:
            if token.is_sent_start and lines:
                lines.append("")
            lines.append(f"{token.text}\t{token.ent_iob_}-{token.ent_type_}" if token.ent_type_ else f"{token.text}\tO")
    return "\n".join(lines) + "\n\n"


def _use_int8(pipeline: Any, sample: Sequence[Sentence]) -> None:
    for name, component in pipeline.pipeline:
        if name == "transformer":
            network = next(shim._model for layer in component.model.walk() for shim in layer.shims)
            use_int8(network, lambda: label_sentences(pipeline, sample))


def label_files(
    model: str, arcstream: str, paths: Sequence[Path], out: Path, hold_out: int, share: tuple[int, int], int8: bool
) -> None:
    """Writes a gzipped file of IOB columns for each chunk that `out` lacks. A treebank keeps its own words."""
    import spacy

    pipeline = spacy.load(model)
    pipeline.select_pipes(enable=[name for name in pipeline.pipe_names if name in COMPONENTS])
    version = f"{pipeline.meta['name']} {pipeline.meta['version']}"
    claim(out / "settings.json", {"--model": version, "--hold-out": hold_out})
    treebanks = [path for path in paths if ".conllu" in path.suffixes]
    chunks = split_texts([path for path in paths if path not in treebanks], out, hold_out)
    claim_sources(treebanks, out)
    for path in treebanks:
        sentences = [sentence for paragraph in read_treebank(path) for sentence in paragraph]
        lines = [" ".join(word.form for word in words_of(sentence)) for sentence in sentences]
        chunks += chunks_of(source_name(path), lines, tokenized=True)
    with torch.inference_mode():
        if int8 and chunks:
            _use_int8(pipeline, tokenize(arcstream, chunks[0])[:INT8_SAMPLE])
        label_chunks(chunks, lambda chunk: label_sentences(pipeline, tokenize(arcstream, chunk)), out, ".iob.gz", share)
