"""Each command's main job, from a file in to the figure that the user then sees.

These use only the commands, the page and the files that they write, to outlast any redesign.
Expected figures are those of tests/cases, or follow from them by the working shown.
"""

import json
import re
import tomllib

import openpyxl
import pytest
from openpyxl.utils import coordinate_to_tuple
from pytest import approx

from tests.support import layouts, reconstructions, stored
from tests.support.commands import refused, run, run_json
from tests.support.editing import CASE as BRT
from tests.support.editing import edited, named_cell, typing
from tests.support.feeds import corridor_file, town
from tests.support.pages import Caller
from tests.support.places import CASES, ROOT
from tests.support.spreadsheets import (
    IronCalc,
    all_values,
    defined_names,
    differences,
    rewrite_parts,
    stored_values,
)

# The metro's workbook is the smallest, and its method can be worked out in a line.
MODEL = "climate-fit-modal-shift"
METRO = CASES / f"{MODEL}.toml"
METRO_RESULTS, BRT_RESULTS = (
    json.loads(each.with_suffix(".expected.json").read_text()) for each in (METRO, BRT)
)
SAVING, GRID = "reduction_t_per_year", "grid_t_per_mwh"
AS_GIVEN = METRO_RESULTS[SAVING]
# The metro draws 52,000 MWh, from a grid of 0.412 t each.
DIRTIER_GRID = ("--set", f"{GRID}=0.5")
ON_DIRTIER_GRID = AS_GIVEN - 52_000 * (0.5 - 0.412)
# The rows of `more_fuels`, in place of the metro's 800 t of diesel.
MORE_FUELS_T = sum(range(1, 41)) * 40 * 0.075 - 800 * 43 * 0.0741
# The BRT's 18 km take 1,900 t each to build by default.
WITH_HEAVIER_WORKS = BRT_RESULTS["direct_t"] - 18 * (2900 - 1900)
# The example: its passengers less the induced, their trip, and each mode's share times its factor;
# less the electricity and the feeders' diesel.
EXAMPLE_T_PER_PASSENGER_KM = (
    0.48 * 0.0011 / 32
    + 0.17 * 0.000075 * 0.0443 * 69.3 / 1.7
    + 0.05 * 0.00022 / 1.2
    + 0.22 * 0.000046
    + 0.05 * 0.0000351
)
EXAMPLE_SAVING = 133e6 * 8.8 * EXAMPLE_T_PER_PASSENGER_KM - 58_000 * 0.52 - 650 * 43 * 0.0741


def close(figure):
    return approx(figure, rel=1e-9)


def done(*arguments):
    outcome = run(*arguments)
    assert outcome.exit_code == 0, outcome.output
    return outcome.stdout


def completed(path, *arguments, suffix=".xlsx", folder):
    output = folder / f"{path.stem}-completed{suffix}"
    done("run", path, *arguments, "-o", output)
    return output


def shown(path, name):
    """What a named cell shows before anything calculates, as in a preview or Protected View."""
    sheet, _, cell = defined_names(path)[name].replace("$", "").rpartition("!")
    row, column = coordinate_to_tuple(cell)
    return all_values(path).get((sheet.strip("'"), row - 1, column - 1))


def numbers_on(path, title):
    values = all_values(path).items()
    return [value for (sheet, *_), value in values if sheet == title and isinstance(value, float)]


def assert_gives(path, figure):
    """Stored, on Home, by its own formulas in another engine, and when teemp reads it again."""
    assert shown(path, SAVING) == close(figure)
    assert close(figure) in numbers_on(path, "Home")
    assert differences(IronCalc(path).values(), stored_values(path)) == []
    again = run_json("run", path)
    assert (again["results"][SAVING], again["warnings"]) == (close(figure), [])


@pytest.fixture(scope="module")
def metro(tmp_path_factory):
    return completed(METRO, folder=tmp_path_factory.mktemp("metro"))


@pytest.fixture
def dirtier(tmp_path):
    path = tmp_path / "dirtier.toml"
    path.write_text(METRO.read_text().replace(f"{GRID} = 0.412", f"{GRID} = 0.5"))
    return path


