"""Keep an OpenSearch index of the articles that arcstream has annotated, and ask it who did what."""

import argparse
import json
import sys
import urllib.error
import urllib.request
from collections.abc import Iterator
from http import HTTPStatus
from pathlib import Path
from typing import Any

from confluent_kafka import Consumer, KafkaError, KafkaException, Message

Json = dict[str, Any]

FIELDS = ("title", "body")  # as in arcstream.yaml and mapping.json
QUESTION_WORDS = ("who", "whom", "what")
TIMEOUT_SECONDS = 60
BATCH_RECORDS = 500
MAX_HITS = 100  # OpenSearch's own limit on the relations that it returns of one article
OFFSET_BITS = 40  # of a version; a trillion records in one partition


def call(method: str, url: str, body: bytes = b"", content_type: str = "application/json") -> Json:
    """Return the JSON of an answer, also of a refusal, which has the key "error"."""
    request = urllib.request.Request(url, body or None, {"Content-Type": content_type}, method=method)
    try:
        response = urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS)
    except urllib.error.HTTPError as refusal:
        response = refusal
    except OSError as error:
        sys.exit(f"{url}: {error}")
    with response:
        try:
            answer: Json = json.load(response)
        except ValueError:
            sys.exit(f"{url}: the answer has the status {response.status}, and is not JSON")
    return answer


def succeed(what: str, answer: Json) -> Json:
    if "error" in answer:
        sys.exit(f"{what}: {answer['error']}")
    return answer


def create_index(index: str) -> None:
    answer = call("PUT", index, Path(__file__).with_name("mapping.json").read_bytes())
    if answer.get("error", {}).get("type") != "resource_already_exists_exception":
        succeed("creating the index", answer)


def place(record: Message) -> str:
    return f"{record.topic()}/{record.partition()}/{record.offset()}"


def bulk_lines(record: Message) -> bytes:
    """Return the action that replaces the article with the record's key or, for a tombstone, deletes it.

    The version is the place of the input record that this one was made from. OpenSearch ignores a version
    that is not above the article's last, so a record that is delivered again changes nothing.
    """
    headers = dict(record.headers() or [])
    source, log = headers.get("arcstream-source"), headers.get("arcstream-log")
    if not isinstance(source, bytes) or not isinstance(log, bytes):
        sys.exit(f"{place(record)} has no arcstream-source or arcstream-log: is this arcstream's output?")
    # Offsets are used again when a broker loses the end of its log, but then the leader's epoch has risen.
    epoch = max(int(log.rpartition(b"/")[2]), 0)
    offset = int(source.rpartition(b"/")[2])
    target = {
        "_id": (record.key() or source).decode(errors="backslashreplace"),
        "version": epoch << OFFSET_BITS | offset,
        "version_type": "external",
    }
    value = record.value()
    if value is None:
        return json.dumps({"delete": target}).encode() + b"\n"
    # The article stays as it came, but for line breaks, which in JSON are only white space.
    return json.dumps({"index": target}).encode() + b"\n" + b" ".join(value.splitlines()) + b"\n"


def index_records(index: str, records: list[Message]) -> int:
    """Return how many records OpenSearch can never take. Any other failure ends the program, to be tried again."""
    body = b"".join(bulk_lines(record) for record in records)
    answer = succeed("indexing", call("POST", f"{index}/_bulk?refresh=wait_for", body, "application/x-ndjson"))
    refused = 0
    for record, item in zip(records, answer["items"], strict=True):
        (outcome,) = item.values()
        if outcome["status"] == HTTPStatus.BAD_REQUEST:
            print(f"{place(record)} is not indexed: {outcome['error']}", file=sys.stderr)
            refused += 1
        elif outcome["status"] != HTTPStatus.CONFLICT:
            succeed(place(record), outcome)
    return refused


def fill(index: str, brokers: str, topic: str, group: str, follow: bool) -> int:
    """Consume the topic, and commit each batch once it is indexed. Return how many records were refused."""
    create_index(index)
    consumer = Consumer(
        {
            "bootstrap.servers": brokers,
            "group.id": group,
            "auto.offset.reset": "earliest",
            "enable.auto.commit": False,
            "enable.partition.eof": True,
            "enable.metrics.push": False,
        }
    )
    unfinished = set(consumer.list_topics(topic, timeout=TIMEOUT_SECONDS).topics[topic].partitions)
    if not unfinished:
        sys.exit(f"there is no topic {topic}")
    consumer.subscribe([topic])
    refused = 0
    try:
        while follow or unfinished:
            records = []
            for message in consumer.consume(BATCH_RECORDS, timeout=0.2):
                error = message.error()
                if error is None:
                    records.append(message)
                elif error.code() == KafkaError._PARTITION_EOF:
                    unfinished -= {message.partition()}
                else:
                    raise KafkaException(error)
            if records:
                refused += index_records(index, records)
                consumer.commit(asynchronous=False)
    finally:
        consumer.close()
    return refused


