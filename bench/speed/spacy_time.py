"""Parse running text with spaCy's small pipeline, and report the times as arcstream's --stats does.

Usage: spacy_time.py FILE
"""

import sys
import time
from pathlib import Path

import spacy


def main(text_path: str) -> None:
    start = time.perf_counter()
    pipeline = spacy.load("en_core_web_sm", exclude=["ner"])
    loaded = time.perf_counter()
    for document in pipeline.pipe(Path(text_path).read_text(encoding="utf-8").split("\n\n")):
        sys.stdout.writelines(f"{w.text}\t{w.lemma_}\t{w.tag_}\t{w.head.i}\t{w.dep_}\n" for w in document)
    sys.stdout.flush()
    print(f"words in {time.perf_counter() - loaded:.4f} s, after {loaded - start:.4f} s", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:])
