from pathlib import Path

import pytest

from arcstream_teacher.conllu import InputError
from arcstream_teacher.inflections import Inflections, read_tables

MODELS = Path(__file__).parents[2] / "model"
INFINITIVE, PARTICIPLE, FINITE = "VERB VerbForm=Inf", "VERB VerbForm=Part", "VERB Mood=Ind|VerbForm=Fin"


def inflections(tmp_path, language, words):
    """Takes forms by their UPOS and features, for a text that has each twice."""
    rows = [(form, *tags.split()) for tags, forms in words.items() for form in forms.split()] * 2
    labelled = tmp_path / "labelled.conllu"
    labelled.write_text("".join(f"1\t{form}\t_\t{upos}\t_\t{feats}\t0\troot\t_\t_\n\n" for form, upos, feats in rows))
    return Inflections(MODELS / language / "inflections.txt", [labelled])


def lemmas(tmp_path, language, words):
    out = tmp_path / "lexicon.tsv"
    inflections(tmp_path, language, words).write_lexicon(out)
    return dict(line.split("\t")[:2] for line in out.read_text().splitlines())


@pytest.mark.parametrize(
    ("language", "words", "want"),
    [
        (
            "german",
            {
                INFINITIVE: "aufnehmen aufzunehmen zulassen lassen legen liegen liegen",
                PARTICIPLE: "aufgebaut gelegen",
                FINITE: "bezeichnete regelte ließ",
            },
            (
                "aufzunehmen>aufnehmen aufnahm>aufnehmen zulassen>zulassen aufgebaut>aufbauen gelegen>liegen "
                "bezeichnete>bezeichnen regelte>regeln ließ>lassen gestohlen>stehlen"
            ),
        ),
        (
            "german",
            {
                "NOUN Case=Nom|Gender=Neut|Number=Sing": "Land",
                "NOUN Case=Nom|Gender=Fem|Number=Sing": "Burg",
                "NOUN Case=Nom|Gender=Neut|Number=Plur": "Länder Nachbarländer",
                "NOUN Case=Nom|Gender=Masc|Number=Plur": "Bürger",
            },
            "Länder>Land Nachbarländer>Nachbarland Bürger>Bürger",
        ),
        (
            "spanish",
            {INFINITIVE: "contar pedir obtener vender", FINITE: "cuenta pidió obtuvo vendió"},
            "cuenta>contar pidió>pedir obtuvo>obtener obtendrá>obtener vendió>vender",
        ),
        (
            "french",
            {INFINITIVE: "acheter recevoir", FINITE: "achète reçoit demeure demeurait", PARTICIPLE: "promis"},
            "achète>acheter demeure>demeurer reçoit>recevoir promis>promettre naquit>naître",
        ),
        (
            "portuguese",
            {INFINITIVE: "vender fazerem", FINITE: "vendeu fez manteve"},
            "vendeu>vender fazerem>fazer fez>fazer manteve>manter",
        ),
    ],
)
def test_forms_get_their_lemmas(tmp_path, language, words, want):
    found = lemmas(tmp_path, language, words)
    forms = [pair.partition(">")[0] for pair in want.split()]
    assert " ".join(f"{form}>{found.get(form, form)}" for form in forms) == want


def test_a_treebanks_lemma_gives_way_only_if_it_is_no_word(tmp_path):
    row = "1\t{}\t{}\tVERB\t_\t_\t0\troot\t_\t_\n\n".format
    treebank, mended = tmp_path / "train.conllu", tmp_path / "mended.conllu"
    treebank.write_text(row("nació", "nacir") + row("fue", "ir") + row("rugió", "rugir"))
    inflections(tmp_path, "spanish", {INFINITIVE: "nacer ser ser ir", FINITE: "nació fue rugió"}).mend(treebank, mended)
    assert mended.read_text() == row("nació", "nacer") + row("fue", "ir") + row("rugió", "rugir")


def test_a_form_of_two_unknown_lemmas_is_left_out(tmp_path):
    assert "rugió" not in lemmas(tmp_path, "spanish", {FINITE: "rugió"})


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("-ar: -o", "line 1: .*UPOS"),
        ("VERB: VerbForm=Inf\n-ar -o", "line 2: expected a name and a colon"),
        ("VERB: VerbForm=Inf\n\n-ar: -ar{future}", "line 3: no list is named 'future'"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(tmp_path, table, message):
    (tmp_path / "table").write_text(table)
    with pytest.raises(InputError, match=message):
        read_tables(tmp_path / "table")
