"""Checks .xlsx packages against rules that Excel enforces and LibreOffice does not.

python -m tools.excel_rules BOOK.xlsx...     prints each violation, and exits 1 if there is any.

It uses openpyxl's formula tokenizer and none of teemp. It does not replace XSD validation or Excel.
The rules `newer-function`, `needs-array-entry`, `wildcard`, `locale` and `circular` are for
workbooks that we write: other people's workbooks may break them on purpose.
"""

import graphlib
import posixpath
import re
import sys
import zipfile
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import combinations
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, fromstring

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils import FORMULAE
from openpyxl.utils.cell import column_index_from_string, range_boundaries

Box = tuple[int, int, int, int]  # left, top, right and bottom, counting from 1
Area = tuple[str, Box]

ROWS, COLUMNS = 1_048_576, 16_384
SHEET_ORDER = """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr
sheetProtection protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews
mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks printOptions pageMargins
pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches ignoredErrors smartTags
drawing legacyDrawing legacyDrawingHF drawingHF picture oleObjects controls webPublishItems
tableParts extLst""".split()  # noqa: SIM905
ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#GETTING_DATA"}
# Inside SUMPRODUCT, these give one value and not an array, unless the formula is array-entered.
NOT_LIFTED = {"IF", "IFERROR", "CHOOSE", "N", "T"}
TAKE_RANGES = {
    *("SUM", "SUMPRODUCT", "MIN", "MAX", "COUNT", "COUNTA", "COUNTBLANK", "AVERAGE"),
    *("AND", "OR", "ROWS", "COLUMNS"),
}
LONGEST_VALIDATION_TEXTS = {"errorTitle": 32, "promptTitle": 32, "error": 255, "prompt": 255}
RANGE_ARGUMENTS = {"INDEX": {0}, "MATCH": {1}, "COUNTIF": {0}, "SUMIF": {0, 2}, "VLOOKUP": {1}}
AREA = re.compile(r"(?:('(?:[^']|'')+'|[^'!]+)!)?(\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?)")


