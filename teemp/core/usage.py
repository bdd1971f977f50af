"""Which entries a result really rests on, given the branches that this project takes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from teemp.core import expressions as node
from teemp.core.arrays import aligned
from teemp.core.dimensions import Dimensions, merged, without
from teemp.core.evaluation import Evaluation, any_over
from teemp.core.quantities import CalculatedQuantity, Quantity

Mask = NDArray[np.bool_]


def used_entries(evaluation: Evaluation, results: Iterable[Quantity]) -> dict[str, Mask]:
    """For each quantity behind `results`, a mask of the entries that they depend on."""
    shape = evaluation.inputs.shape
    every = {each.name: np.ones(shape(each.dimensions), dtype=bool) for each in results}
    return used_from(evaluation, every)


def used_from(evaluation: Evaluation, wanted: Mapping[str, Mask]) -> dict[str, Mask]:
    """The same, for some entries of some quantities."""
    used = dict(wanted)
    for quantity in reversed(evaluation.model.answering.values()):
        if quantity.name in used and isinstance(quantity, CalculatedQuantity):
            for name, mask in entries_read(evaluation, quantity, used[quantity.name]).items():
                used[name] = used[name] | mask if name in used else mask
    return used


def entries_read(
    evaluation: Evaluation, quantity: CalculatedQuantity, wanted: Mask, *, conditions: bool = True
) -> Mapping[str, Mask]:
    """The entries that the `wanted` entries of one formula read, in a single scenario.

    With `conditions`, also those that decide whether the quantity has a value at all.
    """
    tracer, mask = _Tracer(evaluation), np.asarray(wanted)[..., None]
    for test in quantity.conditions:
        if conditions:
            tracer.follow(test, mask, quantity.dimensions)
        mask = mask & (evaluation.along(test, quantity.dimensions) != 0)
    tracer.follow(quantity.formula, mask, quantity.dimensions)
    return tracer.found


class _Tracer:
    def __init__(self, evaluation: Evaluation) -> None:
        self.evaluation = evaluation
        self.found: dict[str, Mask] = {}

    def follow(self, value: node.Value, outer: Mask, outer_dimensions: Dimensions) -> None:
        value = self.evaluation.simplest(value)
        if not (value.children or isinstance(value, node.Reference)) or not outer.any():
            return
        evaluation, dimensions = self.evaluation, value.dimensions
        mask = evaluation.whole(any_over(outer, outer_dimensions, dimensions), dimensions)
        match value:
            case node.Reference(quantity=quantity):
                self.found[quantity.name] = self.found.get(quantity.name, False) | mask[..., 0]
            case node.Where(children=(test, then, otherwise)):
                outcome = evaluation.along(test, dimensions)
                self.follow(test, mask, dimensions)
                self.follow(then, mask & (outcome == 1), dimensions)
                self.follow(otherwise, mask & (outcome == 0), dimensions)
            case node.Operation(name="*" | "and" | "or", children=(left, right)):
                # A zero factor, or a condition that settles the matter, makes the other side idle.
                settles = 1 if value.name == "or" else 0
                by_left = evaluation.along(left, dimensions) == settles
                by_right = evaluation.along(right, dimensions) == settles
                self.follow(left, mask & (by_left | ~by_right), dimensions)
                self.follow(right, mask & ~by_left, dimensions)
            case node.Operation(name="/", children=(top, bottom)):
                self.follow(top, mask, dimensions)
                self.follow(bottom, mask & (evaluation.along(top, dimensions) != 0), dimensions)
            case node.Forecast(quantity=typed, children=(otherwise,)):
                has = aligned(evaluation.has_forecast(typed), typed.dimensions, dimensions)
                self.follow(otherwise, mask & ~has, dimensions)
            case node.Aggregate():
                self._aggregate(value, mask)
            case node.Relabel():
                self._relabel(value, mask)
            case node.Pick():
                self._pick(value, mask)
            case _:
                for child in value.children:
                    self.follow(child, mask, dimensions)

    def _aggregate(self, value: node.Aggregate, mask: Mask) -> None:
        operand = value.children[0]
        inner = merged(operand.dimensions)
        mask = aligned(mask, value.dimensions, inner)
        if value.kind == "running":
            axis = inner.index(value.over)
            mask = np.flip(np.logical_or.accumulate(np.flip(mask, axis), axis), axis)
        self.follow(operand, mask & (self.evaluation.counted(value.over, inner) == 1), inner)

    def _relabel(self, value: node.Relabel, mask: Mask) -> None:
        operand, positions = value.children[0], self.evaluation.relabel_positions(value)
        rest = without(operand.dimensions, value.source)
        inner = (value.source, *rest)
        read = np.zeros((*self.evaluation.inputs.shape(inner), 1), dtype=bool)
        if value.target is None:
            read[positions[0]] = any_over(mask, value.dimensions, rest)
        else:
            by_target = any_over(mask, value.dimensions, (value.target, *rest))
            np.logical_or.at(read, positions[positions >= 0], by_target[positions >= 0])
            unmatched = aligned((positions < 0)[:, None], (value.target,), value.dimensions)
            for fill in value.children[1:]:
                self.follow(fill, mask & unmatched, value.dimensions)
        self.follow(operand, read, inner)

    def _pick(self, value: node.Pick, mask: Mask) -> None:
        source, *places = value.children
        table, index, valid = self.evaluation.pick_index(value)
        taken, *spread = np.broadcast_arrays(mask & valid, *index)
        read = np.zeros(table.shape, dtype=bool)
        read[tuple(axis[taken] for axis in spread)] = True
        self.follow(source, read, source.dimensions)
        for place in places:
            self.follow(place, mask, value.dimensions)
