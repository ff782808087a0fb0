import pytest

from arcstream_teacher.nouns import write_nouns
from arcstream_teacher.wordnet import write_lexicon

# A few invented rows in WordNet's format.
FILES = {
    "data.noun": """  1 a line of the licence
001 05 n 01 goose 0 000 | a bird
002 18 n 02 miller 0 corn_miller 0 000 | one who mills
003 15 n 01 city 0 000 | a large town
004 15 n 01 Port_Ash 0 001 @i 003 n 0000 | a port
005 06 n 01 kiln 0 000 | an oven
""",
    "index.noun": "goose n 1 0 1 1 001\nmiller n 1 0 1 0 002\nport_ash n 1 1 @i 1 0 004\nkiln n 1 0 1 0 005\n",
    "noun.exc": "geese goose\nlice louse\n",
    "data.verb": "001 35 v 01 flee 0 000 | to run\n",
    "verb.exc": "fled flee\n",
    "data.adj": "001 00 a 01 galore(ip) 0 000 | many\n",
    "adj.exc": "",
}


@pytest.fixture
def wordnet(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_the_lexicon_has_common_words_and_their_irregular_forms(wordnet):
    write_lexicon(wordnet, wordnet / "out")
    rows = [line.split("\t") for line in (wordnet / "out").read_text().splitlines()]
    assert [row[0] for row in rows if row[0] == row[1]] == ["city", "goose", "kiln", "miller", "flee", "galore"]
    assert [row for row in rows if row[0] != row[1]] == [["geese", "goose", "NOUN"], ["fled", "flee", "VERB"]]


def test_nouns_and_names_are_listed_by_class(wordnet):
    write_nouns(wordnet, wordnet / "out")
    lines = map(str.split, (wordnet / "out").read_text().splitlines())
    classes = {word: own for own, *words in lines for word in words}
    wanted = {"goose": "animal", "miller": "person", "Port_Ash": "city", "Mary": "female", "John": "male", "kiln": None}
    assert {word: classes.get(word) for word in wanted} == wanted