def units(text: str) -> int:
    """Excel counts UTF-16 code units."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def box(reference: str) -> Box:
    left, top, right, bottom = range_boundaries(reference.replace("$", ""))
    return left or 1, top or 1, right or COLUMNS, bottom or ROWS


def overlap(one: Box, other: Box) -> bool:
    return one[0] <= other[2] and other[0] <= one[2] and one[1] <= other[3] and other[1] <= one[3]


def looks_like_cell(name: str) -> bool:
    found = re.fullmatch(r"([A-Za-z]{1,3})(\d+)", name)
    if found and column_index_from_string(found[1]) <= COLUMNS and 0 < int(found[2]) <= ROWS:
        return True
    return bool(re.fullmatch(r"(?i)r\d*(c\d*)?|c\d*", name) or re.match(r"(?i)(r|c|rc)\d", name))


class Package:
    """Checks on creation. `found` has the rule, the place and the detail of each violation."""

    def __init__(self, path: str | Path) -> None:
        self.found, self.trees = [], {}
        with zipfile.ZipFile(path) as archive:
            self.parts = archive.namelist()
            for part in self.parts:
                if part.endswith((".xml", ".rels")):
                    try:
                        self.trees[part] = fromstring(archive.read(part))
                    except ParseError as error:
                        self.say("malformed-xml", part, error)
        if not self.found:
            self.check()

    def say(self, rule: str, where: str, what: object) -> None:
        self.found.append((rule, where, str(what)))

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        folder, name = posixpath.split(part)
        return {
            each.get("Id"): (
                each.get("Type").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, each.get("Target")))[1:],
            )
            for each in self.trees.get(posixpath.join(folder, "_rels", name + ".rels"), ())
            if each.get("TargetMode") != "External"
        }

    def check(self) -> None:
        lower = Counter(each.lower() for each in self.parts)
        for part in (each for each, count in lower.items() if count > 1):
            self.say("package", part, "is there twice")
        for part in ("", *self.parts):
            for _, target in self.links(part).values():
                if target.lower() not in lower:
                    self.say("package", part, f"links to the missing {target}")
        main = next(part for kind, part in self.links("").values() if kind == "officeDocument")
        book, links = self.trees[main], self.links(main)
        tabs = book.findall("{*}sheets/*")
        self.sheets = [tab.get("name") for tab in tabs]
        for name in self.sheets:
            twice = [each.lower() for each in self.sheets].count(name.lower()) > 1
            if (
                twice
                or not 0 < units(name) <= 31
                or re.search(r"(?i)[][:*?/\\]|^'|'$|^history$", name)
            ):
                self.say("sheet-name", name, "is not allowed")
        self.check_names(book)
        self.formulas, self.reads, ids = set(), {}, {}
        for tab in tabs:
            link = next((value for key, value in tab.items() if key.endswith("}id")), "")
            kind, part = links.get(link, ("", ""))
            ids[tab.get("sheetId")] = tab.get("name")
            if kind == "worksheet":
                self.check_sheet(tab.get("name"), self.trees[part])
        for kind, part in links.values():
            if kind == "calcChain":
                self.check_chain(self.trees[part], ids)
            if kind == "sharedStrings":
                for item in self.trees[part]:
                    if units("".join(each.text or "" for each in item.iterfind(".//{*}t"))) > 32767:
                        self.say("text-length", part, "a text is over 32,767 characters")
        for part, tree in self.trees.items():
            if tree.tag.endswith("}chartSpace"):
                for value in tree.iterfind(".//{*}numCache/{*}pt/{*}v"):
                    if not re.fullmatch(r"-?[\d.]+([eE][-+]?\d+)?|#N/A", value.text or "0"):
                        self.say("chart-cache", part, f"{value.text!r} is not a number")
        self.check_circles()

    def check_names(self, book: Element) -> None:
        self.names, seen = {}, set()
        for each in book.iterfind("{*}definedNames/*"):
            name, key = each.get("name"), (each.get("name").lower(), each.get("localSheetId"))
            if key in seen:
                self.say("defined-name", name, "is there twice, ignoring case")
            if (
                units(name) > 255
                or looks_like_cell(name)
                or name.upper() in ("TRUE", "FALSE")
                or not re.fullmatch(r"([^\W\d]|\\)[\w.\\?]*", name)
            ):
                self.say("defined-name", name, "is not allowed")
            seen.add(key)
            self.names[name.lower()] = each.text or ""

    def check_sheet(self, sheet: str, tree: Element) -> None:
        tags = [each.tag.rpartition("}")[2] for each in tree]
        order = [SHEET_ORDER.index(tag) for tag in tags if tag in SHEET_ORDER]
        if order != sorted(order):
            self.say("element-order", sheet, tags)
        last_row, masters, sharers = 0, set(), {}
        for row in tree.iterfind("{*}sheetData/{*}row"):
            number, last_column = int(row.get("r", last_row + 1)), 0
            if number <= last_row or float(row.get("ht", 0)) > 409.6:
                self.say("row", f"{sheet}!{number}", "is out of order, or over 409.5 points")
            last_row = number
            for cell in row.iterfind("{*}c"):
                column, own_row = (
                    box(cell.get("r"))[:2] if cell.get("r") else (last_column + 1, number)
                )
                where = f"{sheet}!{cell.get('r')}"
                if column <= last_column or own_row != number:
                    self.say("cell-order", where, "is out of order")
                last_column = column
                self.check_value(where, cell)
                if (formula := cell.find("{*}f")) is None:
                    continue
                self.formulas.add((sheet, column, number))
                if formula.get("t") in ("array", "dataTable"):
                    left, top, right, bottom = box(formula.get("ref"))
                    self.formulas.update(
                        (sheet, x, y)
                        for x in range(left, right + 1)
                        for y in range(top, bottom + 1)
                    )
                if formula.get("t") == "shared":
                    sharers[formula.get("si")] = where
                    masters.update([formula.get("si")] if formula.text else [])
                if formula.text:
                    areas = self.check_formula(
                        where, sheet, formula.text, formula.get("t") == "array"
                    )
                    self.reads[sheet, column, number] = areas
        for number in sharers.keys() - masters:
            self.say("shared-formula", sharers[number], "has no master")
        for rule, path, attribute in (
            ("merge-overlap", "{*}mergeCells/*", "ref"),
            ("validation-overlap", "{*}dataValidations/*", "sqref"),
            # Excel opens the file, but obeys only the last.
            ("ignored-error-overlap", "{*}ignoredErrors/{*}ignoredError", "sqref"),
        ):
            names = (name for each in tree.iterfind(path) for name in each.get(attribute).split())
            boxes = sorted(((box(name), name) for name in names), key=lambda pair: pair[0][1])
            for at, (one, name) in enumerate(boxes):
                for later in range(at + 1, len(boxes)):
                    if boxes[later][0][1] > one[3]:
                        break
                    if overlap(one, boxes[later][0]):
                        self.say(rule, sheet, f"{name} and {boxes[later][1]}")
        for one, other in combinations(tree.iterfind("{*}cols/*"), 2):
            if int(one.get("min")) <= int(other.get("max")) and int(other.get("min")) <= int(
                one.get("max")
            ):
                self.say("column-overlap", sheet, one.get("min"))
        for each in tree.iterfind("{*}dataValidations/*"):
            where = f"{sheet}!{each.get('sqref')}"
            for name, most in LONGEST_VALIDATION_TEXTS.items():
                if units(each.get(name, "")) > most:
                    self.say("validation-text", where, f"{name} is over {most} characters")
        for path in ("{*}dataValidations/*/*", "{*}conditionalFormatting/*/{*}formula"):
            for each in tree.iterfind(path):
                if "!" in re.sub('"[^"]*"|#REF!', "", each.text or ""):
                    self.say("other-sheet", sheet, f"{each.text} needs a name or the x14 extension")
                self.check_formula(sheet, sheet, each.text or "0", True)
        for each in tree.iterfind("{*}headerFooter/*"):
            if units(each.text or "") > 255:
                self.say("footer", sheet, "is over 255 characters")
        if len(tree.findall("{*}rowBreaks/*")) > 1023:
            self.say("page-breaks", sheet, "over 1,023")

    def check_value(self, where: str, cell: Element) -> None:
        kind, text = cell.get("t", "n"), cell.findtext("{*}v") or ""
        fits = {
            "n": re.fullmatch(r"(-?[\d.]+([eE][-+]?\d+)?)?", text),
            "b": text in ("0", "1"),
            "e": text in ERRORS,
            "s": text.isdecimal(),
        }.get(kind, True)
        if not fits:
            self.say("cell-value", where, f"{text[:30]!r} does not fit t={kind}")
        if units(text or "".join(each.text or "" for each in cell.iterfind("{*}is//{*}t"))) > 32767:
            self.say("text-length", where, "is over 32,767 characters")

    def area(self, sheet: str, text: str) -> Area | None:
        if found := AREA.fullmatch(self.names.get(text.lower(), text)):
            return (found[1] or sheet).strip("'").replace("''", "'"), box(found[2])
        return None

    def check_formula(self, where: str, sheet: str, text: str, is_array: bool) -> list[Area]:
        """Returns the areas that it reads."""
        if units(text) > 8192:
            self.say("formula-length", where, units(text))
        try:
            tokens = [each for each in Tokenizer(f"={text}").items if each.type != Token.WSPACE]
        except (TokenizerError, IndexError) as error:
            self.say("formula-syntax", where, error)
            return []
        calls, areas = [], []  # each open call's name, and the number of its argument
        for at, token in enumerate(tokens):
            if token.type in (Token.FUNC, Token.ARRAY) and token.subtype == Token.OPEN:
                name = token.value[:-1].upper()
                calls.append([name, 0])
                if len(calls) > 65:
                    self.say("nesting", where, "over 64 levels")
                if name and name not in FORMULAE:
                    self.say("newer-function", where, f"{name} is not in Excel 2007")
                if name in ("TEXT", "VALUE", "DATEVALUE", "INDIRECT", "CELL"):
                    self.say("locale", where, f"{name} may depend on the user's language")
            elif token.type in (Token.FUNC, Token.ARRAY):
                name, last = calls.pop()
                if name and last >= 255:
                    self.say("arguments", where, "over 255")
            elif token.type == Token.SEP and calls:
                calls[-1][1] += 1
            elif token.subtype == Token.TEXT:
                if units(token.value[1:-1].replace('""', '"')) > 255:
                    self.say("string-literal", where, "over 255 characters")
                is_pattern = calls and calls[-1] in (["COUNTIF", 1], ["SUMIF", 1], ["MATCH", 0])
                if is_pattern and re.search("[*?~]", token.value):
                    self.say("wildcard", where, token.value)
            elif token.subtype == Token.RANGE:
                if not (area := self.area(sheet, token.value)):
                    if re.fullmatch(r"\w+", token.value) and token.value.lower() not in self.names:
                        self.say("unknown-name", where, token.value)
                    continue
                if area[0] not in self.sheets and "[" not in area[0]:
                    self.say("unknown-sheet", where, token.value)
                areas.append(area)
                if area[1][:2] != area[1][2:] and not is_array:
                    beside = tokens[max(at - 1, 0) : at + 2]
                    if not self.is_whole(calls, any(t.type.startswith("OPERATOR") for t in beside)):
                        self.say("needs-array-entry", where, f"{token.value} in {text[:80]}")
        return areas

    @staticmethod
    def is_whole(calls: list[list[str | int]], is_operand: bool) -> bool:
        """Whether Excel reads all of a range here, and not by implicit intersection."""
        for name, argument in reversed(calls):
            if name in NOT_LIFTED:
                return False
            if name == "SUMPRODUCT":
                return True
            if not is_operand and (
                name in TAKE_RANGES or argument in RANGE_ARGUMENTS.get(name, ())
            ):
                return True
            is_operand = True
        return False

    def check_chain(self, tree: Element, ids: dict[str, str]) -> None:
        sheet = None
        if not len(tree):
            self.say("calc-chain", "calcChain", "is empty")
        for each in tree.iterfind("{*}c"):
            sheet = ids.get(each.get("i"), sheet)
            if (sheet, *box(each.get("r"))[:2]) not in self.formulas:
                self.say("calc-chain", f"{sheet}!{each.get('r')}", "has no formula")

    def check_circles(self) -> None:
        """A circle through any cell of a range counts, even in a branch that is not taken."""
        rows, graph = defaultdict(lambda: defaultdict(list)), dict(self.reads)
        for sheet, column, row in sorted(self.reads):
            rows[sheet][column].append(row)
        for area in {each for areas in self.reads.values() for each in areas}:
            sheet, (left, top, right, bottom) = area
            graph[area] = [
                (sheet, column, row)
                for column, found in rows[sheet].items()
                if left <= column <= right
                for row in found[bisect_left(found, top) : bisect_right(found, bottom)]
            ]
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            self.say("circular", "workbook", [each for each in error.args[1] if len(each) == 3][:6])


def main(paths: Iterable[str]) -> int:
    count = 0
    for path in paths:
        for rule, where, what in Package(path).found:
            print(f"{path}: {rule}: {where}: {what}")
            count += 1
    return 1 if count else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)
