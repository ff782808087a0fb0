"""Mends habits of treebanks that would harm a model which annotates documents."""

from pathlib import Path

from .conllu import COLUMNS, read_lines
from .storage import atomically

FORM, LEMMA, UPOS, XPOS = 1, 2, 3, 4
# More values than this are no tag set, but another tool's whole analysis, as in Portuguese-Bosque. Czech has 1,500.
MAX_XPOS_TAGS = 2000
MIN_XPOS_TAGS = 5  # fewer are stray values in a column that is otherwise empty


def prepare(treebanks: dict[Path, Path]) -> None:
    """Copies each of a language's treebank files to the path that it maps to.

    A name gets back the capitals that its lemma has lost, since relations name it by its lemma. A German lemma from
    before the spelling reform gets its form's "ss". An XPOS column that holds no tag set is emptied.
    """
    files = {out: [line.split("\t") for _, line in read_lines(path)] for path, out in treebanks.items()}
    words = [cells for rows in files.values() for cells in rows if len(cells) == COLUMNS and cells[0].isdecimal()]
    has_xpos = MIN_XPOS_TAGS <= len({cells[XPOS] for cells in words}) <= MAX_XPOS_TAGS
    for cells in words:
        if cells[UPOS] == "PROPN" and cells[LEMMA] == cells[FORM].lower():
            cells[LEMMA] = cells[FORM]
        if cells[FORM].lower().startswith(cells[LEMMA].lower().replace("ß", "ss")):
            cells[LEMMA] = cells[LEMMA].replace("ß", "ss")
        if not has_xpos:
            cells[XPOS] = "_"
    for out, rows in files.items():
        with atomically(out) as file:
            file.write("".join("\t".join(cells) + "\n" for cells in rows).encode())
