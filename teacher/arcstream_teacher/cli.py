"""The command line."""

import argparse
import sys
import tempfile
from pathlib import Path

import torch

from . import nouns, wordnet
from .conllu import InputError, read_treebank


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _share(text: str) -> tuple[int, int]:
    number, _, of = text.partition("/")
    if not (number.isdecimal() and of.isdecimal() and 1 <= int(number) <= int(of)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a share such as 1/2")
    return int(number), int(of)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("arcstream-teacher", description="Labels text for arcstream to learn from.")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=summary, description=summary)
        own.add_argument("--threads", type=_positive, help="CPU threads (default: one for each core)")
        return own

    train = command("train", "Learn from CoNLL-U treebanks. Run it again to go on after a kill.")
    train.add_argument("treebank", type=Path, nargs="+")
    names = command("train-names", "Learn people, organisations and places from some languages, for all others.")
    names.add_argument("data", type=Path, nargs="+", help="IOB columns, or CoNLL-U with NER in MISC")
    names.add_argument("--epochs", type=_positive, default=5, help="passes (default: 5)")
    for own in train, names:
        own.add_argument("--dev", type=Path, required=True, help="a file of the same kind, to report scores on")
        own.add_argument("--out", type=Path, required=True, help="the teacher's folder")
        own.add_argument("--encoder", required=True, help="a model on Hugging Face, such as FacebookAI/roberta-base")
        own.add_argument("--layers", type=_positive, default=8, help="how many of its layers to run (default: 8)")
    train.add_argument("--epochs", type=_positive, default=16, help="passes for the parser (default: 16)")
    train.add_argument("--segmenter-epochs", type=_positive, default=6, help="and for the segmenter (default: 6)")
    train.add_argument("--related", type=Path, action="append", default=[], help="a treebank of a related language")
    train.add_argument("--seed", type=int, default=1)

    whole = command("language", "Make arcstream's model of a language. Run it again to go on after a kill.")
    whole.add_argument("treebank", type=Path)
    whole.add_argument("--dev", type=Path, required=True, help="a treebank to tune on")
    whole.add_argument("--text", type=Path, nargs="+", required=True, help="a million words or so, a paragraph a line")
    whole.add_argument("--language", required=True, help="its ISO 639 code, such as it")
    whole.add_argument("--out", type=Path, required=True, help="the model file to write")
    whole.add_argument("--work", type=Path, required=True, help="a folder for the teacher and its labels")
    whole.add_argument("--related", type=Path, action="append", default=[], help="a treebank of a related language")
    whole.add_argument("--names", type=Path, help="the folder of train-names, to learn entities too")
    whole.add_argument("--inflections", type=Path, help="a table of endings and irregular forms, for better lemmas")
    whole.add_argument("--lexicon", type=Path, action="append", default=[], help="as for arcstream train")
    whole.add_argument("--encoder", default="FacebookAI/xlm-roberta-base", help="(default: %(default)s)")
    whole.add_argument("--layers", type=_positive, default=8, help="how many of its layers to run (default: 8)")
    whole.add_argument("--credit", default="", help="the data's authors and licence, to store in the model")
    whole.add_argument("--arcstream", default="arcstream", help="the binary that trains (default: on PATH)")

    label = command("label", "Label text that has a paragraph a line. Run it again to go on after a kill.")
    label.add_argument("teacher", type=Path)
    label.add_argument("--names", type=Path, help="the folder of train-names, to mark names too")
    entities = command("entities", "Label the named entities of text or of a treebank's words, with spaCy.")
    entities.add_argument("--model", default="en_core_web_trf", help="a spaCy pipeline (default: en_core_web_trf)")
    entities.add_argument("--arcstream", default="arcstream", help="the binary that tokenizes (default: on PATH)")
    for own in label, entities:
        own.add_argument("text", type=Path, nargs="+", help="NAME.tokenized.txt has a sentence a line, tokenized")
        own.add_argument("--out", type=Path, required=True, help="a folder for the model-labelled files")
        own.add_argument("--hold-out", type=_positive, default=0, metavar="N", help="set every Nth chunk aside")
        own.add_argument("--share", type=_share, default=(1, 1), help="this process's part of the work, such as 1/2")

    classes = command("word-classes", "Give words the classes by which the student judges a name that it has not seen.")
    classes.add_argument("labelled", type=Path, help="the folder that the command entities wrote")
    classes.add_argument("--model", default="en_core_web_lg", help="a spaCy pipeline with word vectors")
    classes.add_argument("--words", type=_positive, default=350_000, help="how many to keep (default: 350000)")
    classes.add_argument("--out", type=Path, required=True, help="the file to write")

    lexicon = command("lexicon", "List WordNet's English lemmas and irregular forms, for arcstream train --lexicon.")
    listing = command("nouns", "List WordNet's classes of English nouns, and the genders of Faker's given names.")
    for own in lexicon, listing:
        own.add_argument("wordnet", type=Path, help="the folder of WordNet's database, such as /usr/share/wordnet")
        own.add_argument("--out", type=Path, required=True, help="the file to write")

    scoring = command("score", "Score the teacher on a treebank's gold words.")
    scoring.add_argument("teacher", type=Path)
    scoring.add_argument("treebank", type=Path)
    for own in label, entities, scoring:
        own.add_argument("--int8", action="store_true", help="run the encoder in 8-bit integers, which is faster")
    return parser


# The parser needs transformers, and the entities need spaCy. Each is imported late, so that one of them will do.


def _run(args: argparse.Namespace) -> None:
    if args.command == "entities":
        from . import entities

        entities.label_files(args.model, args.arcstream, args.text, args.out, args.hold_out, args.share, args.int8)
    elif args.command == "word-classes":
        from . import wordclasses

        wordclasses.write_classes(args.model, args.labelled, args.out, args.words)
    elif args.command == "lexicon":
        wordnet.write_lexicon(args.wordnet, args.out)
    elif args.command == "nouns":
        nouns.write_nouns(args.wordnet, args.out)
    else:
        _run_parser(args)


def _run_parser(args: argparse.Namespace) -> None:
    from . import language, names, teacher
    from .gold import encode_treebank, score, windows_of
    from .label import label_files

    if args.command == "train":
        settings = teacher.Settings(args.encoder, args.layers, args.epochs, args.segmenter_epochs, args.seed)
        teacher.train(args.treebank, args.dev, settings, args.out, args.related)
    elif args.command == "language":
        language.make_model(language.Recipe(**{name: vars(args)[name] for name in language.Recipe.__annotations__}))
    elif args.command == "train-names":
        names.train(args.data, args.dev, args.encoder, args.layers, args.epochs, args.out)
    elif args.command == "label":
        label_files(args.teacher, args.text, args.out, args.hold_out, args.share, args.int8, args.names)
    else:
        treebank = read_treebank(args.treebank)
        loaded = teacher.load(args.teacher, args.int8)
        with tempfile.TemporaryDirectory() as folder:
            work = Path(folder) / args.treebank.name
            windows = encode_treebank(windows_of(treebank), loaded.encoder, loaded.inventory.describe, work)
        print(score(loaded.network, loaded.inventory, windows))


def main() -> None:
    args = _parser().parse_args()
    torch.set_flush_denormal(True)  # denormal numbers make a CPU many times slower
    if args.threads:
        torch.set_num_threads(args.threads)
    try:
        _run(args)
    except (InputError, OSError, EOFError) as error:
        sys.exit(f"arcstream-teacher: {error}")
    except KeyboardInterrupt:
        sys.exit("arcstream-teacher: stopped; the same command goes on from here")
