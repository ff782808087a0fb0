import gzip
import itertools

import numpy as np
import pytest

from arcstream_teacher.conllu import InputError, Word, Writer, read_treebank, text_of
from arcstream_teacher.lemmas import Lemmatiser, rule_between
from arcstream_teacher.trees import best_tree


def is_tree(heads):
    def reaches_root(word):
        for _ in heads:
            word = heads[word - 1]
            if word == 0:
                return True
        return False

    return heads.count(0) == 1 and all(map(reaches_root, range(1, len(heads) + 1)))


@pytest.mark.parametrize("words", range(1, 6))
def test_the_best_tree_is_the_best_of_all(words):
    trees = [list(heads) for heads in itertools.product(range(words + 1), repeat=words) if is_tree(heads)]
    random = np.random.default_rng(words)
    for _ in range(60):
        scores = random.normal(size=(words, words + 1))
        assert best_tree(scores) == max(trees, key=lambda heads: scores[range(words), heads].sum())


@pytest.mark.parametrize(
    ("form", "lemma", "other_form", "other_lemma"),
    [
        ("Ponies", "pony", "Berries", "berry"),
        ("nejlevnější", "levný", "nejsilnější", "silný"),
        ("PARIS", "Paris", "OSLO", "Oslo"),
        ("grazing", "graze", "ing", None),
    ],
)
def test_a_rule_carries_over_to_other_forms(form, lemma, other_form, other_lemma):
    rule = rule_between(form, lemma)
    assert (rule.apply(form), rule.apply(other_form)) == (lemma, other_lemma)


def test_the_dictionary_beats_the_rule():
    lemmatiser = Lemmatiser([Word("geese", "goose", "NOUN"), Word("cats", "cat", "NOUN"), Word("rats", "rat", "NOUN")])
    plural = next(rule for rule, lemma in lemmatiser.candidates("owls").items() if lemma == "owl")
    assert [lemmatiser.lemma(Word(form, upos="NOUN"), plural) for form in ("owls", "geese")] == ["owl", "goose"]


def test_what_is_written_reads_back(treebank, tmp_path):
    paragraphs = read_treebank(treebank)
    assert text_of(paragraphs[0][1]) == "Herons don't swim."
    written = "".join(map(Writer("copy").paragraph, paragraphs))
    copy = tmp_path / "copy.conllu.gz"
    copy.write_bytes(gzip.compress(b"\xef\xbb\xbf" + written.replace("\n", "\r\n").encode()))
    assert read_treebank(copy) == paragraphs


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"# only a comment\n", "holds no sentence"),
        (b"\n1 Go go VERB _ _ 0 root _ _\n", "line 2: a CoNLL-U row"),
        (b"1\tGo\tgo\tVERB\t_\t_\t_\t_\t_\t_\n", "line 1: the head is '_'"),
        (b"1\tGo\tgo\tVERB\t_\t_\t2\troot\t_\t_\n", "line 1: a word's head"),
        (b"1\tCaf\xe9\t_\tNOUN\t_\t_\t0\troot\t_\t_\n", "line 1: the text is not UTF-8"),
    ],
)
def test_a_bad_treebank_is_refused_with_its_line(tmp_path, content, message):
    path = tmp_path / "bad.conllu"
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_treebank(path)
