"""Writes the frozen files and the record of the importable teemp. `tools.freeze` runs it.

python record.py RELEASE_FOLDER FROZEN_FOLDER

It adds only what is missing, and never rewrites a file.
"""

import contextlib
import json
import math
import sys
import tempfile
import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import interface  # beside this file, and not the release's own
import openpyxl

import teemp
from teemp.core.version import FORMAT_VERSION

_OUR_OWN_SHEETS = {
    *("Home", "Basic Guide", "Uncertainty", "Checks", "In Use"),
    *("Forecast", "Review", "Notices", "By Year", "Countries"),
}
_TITLE_ROWS, _MOST_ENTRIES_APART = 3, 10


def flattened(tree: Any, path: str = "") -> Iterator[tuple[str, object]]:
    """Dotted names and values, taken from the example's text and not through our readers."""
    if isinstance(tree, dict | list):
        for key, branch in tree.items() if isinstance(tree, dict) else enumerate(tree, start=1):
            yield from flattened(branch, f"{path}.{key}".lstrip("."))
    else:
        yield path, tree


def write_example(release: Path, name: str, path: Path) -> None:
    """The example as a workbook and a project file, and at `path` what was typed into them."""
    typed = tomllib.loads((release / "teemp" / "examples" / f"{name}.toml").read_text("utf-8"))
    for key in ("model", "format_version", "notes", "uncertainty"):
        typed.pop(key, None)
    path.write_text(json.dumps(dict(flattened(typed)), indent=1) + "\n", "utf-8")
    for suffix in (".xlsx", ".toml"):
        teemp.example(name).save(path.with_suffix(suffix))


def write_ranges(name: str, path: Path) -> None:
    """The example with a range on every input that takes one, saved by the release."""
    project = teemp.example(name)
    result, model, ranges = project.run(), project.model, {}
    for quantity in (each for each in model.inputs.values() if not each.shares):
        entries = [] if quantity.table else [at for at, _ in model.entries(quantity.dimensions)]
        for index in entries if 0 < len(entries) <= _MOST_ENTRIES_APART else [()]:
            own = {model.path(quantity, index): "±1%"}
            with contextlib.suppress(teemp.InputError):
                ranges |= {} if teemp.uncertainty(result, own, draws=4).refused else own
    project.inputs.ranges = ranges
    teemp.uncertainty(project, draws=20)
    project.save(path)
    if name == "roads":
        project.save(path.with_suffix(".xlsx"))


def write_layout(name: str, path: Path) -> None:
    """The example as another layout, without formulas, names or titles, and the mapping drafted."""
    book = openpyxl.load_workbook(path.parent.parent / f"{name}.xlsx", data_only=True)
    book.defined_names.clear()
    book.custom_doc_props.props.clear()
    for title in _OUR_OWN_SHEETS.intersection(book.sheetnames):
        del book[title]
    for number, sheet in enumerate(book, start=1):
        sheet.title = f"Hoja{number}"
        sheet.data_validations.dataValidation.clear()
        for row in sheet.iter_rows(max_row=_TITLE_ROWS):
            for cell in (each for each in row if each.value is not None):
                cell.value = None
    book.save(path)
    teemp.inspect(path, model=name).save_draft(path.with_suffix(".mapping.toml"))


def layout_facts(name: str, folder: Path, mapping: Path | None) -> list[str]:
    """How far the release gets with that layout, then the typed inputs that it reads rightly."""
    example = teemp.example(name)
    try:
        project = teemp.load(folder / "layouts" / f"{name}.xlsx", mapping=mapping)
    except teemp.InputError:
        return []
    outcome, saving = "unfinished", example.model.saving
    if not project.problems():
        is_same = math.isclose(project.run()[saving], example.run()[saving])
        outcome = "same saving" if is_same else "runs"
    right = []
    for path in json.loads((folder / f"{name}.json").read_text("utf-8")):
        with contextlib.suppress(teemp.InputError):
            right += [path] * (project[path] == example[path])
    return [outcome, *right]


def write_interface(release: Path, path: Path) -> None:
    docs = "".join(each.read_text("utf-8") for each in (release / "docs").glob("*.md"))
    with tempfile.TemporaryDirectory() as folder:
        facts = interface.program_facts(Path(folder))
    facts = {key: facts[key] for key in sorted(facts) if interface.is_documented(key, docs)}
    _write_lines(path, facts)


def write_models(path: Path) -> None:
    """What is alike in several models is written once, with their names."""
    found: dict[str, list[str]] = defaultdict(list)
    for name in teemp.model_names():
        result = teemp.example(name).run()
        rows = [["summary", "", *interface.summary_rows(result)]]
        for title, dimension in interface.lists(result.model).items():
            rows.append(["list", title, *result.model.keys(dimension)])
        for each in interface.quantity_names(result.model):
            rows += (
                [["name", each, *facts]] if (facts := interface.name_facts(result, each)) else []
            )
        drafted = path.parent / "layouts" / f"{name}.mapping.toml"
        for way, mapping in (("by label", None), ("mapped", drafted)):
            if facts := layout_facts(name, path.parent, mapping):
                rows.append(["layout", way, *facts])
        for row in rows:
            found["\t".join(row)].append(name)
    lines = (f"{' '.join(found[row])}\t{row}\n" for row in sorted(found))
    path.write_text("".join(lines), "utf-8")


def _write_lines(path: Path, facts: dict[str, list[str]]) -> None:
    path.write_text("".join("\t".join((key, *facts[key])) + "\n" for key in facts), "utf-8")


def main(release: Path, frozen: Path) -> None:
    folder = frozen / f"format-{FORMAT_VERSION}"

    def add(file: str, write: Callable[..., None], *arguments: object) -> None:
        if not (path := folder / file).exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            write(*arguments, path)

    for name in teemp.model_names():
        add(f"{name}.json", write_example, release, name)
        add(f"ranges/{name}.toml", write_ranges, name)
        add(f"layouts/{name}.xlsx", write_layout, name)
    add("interface.tsv", write_interface, release)
    add("models.tsv", write_models)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
