"""Run spaCy's small pipeline, and report the times as arcstream's --stats does.

Usage: spacy_time.py text FILE      running text to tags, lemmas and trees
       spacy_time.py articles FILE  the "body" of each line of JSON to those, and to entities
"""

import json
import sys
import time
from pathlib import Path

import spacy
from spacy.language import Language

# spaCy's own default of 256 is meant for short texts.
ARTICLES_AT_ONCE = 16


def parse_text(pipeline: Language, text: str) -> None:
    for document in pipeline.pipe(text.split("\n\n")):
        sys.stdout.writelines(f"{w.text}\t{w.lemma_}\t{w.tag_}\t{w.head.i}\t{w.dep_}\n" for w in document)


def annotate_articles(pipeline: Language, lines: str) -> None:
    articles = [json.loads(line) for line in lines.split("\n") if line]
    bodies = (article["body"] for article in articles)
    for article, document in zip(articles, pipeline.pipe(bodies, batch_size=ARTICLES_AT_ONCE), strict=True):
        print(json.dumps(article | {"syntax": document.to_json()}))


def main(job: str, path: str) -> None:
    work, left_out = {"text": (parse_text, ["ner"]), "articles": (annotate_articles, [])}[job]
    start = time.perf_counter()
    pipeline = spacy.load("en_core_web_sm", exclude=left_out)
    loaded = time.perf_counter()
    work(pipeline, Path(path).read_text(encoding="utf-8"))
    sys.stdout.flush()
    print(f"words in {time.perf_counter() - loaded:.4f} s, after {loaded - start:.4f} s", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:])
