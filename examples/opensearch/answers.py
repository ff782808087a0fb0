"""Find the relations that answer a question, the best article first."""

import json
from dataclasses import dataclass
from typing import NamedTuple

from entries import plain_name
from questions import Question, Reading
from web import Json, call_index, succeed

PATH = "syntax.relations"
ARTICLE_ANSWERS = 100  # OpenSearch's own limit on the nested entries that it returns of one article

# What adds to an answer's score.
WHOLE_NAME, SHORT_NAME, FACT, NAMED_ANSWER = 8, 1, 4, 2


class Answer(NamedTuple):
    key: str
    answer: str
    passage: str
    standing: str  # its factuality, and who says so


@dataclass
class Filters:
    factualities: list[str]  # in the place of the question's own
    source: str | None
    entity_type: str | None


def scored(field: str, values: list[str], score: int) -> Json:
    return {"constant_score": {"filter": {"terms": {f"{PATH}.{field}": values}}, "boost": score}}


def has_part(role: str, names: list[str]) -> Json:
    if role in ("predicate", "others"):
        return scored(role, names, 0)
    whole, short = scored(f"{role}.names", names, WHOLE_NAME), scored(f"{role}.short_names", names, SHORT_NAME)
    return {"dis_max": {"queries": [whole, short]}}


def reading_query(reading: Reading, factualities: list[str], filters: Filters) -> Json:
    must = [has_part(role, names) for role, names in reading.given.items()]
    should = [scored("factuality", ["fact"], FACT)]
    if filters.source:
        must.append(has_part("source", [plain_name(filters.source)]))
    if filters.entity_type:
        must.append(scored(f"{reading.asked}.type", [filters.entity_type.upper()], 0))
    if reading.asked != "passage":  # What somebody says counts whether or not it happened.
        must.append(scored("factuality", filters.factualities or factualities, 0))
        must.append({"constant_score": {"filter": {"exists": {"field": f"{PATH}.{reading.asked}.names"}}, "boost": 0}})
        named = {"exists": {"field": f"{PATH}.{reading.asked}.type"}}
        should.append({"constant_score": {"filter": named, "boost": NAMED_ANSWER}})
    elif filters.factualities:
        must.append(scored("factuality", filters.factualities, 0))
    return {"bool": {"must": must, "should": should}}


def answers_in(article: Json, readings: list[Reading]) -> list[Answer]:
    """Return each answer of an article once. A sentence that has an exact answer is not given as a whole too."""
    found: dict[tuple[str, str], Answer] = {}
    for number, reading in sorted(enumerate(readings), key=lambda pair: pair[1].asked == "passage"):
        for hit in article["inner_hits"][str(number)]["hits"]["hits"]:
            entry = hit["_source"]
            is_whole = reading.asked == "passage"
            if is_whole and any(place == entry["place"] for place, _ in found):
                continue
            answer = "…" if is_whole else entry[reading.asked]["text"]
            standing = entry["factuality"] + (f", by {entry['source']['text']}" if "source" in entry else "")
            found.setdefault((entry["place"], answer), Answer(article["_id"], answer, entry["passage"], standing))
    return list(found.values())


def search(index: str, question: Question, filters: Filters, skipped: int, size: int) -> tuple[list[Answer], int]:
    """Return the answers in one page of articles, and the number of articles that have any."""
    # A nested query makes all conditions hold for one and the same relation.
    nested = [
        {
            "nested": {
                "path": PATH,
                "score_mode": "max",
                "query": reading_query(reading, question.factualities, filters),
                "inner_hits": {"name": str(number), "size": ARTICLE_ANSWERS},
            }
        }
        for number, reading in enumerate(question.readings)
    ]
    if not nested:
        return [], 0
    query = {"from": skipped, "size": size, "_source": False, "query": {"dis_max": {"queries": nested}}}
    found = succeed("searching", call_index("POST", f"{index}/_search", json.dumps(query).encode()))["hits"]
    answers = [answer for article in found["hits"] for answer in answers_in(article, question.readings)]
    return answers, found["total"]["value"]
