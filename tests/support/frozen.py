"""The files and records that tools/freeze.py stored for each release."""

from functools import cache

from tests.support.places import ROOT

FROZEN = ROOT / "tests" / "frozen"
FORMATS = sorted(int(each.name.removeprefix("format-")) for each in FROZEN.glob("format-*"))


def folder(version):
    return FROZEN / f"format-{version}"


@cache
def _rows(version):
    lines = (folder(version) / "models.tsv").read_text("utf-8").splitlines()
    return [line.split("\t") for line in lines]


def recorded(version, model, kind):
    """A model's rows of one kind: "name", "list", "summary" or "layout"."""
    return [row for models, own, *row in _rows(version) if own == kind and model in models.split()]
