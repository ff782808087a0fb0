"""Copy a topic of annotated articles into the index, so that each article ends up as its latest record has it."""

import hashlib
import json
import sys
import time
from collections import Counter
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path

from confluent_kafka import Consumer, KafkaError, KafkaException, Message
from entries import index_document
from web import TIMEOUT_SECONDS, Json, call_index, succeed

BATCH_RECORDS = 100
BULK_BYTES = 2_000_000  # A node holds a request in memory several times over, and refuses one that will not fit.
KEY_BYTES = 512  # OpenSearch's limit on an _id
OFFSET_BITS = 40  # of a version; a trillion records in one partition
TIE_BITS = 20  # of a keyless record's version, for records of the same millisecond
BUSY_WAITS = (1, 2, 4, 8, 15, 30)  # seconds


@dataclass
class Write:
    """One action of a bulk request, with the place of the record that asks for it."""

    place: str
    lines: bytes


def create_index(index: str) -> None:
    mapping = Path(__file__).with_name("mapping.json").read_bytes()
    answer = call_index("PUT", index, mapping)
    if "resource_already_exists_exception" not in str(answer.get("error")):
        succeed("creating the index", answer)
        return
    (existing,) = succeed("reading the mapping", call_index("GET", f"{index}/_mapping")).values()
    if existing["mappings"].get("_meta") != json.loads(mapping)["mappings"]["_meta"]:
        sys.exit(f"{index} has another mapping: fill a new index, with a new --group")


def identify(record: Message, article: Json) -> Json:
    """Return the article that a record is of, and its version.

    OpenSearch ignores a version that is below the article's last, so an old record that is delivered again
    changes nothing, while the newest can be annotated again. A replayed dead letter has the version
    of the record that it first was.
    """
    given = dict(record.headers() or [])
    headers = {name: value.decode(errors="replace") for name, value in given.items() if isinstance(value, bytes)}
    prefix = "arcstream-original-" if "arcstream-original-source" in headers else "arcstream-"
    if prefix + "source" not in headers or prefix + "log" not in headers:
        sys.exit(f"{place_of(record)} has no arcstream-source or arcstream-log: is this arcstream's output?")
    source = headers[prefix + "source"]
    offset = int(source.rpartition("/")[2])
    # Offsets are used again when a broker loses the end of its log, but then the leader's epoch has risen.
    epoch = max(int(headers[prefix + "log"].rpartition("/")[2]), 0)
    name, version = source, epoch << OFFSET_BITS | offset
    if key := record.key():
        name = key.decode(errors="backslashreplace")
    elif isinstance(article.get("id"), (str, int)):
        # Its records may be in any partition, where offsets do not compare. Only the time can order them.
        timestamp = max(int(headers.get("arcstream-original-timestamp", record.timestamp()[1])), 0)
        name, version = f"id:{article['id']}", timestamp << TIE_BITS | offset % (1 << TIE_BITS)
    encoded = name.encode(errors="backslashreplace")
    if len(encoded) > KEY_BYTES:
        name = "sha256:" + hashlib.sha256(encoded).hexdigest()
    return {"_id": name, "version": version, "version_type": "external_gte"}


def place_of(record: Message) -> str:
    return f"{record.topic()}/{record.partition()}/{record.offset()}"


def write_for(record: Message) -> Write:
    """Return the action that replaces the record's article or, for a tombstone, deletes it."""
    value = record.value()
    if value is None:
        lines = [{"delete": identify(record, {})}]
    else:
        article = json.loads(value)
        lines = [{"index": identify(record, article)}, index_document(article)]
    return Write(place_of(record), "".join(json.dumps(line, allow_nan=False) + "\n" for line in lines).encode())


class Indexer:
    """Sends writes, and counts what became of them. A failure that may pass ends the program, to be tried again."""

    def __init__(self, index: str) -> None:
        self.index = index
        self.counts = Counter[str]()

    def refuse(self, place: str, cause: object) -> None:
        print(f"{place} is not indexed: {cause}", file=sys.stderr)
        self.counts["refused"] += 1

    def add(self, records: list[Message]) -> None:
        writes: list[Write] = []
        size = 0
        for record in records:
            try:
                write = write_for(record)
            except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
                self.refuse(place_of(record), f"it is not one article with its relations ({error!r})")
                continue
            if writes and size + len(write.lines) > BULK_BYTES:
                self.send(writes)
                writes, size = [], 0
            writes.append(write)
            size += len(write.lines)
        if writes:
            self.send(writes)

    def send(self, writes: list[Write], waits: tuple[int, ...] = BUSY_WAITS) -> None:
        body = b"".join(write.lines for write in writes)
        answer = call_index("POST", f"{self.index}/_bulk", body, "application/x-ndjson")
        if "error" not in answer:
            outcomes = [outcome for item in answer["items"] for outcome in item.values()]
        elif len(writes) > 1 and answer["status"] in (HTTPStatus.BAD_REQUEST, HTTPStatus.REQUEST_ENTITY_TOO_LARGE):
            self.send(writes[: len(writes) // 2])  # One write can spoil a request. Halving finds it.
            self.send(writes[len(writes) // 2 :])
            return
        else:
            outcomes = [answer] * len(writes)
        again = [write for write, outcome in zip(writes, outcomes, strict=True) if not self.settle(write, outcome)]
        if again and waits:
            time.sleep(waits[0])
            self.send(again, waits[1:])
        elif len(again) == 1 and len(again[0].lines) > BULK_BYTES:
            self.refuse(again[0].place, f"OpenSearch has no memory to spare for its {len(again[0].lines)} bytes")
        elif again:
            sys.exit(f"{again[0].place}: OpenSearch stays too busy to take it")

    def settle(self, write: Write, outcome: Json) -> bool:
        """Count a write's outcome. Return False if OpenSearch was too busy for it."""
        if outcome["status"] == HTTPStatus.TOO_MANY_REQUESTS:
            return False
        if outcome["status"] in (HTTPStatus.BAD_REQUEST, HTTPStatus.REQUEST_ENTITY_TOO_LARGE):
            self.refuse(write.place, outcome["error"])
        elif outcome["status"] == HTTPStatus.CONFLICT:
            self.counts["older than the index"] += 1
        else:
            succeed(write.place, outcome)
            self.counts["applied"] += 1
        return True


def fill(index: str, settings: Json, topic: str, follow: bool) -> int:
    """Consume the topic, and commit each batch once it is indexed. Return how many records were refused."""
    create_index(index)
    consumer = Consumer(
        {
            "auto.offset.reset": "earliest",
            "enable.metrics.push": False,
            **settings,
            "enable.auto.commit": False,
            "enable.partition.eof": True,
        }
    )
    unfinished = set(consumer.list_topics(topic, timeout=TIMEOUT_SECONDS).topics[topic].partitions)
    if not unfinished:
        sys.exit(f"there is no topic {topic}")
    consumer.subscribe([topic])
    indexer = Indexer(index)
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
                indexer.add(records)
                consumer.commit(asynchronous=False)
    finally:
        consumer.close()
    succeed("refreshing", call_index("POST", f"{index}/_refresh"))
    summary = ", ".join(f"{count} {what}" for what, count in sorted(indexer.counts.items()))
    print(summary or "nothing new", file=sys.stderr)
    return indexer.counts["refused"]
