"""What a terminal of 80 columns shows."""

import pytest

from teemp.cli import printing
from tests.support.commands import refused, run
from tests.support.places import CASES

CASE = CASES / "brt-counted-routes.toml"


@pytest.mark.parametrize(
    "arguments",
    [
        ("list",),
        ("run", CASE, "--set", "occupancy.bus=0.7"),
        ("explain", CASE, "--depth", 4),
        ("compare", CASE, CASES / "brt-too-few-riders.toml"),
        ("uncertainty", CASE, "--draws", 20),
    ],
    ids=lambda each: each[0],
)
def test_nothing_runs_over_or_breaks_in_a_word(arguments, monkeypatch):
    whole = set(run(*arguments).output.replace(";", " ").replace(":", " ").split())
    monkeypatch.setattr(printing, "_width", lambda **_: 80)
    narrow = run(*arguments).output
    assert max(map(len, narrow.splitlines())) <= 80
    words = set(narrow.replace(";", " ").replace(":", " ").split())
    assert {each for each in words - whole if each.strip("-")} == set()


def test_warnings_come_first_and_strict_exits_1():
    slipped = run("run", CASE, "--set", "occupancy.bus=0.7", "--strict")
    assert (slipped.exit_code, slipped.output[:9]) == (1, "Warning: ")
    assert "Direct saving over the lifetime" in slipped.stdout
    sound = run("run", CASE, "--strict")
    assert (sound.exit_code, "Warning" in sound.output) == (0, False)


def test_it_says_why_an_impact_is_not_claimed():
    said = run("run", CASE).stdout
    assert 'post-project saving is not claimed unless "Turnover factor" is given or "Years' in said


@pytest.mark.parametrize(("typed", "model"), [("metro", "mrt"), ("Parking", "pricing")])
def test_a_model_is_suggested_by_meaning(typed, model):
    assert f"use '{model}'" in refused("new", typed)


def test_or_not_at_all():
    assert "nearest" not in refused("new", "airport")
