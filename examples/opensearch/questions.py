"""Read a question by its word order, with the lemmas that arcstream gives its words.

A tagger that sees "whom did contoso buy" in lower case cannot be trusted to find the verb. So each word
that could be the verb gives a reading, and the index shows which of them there is an answer to.
"""

import sys
from dataclasses import dataclass

from entries import plain_name
from web import Json, call, succeed

QUESTION_WORDS = {"who", "whom", "what"}
NEGATIONS = {"not", "n't", "n’t", "never"}
MODALS = {"will", "wo", "would", "may", "might", "can", "ca", "could", "shall", "should", "must"}
BE = {"is", "are", "was", "were", "be", "been", "being", "'s", "’s"}
AUXILIARIES = {"do", "does", "did", "has", "have", "had"} | BE | MODALS
PREPOSITIONS = {"from", "to", "for", "with", "in", "on", "at", "about"}
SPEECH = {"say", "said", "says"}
MOST_WORDS = 20


@dataclass
class Reading:
    """One way to take a question. Each given part has the spellings of which any will do."""

    asked: str  # "subject" or "object", or "passage" for all that a source says
    given: dict[str, list[str]]


@dataclass
class Question:
    readings: list[Reading]
    factualities: list[str]


def form(word: Json) -> str:
    return str(word["form"]).casefold()


def spellings(text: str, words: list[Json]) -> list[str]:
    """Return a run of words as it is written, and with its last word's lemma."""
    before_last = text[words[0]["start"] : words[-1]["start"]]
    return sorted({plain_name(before_last + words[-1][key]) for key in ("form", "lemma") if key in words[-1]})


def runs(text: str, **parts: list[Json]) -> dict[str, list[str]]:
    return {role: spellings(text, words) for role, words in parts.items() if words}


def split_at(words: list[Json], markers: set[str]) -> tuple[list[Json], list[Json]]:
    """Return the words before the first marker, and those after it."""
    at = next((i for i, word in enumerate(words) if form(word) in markers), len(words))
    return words[:at], words[at + 1 :]


def readings_at(text: str, before: list[Json], verb: list[Json], after: list[Json], passive: bool) -> list[Reading]:
    """Return the readings of a question whose verb, with any particle, stands between those words."""
    lemmas = {" ".join([verb[0].get(key, ""), *map(form, verb[1:])]).casefold() for key in ("form", "lemma")}
    predicate = {"predicate": sorted(lemmas)}
    if passive and after and form(after[0]) == "by":
        if before:  # "Who was the mill bought by?"
            return [] if after[1:] else [Reading("subject", predicate | runs(text, object=before))]
        return [Reading("object", predicate | runs(text, subject=after[1:]))]  # "What was bought by Contoso?"
    direct, other = split_at(after, PREPOSITIONS)
    if not before:  # "Who bought the mill?", "Who was arrested?"
        is_undergone = passive and not direct
        return [Reading("object" if is_undergone else "subject", predicate | runs(text, object=direct, others=other))]
    if direct:
        return []
    readings = [Reading("object", predicate | runs(text, subject=before, others=other))]  # "What did Contoso buy?"
    if form(verb[0]) in SPEECH and not after:
        readings.append(Reading("passage", runs(text, source=before)))
    return readings


def read_question(arcstream: str, text: str) -> Question:
    text = " ".join(text.split())
    answer = call("POST", f"{arcstream}/v1/parse?from=lines", text.encode(), {"Content-Type": "text/plain"})
    words = [word for sentence in succeed("parsing the question", answer)["sentences"] for word in sentence["words"]]
    words = [word for word in words if form(word) not in ("?", ".", "!")]
    if not 2 <= len(words) <= MOST_WORDS or form(words[0]) not in QUESTION_WORDS:
        sys.exit('ask for a subject or an object, as in "Who bought the mill?" or "Whom did Contoso buy?"')
    forms = set(map(form, words))
    rest = [word for word in words[1:] if form(word) not in NEGATIONS]
    readings = readings_at(text, [], rest[:1], rest[1:], passive=False) if rest else []
    readings += readings_at(text, [], rest[:2], rest[2:], passive=False) if rest else []
    if rest and form(rest[0]) in AUXILIARIES:
        auxiliaries = {form(rest[0])} | forms & {"be", "been"}
        rest = [word for word in rest[1:] if form(word) not in ("be", "been", "have")]
        for start in range(len(rest)):
            passive = bool(auxiliaries & BE) and not form(rest[start]).endswith("ing")
            for end in {start + 1, min(start + 2, len(rest))}:
                readings += readings_at(text, rest[:start], rest[start:end], rest[end:], passive)
    if forms & NEGATIONS:
        return Question(readings, ["denied"])
    return Question(readings, ["possible"] if form(words[1]) in MODALS else ["fact", "reported"])
