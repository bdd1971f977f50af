"""Project files whose results were worked out apart from the product."""

import json

import pytest

import teemp
from tests.support.commands import run_json
from tests.support.places import CASES

every_case = pytest.mark.parametrize(
    "case", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem
)


@every_case
def test_case_gives_its_results_and_no_warning(case):
    expected = json.loads(case.with_suffix(".expected.json").read_text())
    result = teemp.load(case).run()
    assert {name: result[name] for name in expected} == pytest.approx(expected, rel=1e-9)
    assert result.warnings == []


@pytest.mark.thorough
@every_case
def test_case_from_toml_from_its_workbook_and_from_that_workbooks_output(case, tmp_path):
    expected = json.loads(case.with_suffix(".expected.json").read_text())
    first, second = tmp_path / "first.xlsx", tmp_path / "second.xlsx"
    runs = [run_json("run", case, "-o", first), run_json("run", first, "-o", second)]
    runs.append(run_json("run", second))
    for each in runs:
        assert set(each) == {"model", "results", "annual", "notices", "warnings", "readings"}
        assert each["warnings"] == []
        assert {name: each["results"][name] for name in expected} == pytest.approx(
            expected, rel=1e-9
        )
        assert each["notices"] == runs[0]["notices"]
