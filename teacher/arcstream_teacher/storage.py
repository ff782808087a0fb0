"""Files that a kill leaves whole or absent, so that any step can be run again."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import torch

from .conllu import InputError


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


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def claim(path: Path, settings: dict[str, object]) -> None:
    """Records what a folder's contents are made from, and refuses to go on with work made from other things."""
    if not path.exists():
        with atomically(path) as file:
            file.write(json.dumps(settings, indent=2).encode())
    earlier = json.loads(path.read_text())
    changed = [name for name, value in settings.items() if earlier.get(name) != value]
    if changed:
        names = " and ".join(changed)
        raise InputError(f"{path.parent} was begun with another {names}: remove it, or name a new folder")
