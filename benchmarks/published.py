"""Our figure beside the published one, for the real projects in benchmarks/field/.

It prints the table of docs/real-projects.md. There is no target: no default is tuned to these.
"""

from collections.abc import Iterator
from pathlib import Path

import teemp

FIELD = Path(__file__).parent / "field"
# Tonnes of CO2 a year, what kind of figure it is, and where it was read.
PUBLISHED = {
    "transoeste": (
        107_000,
        "ITDP's forecast, mean of 20 years",
        "https://www.c40.org/case-studies/c40-good-practice-guides-rio-de-janeiro-transoeste-brt/",
    ),
    "cali": (
        242_187,
        "forecast of CDM project 5852",
        "https://github.com/wri/global-power-plant-database/blob/master/raw_source_files/CDMDB/"
        "projectsLocationAll.xml",
    ),
    "eurasia": (
        15_444,
        "the ministry's figure, mean of 9 years",
        "https://www.turkiyegazetesi.com.tr/ekonomi/"
        "avrasya-tuneli-9-yilda-26-milyar-dolar-sagladi-yakit-ve-zamandan-tasarruf-1757207",
    ),
}


def table() -> Iterator[str]:
    yield "| Project | Model | Ours | Published | Ratio | The published figure is |"
    yield "| --- | --- | ---: | ---: | ---: | --- |"
    for name, (theirs_t, kind, address) in PUBLISHED.items():
        result = teemp.load(FIELD / f"{name}.toml").run()
        ours_t = result.yearly.get("yearly_saving_t", [result[result.model.saving]])[0]
        yield (
            f"| {result.project['project_name']} | `{result.model.name}` | {ours_t:,.0f} "
            f"| {theirs_t:,} | {ours_t / theirs_t:.2f} | [{kind}]({address}) |"
        )


if __name__ == "__main__":
    print("\n".join(table()))
