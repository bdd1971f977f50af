"""BRT workbooks in the manual's wording, laid out unlike our template and with no defined names.

They are reconstructions: nobody here has seen an original TEEMP workbook.
"""

import json
import tomllib

from tests.support.layouts import Filled, Page, blue, green, page, red, yellow
from tests.support.places import CASES

BRT_CASES = ("brt-counted-routes", "brt-electric-modelled", "brt-too-few-riders")
MODES = {
    "walk": ("Walk", "Walking"),
    "cycle": ("Bicycle", "Cycle"),
    "two_wheeler": ("Two Wheeler", "2W"),
    "three_wheeler": ("Three Wheeler", "3-Wheeler"),
    "car": ("Car", "Cars"),
    "taxi": ("Taxi", "Taxi"),
    "bus": ("Bus", "Buses"),
    "jeepney": ("Jeepney/RTV", "Jeepney"),
}
SHARE_YEARS = ("mode_share_base", "mode_share_10y", "mode_share_20y")
RESULTS = {
    "baseline_t": "Baseline emissions (tons CO2)",
    "project_t": "Project emissions (tons CO2)",
    "direct_t": "Direct impact (tons CO2)",
    "secondary_t": "Direct secondary impact (tons CO2)",
    "post_project_t": "Direct post-project impact (tons CO2)",
    "indirect_top_down_t": "Indirect top-down (tons CO2)",
}


def case_inputs(case):
    return tomllib.loads((CASES / f"{case}.toml").read_text())


def case_results(case):
    return json.loads((CASES / f"{case}.expected.json").read_text())


def upright(case="brt-counted-routes"):
    """Labels beside values, modes down the rows, and shares formatted as percentages."""
    given = case_inputs(case)
    get = given.get

    def by_mode(name, cell, number_format="General"):
        values = get(name, {})
        return [[MODES[key][0], cell(values[key], number_format)] for key in values]

    operations = page(
        [
            [Filled("BRT Operations", "blue"), *[Filled(None, "blue")] * 4],
            [],
            ["Total length of the BRT trunk corridor in both directions (km)",
             green(given["trunk_km_both_directions"])],
            ["Percentage of the system operating inside the trunk corridor",
             green(get("trunk_share"), "0%")],
            ["Length of the bus (m)", red(get("bus_length_m", 12))],
            ["Capacity of the planned buses", green(get("bus_capacity"))],
            ["Design speed (kph)", green(get("trunk_speed_kmh"))],
            ["Daily ridership from traffic model", green(get("modelled_daily_riders"))],
            ["Annual ridership growth", red(get("ridership_growth", 0), "0.0%")],
            ["Renovation rate", red(2)],
            ["Discount factor", red(0.8)],
            ["Peak hour to daily multiplier", red(10)],
            ["Daily to annual multiplier", red(310)],
            ["Peak hour ridership", yellow()],
            ["Annual ridership", blue()],
            ["Fleet size", blue()],
        ],
        "B2",
    )  # fmt: skip
    header = ["Route", "Bus type", "Round trip length (km)", "Overlap (km)"]
    header += ["Peak hour frequency", "Bus capacity", "Average observed occupancy", "Boardings"]
    routes = [
        [green(value, "0%" if key == "load" else "General") for key, value in _route(each).items()]
        for each in [*get("routes", []), {}, {}]
    ]
    operations.put("F4", _as_worked_out(given))
    operations.put("B20", [["Existing routes in the project corridor"], header, *routes])
    shares = [
        [names[0], *(green(get(year, {}).get(key), "0%") for year in SHARE_YEARS)]
        for key, names in MODES.items()
    ]
    electric = get("fuel_share", {}).get("brt", {}).get("electricity")
    return {
        "Model Choice": page(
            [
                ["BRT TEEMP: a reconstruction"],
                [],
                ["Base year", green(given["first_year"])],
                ["Project lifetime (years)", red(given["lifetime_years"])],
                [],
                ["Legend"],
                [green(), "Required input"],
                [red(), "Default value"],
                [blue(), "Output"],
                [yellow(), "Calculation"],
            ]
        ),
        "BRT Operations": operations,
        "System Type SF": page([["Total score (out of 100)", green(given["system_score"])]], "B3"),
        "Mode Share": page(
            [["Mode", "Mode share"], [None, "Base year", "10 years", "20 years"], *shares], "A2"
        ).merge("A2:A3", "B2:D2"),
        "Occupancy": page([["Mode", "Average occupancy"], *by_mode("occupancy", red)]),
        "Speed": page([["Mode", "Average speed (km/h)"], *by_mode("speed_kmh", green)]),
        "Fuel Type": page(
            [
                ["Vehicle", "Gasoline", "Diesel", "Electric"],
                ["BRT", red(None, "0%"), red(None, "0%"), red(electric, "0%")],
                [],
                [],
                ["Grid emission factor (t CO2/MWh)", green(get("grid_t_per_mwh"))],
            ]
        ),
        "Fuel Eff @ 50": page(
            [
                ["Vehicle", "Gasoline", "Diesel", "Electric"],
                [
                    "BRT",
                    red(),
                    red(),
                    red(get("km_per_unit", {}).get("brt", {}).get("electricity")),
                ],
                [],
                [],
                ["Fuel efficiency improvement", red(get("fuel_economy_gain", 0), "0%")],
            ]
        ),
        "Modal Shift": page([["Mode", "Mode shift from"], *by_mode("riders_from", green, "0%")]),
        "Construct": page(
            [["Tons of CO2 per km", red(1900)], ["Construction emissions (tons CO2)", blue()]]
        ),
        "GEF CO2": page(
            [
                ["Causality level", green(get("causality_level"))],
                ["Market potential (tons CO2)", green(get("market_potential_t"))],
                ["Years fund will operate after project close", green(get("fund_years"))],
                ["Leakage rate", green(get("fund_leakage"), "0%")],
                ["Fund share", red(get("fund_share", 1), "0%")],
                [],
                *([label, blue()] for label in RESULTS.values()),
            ]
        ),
    }


