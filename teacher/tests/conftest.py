from pathlib import Path

import pytest

# Model-labelled. A word is form/lemma/UPOS/head/label; "~" after it means no space, and [token] opens a multiword
# token of the next two words.
SENTENCES = [
    "Otters/otter/NOUN/2/nsubj crack/crack/VERB/0/root shells/shell/NOUN/2/obj~ ././PUNCT/2/punct",
    "Herons/heron/NOUN/4/nsubj [don't] do/do/AUX/4/aux n't/not/PART/4/advmod swim/swim/VERB/0/root~ ././PUNCT/4/punct",
    "Nora/Nora/PROPN/2/nsubj parle/parler/VERB/0/root [du] de/de/ADP/5/case le/le/DET/5/det port/port/NOUN/2/obl",
    "Crabs/crab/NOUN/2/nsubj dug/dig/VERB/0/root holes/hole/NOUN/2/obj~ !/!/PUNCT/2/punct",
]


def conllu(sentence):
    rows, position = [], 0
    for item in sentence.split():
        if item.startswith("["):
            rows.append([f"{position + 1}-{position + 2}", item.strip("[]"), *"_" * 8])
            continue
        position += 1
        form, lemma, upos, head, label = item.rstrip("~").split("/")
        features = "Number=Plur" if upos == "NOUN" and form.endswith("s") else "_"
        spacing = "SpaceAfter=No" if item.endswith("~") else "_"
        rows.append([str(position), form, lemma, upos, "_", features, head, label, "_", spacing])
    return "".join("\t".join(row) + "\n" for row in rows) + "\n"


@pytest.fixture(scope="session")
def treebank(tmp_path_factory) -> Path:
    path = tmp_path_factory.mktemp("data") / "train.conllu"
    paragraphs = [SENTENCES[:2], SENTENCES[2:3], SENTENCES[3:] + SENTENCES[:1], SENTENCES[1:2] + SENTENCES[3:]]
    path.write_text("".join("# newpar\n" + "".join(map(conllu, paragraph)) for paragraph in paragraphs * 10))
    return path
