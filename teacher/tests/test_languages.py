"""What a language other than English needs. The sentences are model-labelled."""

import pytest
from conftest import conllu

from arcstream_teacher import label, names, teacher
from arcstream_teacher.conllu import InputError, Token, Word, read_treebank, words_of
from arcstream_teacher.encoder import Encoder
from arcstream_teacher.iob import read_names
from arcstream_teacher.multiword import Expansions
from arcstream_teacher.prepare import prepare

ENCODER = "sentence-transformers/all-MiniLM-L6-v2"


def tokens(*readings):
    return [Token(form, [Word(word) for word in words or [form]]) for form, *words in map(str.split, readings)]


def test_a_new_token_is_expanded_by_its_ending():
    expansions = Expansions(
        tokens("tornou-se tornou se", "diz-se diz se", "mirarlo mirar lo", "darlo dar lo", "dar", "ver", "do de o")
    )
    for form, words in {
        "formou-se": ("formou", "se"),
        "Tornou-se": ("Tornou", "se"),
        "Do": ("De", "o"),
        "comprarlo": ("comprar", "lo"),
        "Carlo": None,
        "parlo": None,
        "ver": None,
    }.items():
        assert expansions.words(form) == words, form


def test_a_lemma_gets_its_capitals_back_and_stray_tags_go(tmp_path):
    source, out = tmp_path / "in.conllu", tmp_path / "out.conllu"
    source.write_text("# text = Ana\n1\tAna\tana\tPROPN\tnp\t_\t0\troot\t_\t_\n\n")
    prepare({source: out})
    assert out.read_text() == "# text = Ana\n1\tAna\tAna\tPROPN\t_\t_\t0\troot\t_\t_\n\n"


def test_names_are_read_alike_from_both_conventions(tmp_path):
    path = tmp_path / "names.iob"
    path.write_text("the\tB-GPE\nUK\tI-GPE\n's\tI-GPE\ntoday\tB-DATE\n\nLoire\tB-LOC\n")
    assert [word.entity for s in read_names(path) for word in words_of(s)] == ["O", "B-GPE", "O", "O", "B-LOC"]
    path.write_text("1\tAna\tB-PER\n2\tPorto\tB-LOC\n")
    assert [word.entity for word in words_of(read_names(path)[0])] == ["B-PERSON", "B-PLACE"]
    path.write_text("Ana\tB-PER\nPorto\tplace\n")
    with pytest.raises(InputError, match="line 2"):
        read_names(path)


def test_a_token_is_one_word_or_two_by_its_sentence_and_names_are_marked(treebank, tmp_path):
    own, marked = tmp_path / "own.conllu", tmp_path / "names.iob"
    sentences = [
        "Nora/Nora/PROPN/2/nsubj parle/parler/VERB/0/root [des] de/de/ADP/5/case les/le/DET/5/det ports/port/NOUN/2/obl",
        "Il/il/PRON/2/nsubj mange/manger/VERB/0/root des/un/DET/4/det pommes/pomme/NOUN/2/obj",
    ]
    own.write_text("".join("# newpar\n" + conllu(sentence) for sentence in sentences * 20))
    marked.write_text("Nora\tB-PER\nparle\tO\ndes\tO\nports\tO\n\nIl\tO\nmange\tO\ndes\tO\npommes\tO\n\n" * 20)
    teacher.train([own], own, teacher.Settings(ENCODER, 2, 25, 25, 1), tmp_path / "teacher", related=[treebank])
    names.train([marked], marked, ENCODER, 2, 30, tmp_path / "names")

    loaded = teacher.load(tmp_path / "teacher")
    lines = ["Nora parle des ports", "Il mange des pommes"]
    found = label.label_lines(loaded, lines, False, names.load(tmp_path / "names", loaded.encoder))
    for paragraph, gold in zip(found, read_treebank(own), strict=False):
        assert [(word.form, word.head) for word in words_of(paragraph[0])] == [
            (word.form, word.head) for word in words_of(gold[0])
        ]
    assert [word.entity for word in words_of(found[0][0])] == ["B-PERSON", "O", "O", "O", "O"]
    with pytest.raises(InputError, match="2 layers"):
        names.load(tmp_path / "names", Encoder(ENCODER, 1))