@pytest.fixture
def more_fuels(tmp_path):
    """More rows than a table has to spare. Row n burns n tonnes, at 40 TJ/Gg and 75 t/TJ."""
    rows = (f"Depot {number},{number},40,75000\n" for number in range(1, 41))
    path = tmp_path / "fuels.csv"
    path.write_text("name,tonnes,ncv_tj_per_gg,kg_per_tj\n" + "".join(rows))
    return "--set", f"fuels={path}"


def test_project_file_becomes_a_workbook_whose_formulas_give_its_figures(metro):
    assert {name: shown(metro, name) for name in METRO_RESULTS} == close(METRO_RESULTS)
    assert_gives(metro, AS_GIVEN)


def test_set_reaches_the_summary_the_input_cell_and_the_stored_results(metro, tmp_path):
    before = metro.read_bytes()
    printed = done("run", metro, *DIRTIER_GRID, "-o", tmp_path / "out.xlsx")
    assert f"{ON_DIRTIER_GRID:,.0f}" in printed
    assert shown(tmp_path / "out.xlsx", GRID) == 0.5
    assert_gives(tmp_path / "out.xlsx", ON_DIRTIER_GRID)
    assert metro.read_bytes() == before


def test_set_reaches_a_row_of_a_table(metro, tmp_path):
    output = completed(metro, "--set", "fuels.1.tonnes=1800", folder=tmp_path)
    assert_gives(output, AS_GIVEN - (1800 - 800) * 43 * 0.0741)


def test_set_replaces_a_default_in_a_model_that_runs_over_years(source, tmp_path):
    output = completed(source, "--set", "construction_t_per_km=2900", folder=tmp_path)
    assert shown(output, "construction_t_per_km") == 2900
    assert shown(output, "direct_t") == close(WITH_HEAVIER_WORKS)
    assert differences(IronCalc(output).values(), stored_values(output)) == []


def test_workbook_saved_without_results_is_given_them(metro, tmp_path):
    path = edited(metro, tmp_path / "typed.xlsx", typing(grid_t_per_mwh=0.5))
    assert shown(path, SAVING) is None
    assert_gives(completed(path, folder=tmp_path), ON_DIRTIER_GRID)


def test_results_that_are_older_than_the_inputs_fail_verify_and_are_replaced(metro, tmp_path):
    """As when a workbook is saved with calculation set to manual."""
    path = rewrite_parts(
        metro, tmp_path / "stale.xlsx", lambda _, xml: xml.replace(b"<v>0.412</v>", b"<v>0.5</v>")
    )
    assert (shown(path, GRID), shown(path, SAVING)) == (0.5, close(AS_GIVEN))
    outcome = run("verify", path, "--json")
    (report,) = json.loads(outcome.stdout)["files"]
    found = {each["name"]: [each["workbook"], each["python"]] for each in report["differences"]}
    assert (outcome.exit_code, report["passed"]) == (1, False)
    assert found[SAVING] == close([AS_GIVEN, ON_DIRTIER_GRID])
    output = completed(path, folder=tmp_path)
    assert_gives(output, ON_DIRTIER_GRID)
    assert "passed" in done("verify", output)


def test_table_grows_and_keeps_every_row(metro, more_fuels, tmp_path):
    output = completed(metro, *more_fuels, folder=tmp_path)
    assert {f"Depot {number}" for number in range(1, 41)} <= set(all_values(output).values())
    assert_gives(output, AS_GIVEN - MORE_FUELS_T)


@pytest.mark.parametrize("grows", [False, True], ids=["in place", "with a longer table"])
def test_users_own_sheet_is_kept_and_still_reads_our_result(metro, more_fuels, grows, tmp_path):
    def add_sheet(book):
        cell = named_cell(book, SAVING)
        formula = f"='{cell.parent.title}'!{cell.coordinate}*25"
        book.create_sheet("Mine").append(["Worth at $25", formula])

    path = edited(metro, tmp_path / "mine.xlsx", add_sheet)
    output = completed(path, *DIRTIER_GRID, *(more_fuels if grows else ()), folder=tmp_path)
    saving = ON_DIRTIER_GRID - grows * MORE_FUELS_T
    assert all_values(output)["Mine", 0, 0] == "Worth at $25"
    assert IronCalc(output).values()["Mine", 0, 1] == close(saving * 25)


