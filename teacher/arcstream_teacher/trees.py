"""The best tree under arc scores: Chu-Liu-Edmonds, with one word at the root."""

import numpy as np
from numpy.typing import NDArray

# Charged for each arc from the root. It outweighs any sum of scores, so the best tree takes just one.
ROOT_COST = 1e6


def best_tree(scores: NDArray[np.float64]) -> list[int]:
    """Returns each word's head, given scores[word - 1][head], where head 0 is the root."""
    square = np.vstack([np.zeros(len(scores) + 1), scores])
    np.fill_diagonal(square, -np.inf)
    favourites = square.argmax(1)
    if (favourites[1:] == 0).sum() != 1 or _cycle(favourites):
        square[1:, 0] -= ROOT_COST
        favourites = _chu_liu_edmonds(square)
    return [int(head) for head in favourites[1:]]


def _cycle(heads: NDArray[np.intp]) -> list[int]:
    """Returns the words of some cycle, or none."""
    first_reached_from = [0] * len(heads)
    for start in range(1, len(heads)):
        path = []
        word = start
        while word and not first_reached_from[word]:
            first_reached_from[word] = start
            path.append(word)
            word = int(heads[word])
        if word and first_reached_from[word] == start:
            return path[path.index(word) :]
    return []


def _chu_liu_edmonds(scores: NDArray[np.float64]) -> NDArray[np.intp]:
    heads: NDArray[np.intp] = scores.argmax(1)
    cycle = np.array(_cycle(heads))
    if not len(cycle):
        return heads
    # The cycle becomes one node, the last. An arc into it is worth what it gains over the arc that it replaces.
    others = np.setdiff1d(np.arange(len(heads)), cycle)
    entering = scores[np.ix_(cycle, others)] - scores[cycle, heads[cycle]][:, None]
    leaving = scores[np.ix_(others, cycle)]
    contracted = np.full((len(others) + 1, len(others) + 1), -np.inf)
    contracted[:-1, :-1] = scores[np.ix_(others, others)]
    contracted[-1, :-1] = entering.max(0)
    contracted[:-1, -1] = leaving.max(1)
    *outer_heads, cycle_head = _chu_liu_edmonds(contracted)
    for index, head in enumerate(outer_heads):
        heads[others[index]] = cycle[leaving[index].argmax()] if head == len(others) else others[head]
    heads[cycle[entering[:, cycle_head].argmax()]] = others[cycle_head]
    return heads
