"""Keep a SQLite full-text index of arcstream's JSON parses, and ask it who did what."""

import argparse
import json
import re
import sqlite3
import sys
from collections.abc import Iterator
from typing import Any

from confluent_kafka import (
    OFFSET_BEGINNING,
    Consumer,
    KafkaError,
    KafkaException,
    Message,
    TopicPartition,
)

Word = dict[str, Any]

SCHEMA = """
CREATE TABLE IF NOT EXISTS sentence (id INTEGER PRIMARY KEY, document BLOB, words TEXT);
CREATE INDEX IF NOT EXISTS sentence_document ON sentence (document);
CREATE VIRTUAL TABLE IF NOT EXISTS search USING fts5 (text, terms, tokenize = "unicode61 tokenchars '-_:'");
CREATE TABLE IF NOT EXISTS newest (source TEXT, partition INT, offset INT, PRIMARY KEY (source, partition));
CREATE TABLE IF NOT EXISTS position (topic TEXT, partition INT, offset INT, PRIMARY KEY (topic, partition));
"""


def is_redelivery(db: sqlite3.Connection, origin: str, log: str, partition: int | None) -> bool:
    """First copies arrive in their source's order, so an offset that is not its log's newest is a repeat."""
    source, offset = origin.rsplit("/", 1)
    advanced = db.execute(
        "INSERT INTO newest VALUES (?, ?, ?) "
        "ON CONFLICT DO UPDATE SET offset = excluded.offset WHERE excluded.offset > offset",
        (f"{source} {log}", partition, int(offset)),
    )
    return advanced.rowcount == 0


def index_record(db: sqlite3.Connection, record: Message) -> None:
    """Replace the document that has the record's key. A tombstone only removes it."""
    headers = dict(record.headers() or [])
    origin, log = headers.get("arcstream-source"), headers.get("arcstream-log", b"")
    if not isinstance(origin, bytes) or not isinstance(log, bytes):
        sys.exit(f"the record at offset {record.offset()} has no arcstream-source: is this arcstream's output?")
    if is_redelivery(db, origin.decode(), log.decode(), record.partition()):
        return
    document = record.key() or origin + b" " + log
    db.execute("DELETE FROM search WHERE rowid IN (SELECT id FROM sentence WHERE document = ?)", (document,))
    db.execute("DELETE FROM sentence WHERE document = ?", (document,))
    for line in (record.value() or b"").splitlines():
        try:
            sentences = [(s["text"], " ".join(s["terms"]), s["words"]) for s in json.loads(line)["sentences"]]
        except (ValueError, KeyError):
            sys.exit("the output topic needs `format: json` and `terms: true`")
        for text, terms, words in sentences:
            row = db.execute("INSERT INTO sentence VALUES (NULL, ?, ?)", (document, json.dumps(words))).lastrowid
            db.execute("INSERT INTO search (rowid, text, terms) VALUES (?, ?, ?)", (row, text, terms))


def fill(db: sqlite3.Connection, brokers: str, topic: str, follow: bool) -> None:
    """Consume the topic. Its offsets are kept in the index, in the same transaction as the documents."""
    consumer = Consumer(
        {"bootstrap.servers": brokers, "group.id": "index", "enable.auto.commit": False, "enable.partition.eof": True}
    )
    unfinished = set(consumer.list_topics(topic, timeout=30).topics[topic].partitions)
    if not unfinished:
        sys.exit(f"there is no topic {topic}")
    stored = dict(db.execute("SELECT partition, offset + 1 FROM position WHERE topic = ?", (topic,)))
    consumer.assign([TopicPartition(topic, p, stored.get(p, OFFSET_BEGINNING)) for p in unfinished])
    while follow or unfinished:
        with db:
            for record in consumer.consume(1000, timeout=0.2):
                if (error := record.error()) is None:
                    index_record(db, record)
                    db.execute("REPLACE INTO position VALUES (?, ?, ?)", (topic, record.partition(), record.offset()))
                elif error.code() == KafkaError._PARTITION_EOF:
                    unfinished -= {record.partition()}
                else:
                    raise KafkaException(error)
    consumer.close()


def stem(verb: str) -> str:
    """Stand in for a lemma, which not every tagger gives."""
    return re.sub(r"(?<=...)(ed|es|e|s|ing)$", "", verb.lower())


def dependents(words: list[Word], head: Word, *labels: str) -> list[Word]:
    return [word for word in words if word["head"] == head["id"] and word["deprel"] in labels]


def name(words: list[Word], noun: Word) -> str:
    parts = [noun, *dependents(words, noun, "compound", "flat", "amod")]
    return " ".join(word["form"] for word in sorted(parts, key=lambda word: word["id"]))


def who_did_what(db: sqlite3.Connection, verb: str) -> Iterator[tuple[str, str, str]]:
    """Find the verb's sentences by their terms, then pair agents and objects, active or passive."""
    rows = db.execute(
        "SELECT document, words FROM search JOIN sentence ON id = search.rowid WHERE terms MATCH ? ORDER BY id",
        (f'"{stem(verb)}"*',),
    )
    for document, words_json in rows:
        words: list[Word] = json.loads(words_json)
        for head in words:
            if stem(verb) in (stem(head["form"]), stem(head.get("lemma", ""))):
                for who in dependents(words, head, "nsubj", "obl:agent"):
                    for what in dependents(words, head, "obj", "nsubj:pass"):
                        yield name(words, who), name(words, what), document.decode(errors="replace")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", default="index.db")
    commands = parser.add_subparsers(dest="command", required=True)
    filling = commands.add_parser("fill", help="index the topic up to its end")
    filling.add_argument("--brokers", default="localhost:9092")
    filling.add_argument("--topic", default="parses")
    filling.add_argument("--follow", action="store_true", help="keep waiting for more")
    commands.add_parser("ask", help='answer "who VERB what?"').add_argument("question")
    arguments = parser.parse_args()

    db = sqlite3.connect(arguments.db)
    db.executescript(SCHEMA)
    if arguments.command == "fill":
        fill(db, arguments.brokers, arguments.topic, arguments.follow)
    elif question := re.fullmatch(r"who (\w+) what\??", arguments.question.strip(), re.IGNORECASE):
        for who, what, document in who_did_what(db, question[1]):
            print(f"{who} {question[1]} {what}\t{document}")
    else:
        parser.error('ask a question such as "who acquired what?"')


if __name__ == "__main__":
    main()