def test_workbook_of_format_1_is_brought_up_to_date(metro, tmp_path):
    old = ROOT / "tests" / "frozen" / "format-1" / f"{MODEL}.xlsx"
    output = completed(old, folder=tmp_path)
    before, after, current = (
        openpyxl.load_workbook(each, read_only=True).sheetnames for each in (old, output, metro)
    )
    assert before != after == current
    assert "Invented, like every input here." in all_values(output).values()
    assert_gives(output, EXAMPLE_SAVING)


def test_figure_typed_over_a_default_is_read(metro, tmp_path):
    def halve_diesels_factor(book):
        sheet = book["Default Factors"]
        (cell,) = (each for row in sheet for each in row if each.value == 74_100)
        cell.value = 37_050

    path = edited(metro, tmp_path / "red.xlsx", halve_diesels_factor)
    by_default = ("--set", "fuels.1.fuel=diesel", "--set", "fuels.1.kg_per_tj=")
    results = run_json("run", path, *by_default)["results"]
    assert results[SAVING] == close(AS_GIVEN + 800 * 43 * 0.03705)


@pytest.mark.parametrize("suffix", [".xlsx", ".toml"])
def test_new_is_blank_unless_an_example_is_asked_for(suffix, tmp_path):
    blank, filled = tmp_path / f"blank{suffix}", tmp_path / f"filled{suffix}"
    done("new", MODEL, "-o", blank)
    done("new", MODEL, "--example", "-o", filled)
    assert "Passengers" in refused("run", blank)
    assert run_json("run", filled)["results"][SAVING] == close(EXAMPLE_SAVING)


def test_every_input_note_range_and_forecast_survives_a_workbook_and_a_project_file(tmp_path):
    path = tmp_path / "whole.toml"
    path.write_text(
        BRT.read_text()
        + '[forecast]\n"speed_kmh.taxi" = { 2028 = 24, 2040 = 19 }\n'
        + '[uncertainty]\ntrunk_share = "0.8:0.95"\n'
        + '[notes]\nsystem_score = "Scorecard, p. 4"\n"routes.2" = "Counted in May"\n'
    )
    workbook = completed(path, folder=tmp_path)
    saved = tomllib.loads(completed(workbook, suffix=".toml", folder=tmp_path).read_text("utf-8"))
    del saved["format_version"]
    assert saved == tomllib.loads(path.read_text())


def test_another_layout_is_read_and_given_new_results_in_its_own_cells(tmp_path):
    pages = reconstructions.upright()
    pages["Construct"].put("B1", [[layouts.red(2900)]])
    pages["GEF CO2"].put("B9", [[layouts.blue(1)]])
    path = layouts.save(pages, tmp_path / "theirs.xlsx")
    output = completed(path, "--keep-layout", folder=tmp_path)
    assert all_values(output)["GEF CO2", 8, 1] == close(WITH_HEAVIER_WORKS)
    assert run_json("run", path)["results"]["direct_t"] == close(WITH_HEAVIER_WORKS)


def test_recalc_stores_the_new_input_and_its_results(tmp_path):
    cells = {"A1": 2, "B1": ("=A1*10", 20), "C1": ("=B1+1", 21)}
    path = stored.workbook(tmp_path / "theirs.xlsx", {"Sums": cells})
    done("recalc", path, "--set", "Sums!A1=3", "-o", tmp_path / "out.xlsx")
    assert list(all_values(tmp_path / "out.xlsx").values()) == [3, 30, 31]


def test_compare_gives_both_figures_and_the_cause(metro, dirtier):
    outcome = run("compare", metro, dirtier, "--json")
    found = json.loads(outcome.stdout)
    (attribution,) = found["attributions"]
    values = {each["name"]: each["values"] for each in found["results"]}
    effects = {each["name"]: each["effect"] for each in attribution["differences"]}
    assert values[SAVING] == close([AS_GIVEN, ON_DIRTIER_GRID])
    assert effects == close({GRID: ON_DIRTIER_GRID - AS_GIVEN})
    assert (outcome.exit_code, run("compare", metro, METRO).exit_code) == (1, 0)


