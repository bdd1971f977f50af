"""How many unit slips that overstate a saving draw an error or a new notice.

python -m tools.slips [MODEL...] [--list]

Each number of each example, and each default that it rests on, is multiplied in turn by the usual
slips. A slip counts when it raises the saving by more than half.
"""

import re
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

import teemp

SLIPS = (1000, 1 / 1000, 100, 1 / 100, 310, 1 / 310)
SAVINGS = ("direct_t", "reduction_t_per_year")


def numbers(value: object, path: tuple[str, ...] = ()) -> Iterator[tuple[str, float]]:
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from numbers(each, (*path, str(key)))
    elif isinstance(value, int | float) and not isinstance(value, bool) and value:
        yield ".".join(path), value


def kinds(result: teemp.Result) -> set[str]:
    """Notices without their figures. The lists of defaults relied on do not count."""
    return {re.sub(r"[-\d.,]+", "", each) for each in result.notices if "rest on" not in each}


def sweep(model: str) -> Iterator[tuple[str, float, bool]]:
    """Each slip that counts: the input, its slipped value, and whether it drew a new notice."""
    project = teemp.example(model)
    base = project.run()
    saving = next(name for name in SAVINGS if name in base.results)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "example.toml")
        project.save(path)
        given = tomllib.loads(path.read_text(encoding="utf-8"))
    inputs = dict(numbers(base.defaults["value"].to_dict())) | dict(numbers(given))
    inputs.pop("format_version", None)
    for name, value in inputs.items():
        for factor in SLIPS:
            try:
                slipped = project.with_changes({name: value * factor}).run()
            except teemp.InputError:
                continue
            if slipped[saving] - base[saving] > abs(base[saving]) / 2:
                yield name, value * factor, bool(kinds(slipped) - kinds(base))


def main() -> tuple[int, int]:
    models = [each for each in sys.argv[1:] if each != "--list"] or teemp.model_names()
    found = [(model, *slip) for model in models for slip in sweep(model)]
    missed = [each[:3] for each in found if not each[3]]
    if "--list" in sys.argv:
        for model, name, value in missed:
            print(f"{model}: {name} = {value:g}")
    print(f"{len(missed)} silent of {len(found)} accepted slips that overstate the saving")
    return len(missed), len(found)


if __name__ == "__main__":
    main()