def read_question(arcstream: str, question: str) -> tuple[dict[str, str], str]:
    """Have arcstream parse the question as it did the articles. Return the lemmas given, and the role asked for."""
    url = f"{arcstream}/v1/parse?from=lines&relations&omit=sentences"
    answer = succeed("parsing the question", call("POST", url, question.encode(), "text/plain"))
    for relation in answer["relations"]:
        given = {role: relation[role]["lemma"] for role in ("predicate", "subject", "object") if role in relation}
        asked = [role for role, lemma in given.items() if lemma.lower() in QUESTION_WORDS]
        if asked:
            return {role: lemma for role, lemma in given.items() if role not in asked}, asked[0]
    sys.exit('ask for a subject or an object, as in "Who bought the mill?" or "Whom did Contoso buy?"')


def stated_relation(field: str, given: dict[str, str], asked: str) -> Json:
    """Return the query for one relation that has all the given lemmas, and is stated as a fact."""
    path = f"syntax.{field}.relations"
    wanted: list[Json] = [{"term": {f"{path}.{role}.lemma": lemma}} for role, lemma in given.items()]
    wanted.append({"exists": {"field": f"{path}.{asked}.lemma"}})
    doubts = [{"exists": {"field": f"{path}.{mark}"}} for mark in ("negated", "modality")]
    return {
        "nested": {
            "path": path,
            "query": {"bool": {"filter": wanted, "must_not": doubts}},
            "inner_hits": {"name": field, "size": MAX_HITS},
        }
    }


def highlight(sentence: Json, relation: Json) -> str:
    """Put brackets around the relation's parts. Offsets count code points, as Python's slices do."""
    parts = [relation[role] for role in ("subject", "predicate", "object") if role in relation]
    text: str = sentence["text"]
    marked, done = "", 0
    for part in sorted(parts, key=lambda part: part["start"]):
        start, end = part["start"] - sentence["start"], part["end"] - sentence["start"]
        if start >= done:
            marked += f"{text[done:start]}[{text[start:end]}]"
            done = end
    return marked + text[done:]


def answers(index: str, given: dict[str, str], asked: str) -> Iterator[tuple[str, str, str]]:
    """Yield each answer with its article's key and its passage."""
    query = {"size": MAX_HITS, "query": {"bool": {"should": [stated_relation(f, given, asked) for f in FIELDS]}}}
    found = succeed("searching", call("POST", f"{index}/_search", json.dumps(query).encode()))
    for article in found["hits"]["hits"]:
        for field in FIELDS:
            for hit in article["inner_hits"][field]["hits"]["hits"]:
                relation = hit["_source"]
                sentence = article["_source"]["syntax"][field]["sentences"][relation["sentence"]]
                yield article["_id"], relation[asked]["text"], highlight(sentence, relation)


def printable(text: str) -> str:
    """Keep an article's line breaks and escape sequences out of the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--index", default="http://127.0.0.1:9200/articles", help="the index's URL")
    commands = parser.add_subparsers(dest="command", required=True)
    filling = commands.add_parser("fill", help="index the topic up to its end")
    filling.add_argument("--brokers", default="localhost:9092")
    filling.add_argument("--topic", default="annotated")
    filling.add_argument("--group", default="opensearch", help="the consumer group, which keeps the position")
    filling.add_argument("--follow", action="store_true", help="keep waiting for more")
    asking = commands.add_parser("ask", help='answer a question such as "Whom did Contoso buy?"')
    asking.add_argument("--arcstream", default="http://127.0.0.1:9464", help="the admin server's URL")
    asking.add_argument("question")
    arguments = parser.parse_args()

    if arguments.command == "fill":
        refused = fill(arguments.index, arguments.brokers, arguments.topic, arguments.group, arguments.follow)
        sys.exit(1 if refused else 0)
    given, asked = read_question(arguments.arcstream, arguments.question)
    for answer in sorted(answers(arguments.index, given, asked)):
        print(*map(printable, answer), sep="\t")


if __name__ == "__main__":
    main()
