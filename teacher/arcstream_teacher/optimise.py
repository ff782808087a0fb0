"""The training loop that both networks use."""

import copy
import random
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import torch
from torch import Tensor, nn
from tqdm import tqdm

from . import storage

Model = TypeVar("Model", bound=nn.Module)
Item = TypeVar("Item")

WARM_UP = 0.03  # the share of the steps in which the rate rises
MAX_GRADIENT_NORM = 5.0
AVERAGED_SHARE = 0.08  # the weights that are kept are a running mean over about this share of the steps


def batches_by_length(lengths: Sequence[float], budget: int) -> list[list[int]]:
    """Groups the indices of items of like length, so that a padded batch holds about `budget` elements."""
    batches: list[list[int]] = []
    for index in sorted(range(len(lengths)), key=lengths.__getitem__):
        if not batches or (len(batches[-1]) + 1) * lengths[index] > budget:
            batches.append([])
        batches[-1].append(index)
    return batches


def optimise(
    model: Model,
    *,
    steps_of_epoch: Callable[[random.Random], Sequence[Item]],
    loss: Callable[[Item], Tensor],
    report: Callable[[Model], str],
    epochs: int,
    rate: float,
    seed: int,
    checkpoint: Path,
) -> Model:
    """Trains with AdamW, at a rate that rises and then falls to zero, and returns the averaged model.

    A checkpoint is written after each epoch. A run that goes on from it ends with the same weights.
    """
    averaged = copy.deepcopy(model).eval()
    optimiser = torch.optim.AdamW(model.parameters(), rate, betas=(0.9, 0.95), weight_decay=0.03, fused=True)
    parts: dict[str, nn.Module | torch.optim.Optimizer] = {"model": model, "mean": averaged, "optimiser": optimiser}
    finished = 0
    if checkpoint.exists():
        state = storage.load(checkpoint)
        finished = state["epoch"]
        for name, part in parts.items():
            part.load_state_dict(state[name])
    model.train()
    for epoch in range(finished, epochs):
        epoch_seed = seed * epochs + epoch
        torch.manual_seed(epoch_seed)
        steps = steps_of_epoch(random.Random(epoch_seed))
        title = f"{checkpoint.stem}, epoch {epoch + 1} of {epochs}"
        for number, step in enumerate(tqdm(steps, title, leave=False, disable=None), 1):
            steps_done = epoch * len(steps) + number
            progress = steps_done / (epochs * len(steps) + 1)
            optimiser.param_groups[0]["lr"] = rate * min(progress / WARM_UP, 1 - progress)
            optimiser.zero_grad()
            torch.autograd.backward(loss(step))
            nn.utils.clip_grad_norm_(model.parameters(), MAX_GRADIENT_NORM)
            optimiser.step()
            _move_towards(averaged, model, min(1 / (AVERAGED_SHARE * steps_done), 1))
        storage.save(checkpoint, {"epoch": epoch + 1} | {name: part.state_dict() for name, part in parts.items()})
        print(f"{title}: {report(averaged)}", flush=True)
    return averaged


def _move_towards(averaged: nn.Module, model: nn.Module, share: float) -> None:
    with torch.no_grad():
        for mean, weights in zip(averaged.parameters(), model.parameters(), strict=True):
            mean.lerp_(weights, share)