def test_explain_traces_the_changed_figure(metro):
    tree = run_json("explain", metro, *DIRTIER_GRID)["tree"]
    baseline = METRO_RESULTS["baseline_t_per_year"]
    assert tree["value"] == close(ON_DIRTIER_GRID)
    assert {each["name"]: each["value"] for each in tree["children"]} == close(
        {"baseline_t_per_year": baseline, "project_t_per_year": baseline - ON_DIRTIER_GRID}
    )


def test_portfolio_gives_each_project_its_own_figure(metro, dirtier, tmp_path):
    done("portfolio", metro, dirtier, "--jobs", 1, "-o", tmp_path / "table.xlsx")
    figures = numbers_on(tmp_path / "table.xlsx", "Portfolio")
    for wanted in (AS_GIVEN, ON_DIRTIER_GRID, AS_GIVEN + ON_DIRTIER_GRID):
        assert close(wanted) in figures


def test_uncertainty_draws_sweeps_and_breaks_even_about_the_changed_figure(metro):
    """Each MWh beyond the 52,000 takes 0.5 t off the saving."""
    changed = ("uncertainty", metro, *DIRTIER_GRID)
    drawn = run_json(*changed, "--vary", "electricity_mwh=42000:62000", "--draws", 4000)
    # Evenly spread over 20,000 MWh, the 5th and 95th percentiles are 9,000 MWh from the middle.
    percentiles = [drawn["results"][SAVING][each] for each in ("p5", "p50", "p95")]
    assert percentiles == approx([ON_DIRTIER_GRID + each for each in (-4500, 0, 4500)], abs=250)
    swept = run_json(*changed, "--sweep", "electricity_mwh=42000,62000")
    assert swept["results"] == close([ON_DIRTIER_GRID + 5000, ON_DIRTIER_GRID - 5000])
    zero = run_json(*changed, "--break-even", "electricity_mwh")
    assert zero["value"] == approx(52_000 + ON_DIRTIER_GRID / 0.5, rel=1e-6)


def test_report_has_the_changed_figure_and_not_the_old(metro, tmp_path):
    done("report", metro, *DIRTIER_GRID, "--draws", 20, "-o", tmp_path / "annex.html")
    figures = re.findall(r"\d[\d,]+\d", (tmp_path / "annex.html").read_text("utf-8"))
    assert f"{ON_DIRTIER_GRID:,.0f}" in figures
    assert f"{AS_GIVEN:,.0f}" not in figures


def test_routes_are_measured_into_a_new_project(tmp_path):
    """Trunk runs 12 km each way, 10 on the corridor; Joiner runs 10 km, 3 on the corridor."""
    feed = town().zip(tmp_path)
    done("routes", feed, "--corridor", corridor_file(tmp_path), "-o", tmp_path / "new.toml")
    rows = tomllib.loads((tmp_path / "new.toml").read_text("utf-8"))["routes"]
    columns = ("round_trip_km", "overlap_km", "buses_per_hour")
    assert {row["name"]: [row[each] for each in columns] for row in rows} == {
        "Trunk": approx([24, 20, 6], rel=0.01),
        "Joiner": approx([20, 6, 4], rel=0.01),
    }


def test_exit_code_tells_a_script_what_happened(tmp_path):
    unusual, bad = ("--set", "trip_km=950"), ("--set", "trip_km=-1")
    given = ([], ["--strict"], unusual, [*unusual, "--strict"], [*bad, "-o", tmp_path / "a.xlsx"])
    assert [run("run", METRO, *each).exit_code for each in given] == [0, 0, 0, 1, 2]
    assert list(tmp_path.iterdir()) == []


def test_page_shows_an_edit_and_downloads_it(metro, tmp_path):
    page = Caller(tmp_path / "data")
    page.open(metro)
    assert shown(page.download("workbook", tmp_path), SAVING) == close(AS_GIVEN)
    state = page.type({GRID: "0.5"})
    assert state["results"]["saving"]["value"] == close(ON_DIRTIER_GRID)
    assert_gives(page.download("workbook", tmp_path), ON_DIRTIER_GRID)
