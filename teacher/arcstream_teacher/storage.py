"""Files that a kill leaves whole or absent, so that any step can be run again."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import torch


@contextmanager
def atomically(path: Path) -> Iterator[IO[bytes]]:
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{path.name}.unfinished")
    with unfinished.open("wb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())
    unfinished.replace(path)


def save(path: Path, value: object) -> None:
    with atomically(path) as file:
        torch.save(value, file)


def load(path: Path) -> Any:
    return torch.load(path, weights_only=True)
