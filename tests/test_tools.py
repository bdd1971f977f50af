"""The checks in tools/ find what they are there to find."""

import pytest

from tests.support.stored import workbook
from tools import excel_rules, slips


@pytest.mark.parametrize(
    ("formula", "rules"),
    [
        ("=SUM(A1:A2)", []),
        ("=SUM(A1:B2)", ["circular"]),
        ("=SUM(IF(A1:A2>1,1,0))", ["needs-array-entry"]),
        ('=COUNTIF(A1:A2,"a*")', ["wildcard"]),
        ("=Gone!A1", ["unknown-sheet"]),
    ],
)
def test_broken_rule_of_excel_is_found(formula, rules, tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"Sheet": {"A1": 1, "A2": 2, "B1": (formula, 3)}})
    assert [rule for rule, _, _ in excel_rules.Package(path).found] == rules
    assert excel_rules.main([path]) == bool(rules)


@pytest.mark.thorough
def test_slip_counts_only_if_it_overstates_the_saving():
    """The example has 140 million passengers, and takes 58,000 MWh."""
    is_noticed = {
        (name, value): said for name, value, said in slips.sweep("climate-fit-modal-shift")
    }
    assert is_noticed["passengers", 140e6 * 1000]
    assert ("electricity_mwh", 58_000 * 1000) not in is_noticed
