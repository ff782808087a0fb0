"""Keep an OpenSearch index of the articles that arcstream has annotated, and ask it who did what."""

import argparse
import sys

from answers import Filters, search
from filling import fill
from questions import read_question

FACTUALITIES = ("fact", "reported", "possible", "denied")


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name, value


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--index", default="http://127.0.0.1:9200/articles", help="the index's URL")
    commands = parser.add_subparsers(dest="command", required=True)

    filling = commands.add_parser("fill", help="index the topic up to its end")
    filling.add_argument("--brokers", default="localhost:9092")
    filling.add_argument("--topic", default="annotated")
    filling.add_argument("--group", default="opensearch", help="the consumer group, which keeps the position")
    filling.add_argument("--follow", action="store_true", help="keep waiting for more")
    filling.add_argument("-X", type=setting, action="append", default=[], help="a librdkafka setting, as for a login")

    asking = commands.add_parser("ask", help='answer a question such as "Whom did Contoso buy?"')
    asking.add_argument("--arcstream", default="http://127.0.0.1:9464", help="the admin server's URL")
    asking.add_argument("--factuality", choices=FACTUALITIES, action="append", default=[], help="may be repeated")
    asking.add_argument("--source", help="only what this person or body says")
    asking.add_argument("--type", help="only answers of this type of entity, such as ORG")
    asking.add_argument("--size", type=positive, default=10, help="articles on a page (default: 10)")
    asking.add_argument("--page", type=positive, default=1)
    asking.add_argument("question")
    return parser.parse_args()


def printable(text: str) -> str:
    """Keep an article's line breaks and escape sequences out of the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def ask(arguments: argparse.Namespace) -> None:
    question = read_question(arguments.arcstream, arguments.question)
    filters = Filters(arguments.factuality, arguments.source, arguments.type)
    skipped = (arguments.page - 1) * arguments.size
    answers, articles = search(arguments.index, question, filters, skipped, arguments.size)
    for answer in answers:
        print(*map(printable, answer), sep="\t")
    if articles > skipped + arguments.size:
        print(f"{articles} articles answer this: add --page {arguments.page + 1} for more", file=sys.stderr)


def main() -> None:
    arguments = parse_arguments()
    if arguments.command == "ask":
        ask(arguments)
        return
    settings = {"bootstrap.servers": arguments.brokers, "group.id": arguments.group, **dict(arguments.X)}
    refused = fill(arguments.index, settings, arguments.topic, arguments.follow)
    sys.exit(1 if refused else 0)


if __name__ == "__main__":
    main()
