"""Simulated annealing and the genetic algorithm. Both lower the sum of squared gaps to an area's margins.

An area is a list of slots, each holding a unit: a person or a household. A slot takes only units of its own
kind, so the area's total never changes. Both searches are bounded by steps, never by time.
"""

from typing import NamedTuple

import numpy as np

from daonra.core.compiled import inline, kernel


class Units(NamedTuple):
    cells: np.ndarray  # the margin cells of every unit's people, one unit after another
    first_cell: np.ndarray  # of each unit, and the end of the last
    tickets: np.ndarray  # units, each repeated by its survey weight, one kind after another
    first_ticket: np.ndarray  # of each kind, and the end of the last


@inline
def _random(state: np.ndarray) -> float:
    """A draw from [0, 1) by SplitMix64, which is several times cheaper than calling a NumPy generator."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    z = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(z >> np.uint64(11)) / 2.0**53


@inline
def _draw(units: Units, kind: int, state: np.ndarray) -> int:
    first = units.first_ticket[kind]
    return units.tickets[np.uint64(first + int(_random(state) * (units.first_ticket[kind + 1] - first)))]


@inline
def _add(units: Units, unit: int, sign: int, gaps: np.ndarray) -> int:
    """Count a unit in or out. Returns the change in the sum of squared gaps."""
    change = 0
    for place in range(units.first_cell[unit], units.first_cell[unit + 1]):
        cell = units.cells[place]
        change += 2 * sign * gaps[cell] + 1
        gaps[cell] += sign
    return change


@kernel
def at_random(units: Units, kinds: np.ndarray, state: np.ndarray) -> np.ndarray:
    chosen = np.zeros(len(kinds), np.uint32)
    for slot in range(len(kinds)):
        chosen[slot] = _draw(units, kinds[slot], state)
    return chosen


@kernel
def _gaps(units: Units, chosen: np.ndarray, targets: np.ndarray, gaps: np.ndarray) -> int:
    """Fill in the gaps to the targets, and return the sum of their squares."""
    error = 0
    for cell in range(len(targets)):
        gaps[cell] = -targets[cell]
        error += targets[cell] * targets[cell]
    for unit in chosen:
        error += _add(units, unit, 1, gaps)
    return error


@kernel
def anneal(
    units: Units,
    kinds: np.ndarray,
    targets: np.ndarray,
    temperatures: np.ndarray,
    steps: int,
    state: np.ndarray,
) -> np.ndarray:
    """Try `steps` swaps at each temperature, taking a worse one with chance exp(-change / temperature)."""
    chosen, gaps = at_random(units, kinds, state), np.zeros(len(targets), np.int32)
    error, slot = _gaps(units, chosen, targets, gaps), 0
    for temperature in temperatures:
        for _ in range(steps):
            if error == 0:
                return chosen
            slot = slot + 1 if slot + 1 < len(kinds) else 0
            old, new = chosen[slot], _draw(units, kinds[slot], state)
            change = _add(units, old, -1, gaps) + _add(units, new, 1, gaps)
            if change <= 0 or (change < 15 * temperature and _random(state) < np.exp(-change / temperature)):
                chosen[slot] = new
                error += change
            else:
                _add(units, new, -1, gaps)
                _add(units, old, 1, gaps)
    return chosen


@inline
def _tournament(errors: np.ndarray, size: int, state: np.ndarray) -> int:
    winner = int(_random(state) * len(errors))
    for _ in range(size - 1):
        rival = int(_random(state) * len(errors))
        winner = rival if errors[rival] < errors[winner] else winner
    return winner


@inline
def _copy(source: np.ndarray, copy: np.ndarray) -> None:
    for i in range(len(source)):
        copy[i] = source[i]


@kernel
def evolve(
    units: Units,
    kinds: np.ndarray,
    targets: np.ndarray,
    generations: int,
    candidates: int,
    tournament: int,
    crossover_rate: float,
    mutation_rate: float,
    state: np.ndarray,
) -> np.ndarray:
    """Tournament selection, two-point crossover and mutation. The best candidate always survives."""
    slots = len(kinds)
    genes, next_genes = np.zeros((candidates, slots), np.uint32), np.zeros((candidates, slots), np.uint32)
    gaps = np.zeros((candidates, len(targets)), np.int32)
    next_gaps = np.zeros((candidates, len(targets)), np.int32)
    errors, next_errors = np.zeros(candidates, np.int64), np.zeros(candidates, np.int64)
    for one in range(candidates):
        _copy(at_random(units, kinds, state), genes[one])
        errors[one] = _gaps(units, genes[one], targets, gaps[one])
    most_mutations = max(mutation_rate * slots, 1.0)
    for _ in range(generations):
        best = errors.argmin()
        if errors[best] == 0:
            break
        for one in range(candidates):
            parent = _tournament(errors, tournament, state) if one else best
            child, gap, error = next_genes[one], next_gaps[one], errors[parent]
            _copy(genes[parent], child)
            _copy(gaps[parent], gap)
            if one and _random(state) < crossover_rate:
                other = genes[_tournament(errors, tournament, state)]
                a, b = int(_random(state) * (slots + 1)), int(_random(state) * (slots + 1))
                for slot in range(np.uint32(min(a, b)), np.uint32(max(a, b))):
                    if child[slot] != other[slot]:
                        error += _add(units, child[slot], -1, gap) + _add(units, other[slot], 1, gap)
                        child[slot] = other[slot]
            # Large mutations help early and small ones late, so their size is drawn evenly on a log scale.
            for _ in range(int(most_mutations ** _random(state)) if one and mutation_rate else 0):
                slot = int(_random(state) * slots)
                new = _draw(units, kinds[slot], state)
                error += _add(units, child[slot], -1, gap) + _add(units, new, 1, gap)
                child[slot] = new
            next_errors[one] = error
        genes, next_genes, gaps, next_gaps = next_genes, genes, next_gaps, gaps
        errors, next_errors = next_errors, errors
    return genes[errors.argmin()]