def sideways(case="brt-counted-routes"):
    """Other names for sheets and modes, tables across, units apart, and shares out of 100."""
    given = case_inputs(case)
    get, first_year = given.get, given["first_year"]

    def percent(share):
        return None if share is None else round(100 * share, 9)

    def across(name, heading, scale=lambda value: value):
        rows = [[MODES[key][1], green(scale(value))] for key, value in get(name, {}).items()]
        return page([[None, heading], *rows], "B3", across=True)

    singles = [
        ["Parameter", "Unit", "Value"],
        ["Start year", None, green(first_year)],
        ["Project life", "years", green(given["lifetime_years"])],
        ["Trunk length, both directions", "km", green(given["trunk_km_both_directions"])],
        ["Operation in the trunk corridor", "%", green(percent(get("trunk_share")))],
        ["Bus length", "m", green(get("bus_length_m"))],
        ["Capacity of the planned buses", "passengers", green(get("bus_capacity"))],
        ["Trunk speed", "km/h", green(get("trunk_speed_kmh"))],
        ["Daily ridership", "passengers/day", green(get("modelled_daily_riders"))],
        ["Ridership growth", "% per year", green(percent(get("ridership_growth")))],
    ]
    header = ["Bus route", "Bus or jeepney", "Total round trip length (km)", "Km of overlap"]
    header += ["Frequency (buses/hour)", "Capacity", "Occupancy (%)", "Total boardings"]
    routes = [
        [green(percent(value) if key == "load" else value) for key, value in _route(each).items()]
        for each in get("routes", [])
    ]
    shares = [
        [names[1], *(green(percent(get(year, {}).get(key))) for year in SHARE_YEARS)]
        for key, names in MODES.items()
    ]
    years = ["Year", first_year, first_year + 10, first_year + 20]
    fuels, economy = Page(), Page()
    if "fuel_share" in given:
        fuels.put("A1", [["Fuel split (%)"], ["Fuel", "BRT"], ["Electricity", green(100)]])
        fuels.put("A6", [["Grid factor", green(given["grid_t_per_mwh"]), "t CO2/MWh"]])
        rate = given["km_per_unit"]["brt"]["electricity"]
        economy.put("A1", [["Fuel efficiency"], ["Fuel", "BRT"], ["Electricity", green(rate)]])
        gain = green(given["fuel_economy_gain"], "0%")
        economy.put("A6", [["Yearly gain in fuel economy", gain]])
    return {
        "BRT Operation": page(singles, "A3").put("F3", [header, *routes], across=True),
        "system type": page([["System score", green(given["system_score"])]]),
        "Service": page(_as_worked_out(given)),
        "MODAL SPLIT": page([["Modal split (%)"]]).put("A2", [years, *shares], across=True),
        "Occupancy": across("occupancy", "Occupancy"),
        "Speed ": across("speed_kmh", "Speed (kmph)"),
        "Mode Shift": across("riders_from", "Previous mode (%)", percent),
        "Fuel Type": fuels,
        "Fuel Efficiency": economy,
        "GEF CO2e": page(
            [
                ["GEF causality level", green(get("causality_level"))],
                ["P10", green(get("market_potential_t"))],
                ["Years of fund operation", green(get("fund_years"))],
                ["Leakage rate (%)", green(percent(get("fund_leakage")))],
                ["Fund share (%)", green(percent(get("fund_share")))],
                *([label, blue()] for label in RESULTS.values()),
            ],
            "B2",
            across=True,
        ),
    }


def _as_worked_out(given):
    """The figures on which the cases' results rest, in place of the defaults."""
    return [
        ["Average peak-hour load", red(given["average_peak_load"], "0%")],
        ["Average trip length, BRT", red(given["trip_km"]["brt"])],
        ["Extra use of an 18 m bus over a 12 m one, Burnt fuel", red(0, "0%")],
    ][: 3 if "articulated_extra" in given else 2]


def _route(route):
    keys = ("name", "mode", "round_trip_km", "overlap_km", "buses_per_hour", "capacity", "load")
    return {key: route.get(key) for key in (*keys, "peak_boardings")}


def with_values(pages, **by_sheet):
    """Types over the cells beside labels. A sheet's name has _ for a space."""
    for name, values in by_sheet.items():
        sheet = pages[name.replace("_", " ")]
        for label, cell in values.items():
            sheet.put(sheet.address_of(label), [[cell]])
    return pages
