"""Turn an annotated article into what the index holds of it.

Each relation becomes one nested entry, whichever field it is from. An entry has the names to search by, and
its own passage to show, so that an answer needs nothing else of the article.
"""

from collections.abc import Iterator

from web import Json

ANNOTATION = "syntax"  # the "into" of arcstream.yaml
ARTICLES = ("the", "a", "an")
LEGAL_FORMS = {"inc", "corp", "corporation", "co", "company", "ltd", "limited", "llc", "plc", "ag", "sa", "nv", "gmbh"}
CLAUSE_ROLES = ("ccomp", "xcomp")
PASSAGE_CHARACTERS = 500  # A sentence of n words can have n relations, and each would hold all of it.
MARGIN_CHARACTERS = 100


def plain_name(name: str) -> str:
    """Spell a name as the index does: "The Contoso Co., Ltd." is "contoso"."""
    words = name.casefold().replace(".", "").replace(",", " ").split()
    if len(words) > 1 and words[0] in ARTICLES:
        del words[0]
    while len(words) > 1 and words[-1] in LEGAL_FORMS:
        del words[-1]
    return " ".join(words)


def short_names(mention: Json) -> list[str]:
    """Return what else a name goes by: a person by the last word, and a firm by its first ones."""
    words = plain_name(mention["lemma"]).split()
    if mention.get("type") == "PERSON":
        return words[-1:]
    if mention.get("type") == "ORG" and "of" not in words:  # "Bank of Leeds" is not "Bank".
        return [" ".join(words[:length]) for length in range(1, len(words))]
    return []


def part_entry(part: Json) -> Json:
    """Describe a subject, an object or a source. A pronoun or a short name counts as its referent."""
    best = part.get("referent", part)
    names = {plain_name(mention[key]) for mention in (part, best) for key in ("lemma", "text")}
    return {
        "text": best["text"][:PASSAGE_CHARACTERS],
        "type": best.get("type"),
        "names": sorted(name[:PASSAGE_CHARACTERS] for name in names),
        "short_names": short_names(best),
    }


def passage(sentence: Json, parts: list[Json]) -> str:
    """Put brackets around the parts. Offsets count code points, as Python's slices do."""
    text: str = sentence["text"]
    spans = sorted((part["start"] - sentence["start"], part["end"] - sentence["start"]) for part in parts)
    first = done = 0 if len(text) <= PASSAGE_CHARACTERS else max(spans[0][0] - MARGIN_CHARACTERS, 0)
    marked = ""
    for start, end in spans:
        if start >= done and end <= first + PASSAGE_CHARACTERS:
            marked += f"{text[done:start]}[{text[start:end]}]"
            done = end
    last = first + PASSAGE_CHARACTERS
    return "…" * (first > 0) + marked + text[done:last] + "…" * (last < len(text))


def relation_entry(relation: Json, sentence: Json, place: str) -> Json:
    parts = {role: relation[role] for role in ("subject", "object", "source") if role in relation}
    others = relation.get("arguments", [])
    # What is said or wanted is a clause, and answers "what" as an object does.
    for clause in (other for other in others if other["role"] in CLAUSE_ROLES):
        parts.setdefault("object", clause)
    predicate = relation["predicate"]
    shown = [predicate, *(parts[role] for role in ("subject", "object") if role in parts)]
    return {
        "place": place,
        "predicate": sorted({predicate["lemma"].casefold(), predicate["text"].casefold()}),
        **{role: part_entry(part) for role, part in parts.items()},
        "others": sorted({name for other in others for name in part_entry(other)["names"]}),
        "factuality": relation["factuality"],
        "passage": passage(sentence, shown),
    }


def relation_entries(annotation: Json) -> Iterator[Json]:
    for field, annotated in annotation.items():
        # A field that is a list of strings has an annotation for each.
        for item, text in enumerate(annotated if isinstance(annotated, list) else [annotated]):
            for relation in text.get("relations", []):
                index = relation["sentence"]
                yield relation_entry(relation, text["sentences"][index], f"{field}/{item}/{index}")


def index_document(article: Json) -> Json:
    return {**article, ANNOTATION: {"relations": list(relation_entries(article[ANNOTATION]))}}
