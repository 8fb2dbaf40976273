"""The report as a workbook: its words on some sheets, and its figures as numbers on others."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from daq.assessment.result_json import tidy
from daq.transfer import exporting
from daq.words.i18n import _
from screening.document import Bars, Block, Caution, Heading, Table
from screening.foundation.settlements import PiledRaft
from screening.report import _findings, _verifying, _working, content, digests, lot_text, sws_sheet
from screening.report.content import Report
from screening.words import foundation_data as data
from screening.words import foundation_text as text
from screening.words import verdict_data, verdict_text


def _rows(blocks: Iterable[Block]) -> list[list[Any]]:
    rows: list[list[Any]] = []
    for block in blocks:
        if isinstance(table := block.table if isinstance(block, Bars) else block, Table):
            rows += [[cell if i in table.left else _number(cell) for i, cell in enumerate(row)] for row in table.rows]
            rows.append([])
        elif isinstance(block, Heading):
            rows += [[], [block.text]] if rows and rows[-1] else [[block.text]]
        elif isinstance(block, Caution | str):
            rows.append([block if isinstance(block, str) else f"! {block.text}"])
    return rows


def _number(cell: str) -> str | float:
    return float(cell) if cell.replace(".", "", 1).isdecimal() else cell


def write(report: Report, path: Path) -> None:
    """Write the workbook."""
    verdict, points = report.verdict, report.foundations if report.appendix else []
    chapter: list[Block] = [Heading(_("Foundation")), verdict_text.suitable(verdict), lot_text.layout(verdict)]
    if points:
        chapter += [
            *_working.blocks(verdict._choice),
            text.disclaimer(),
            lot_text.one_point_alone(),
            text.house_line(verdict.house),
            *text.of_lot(points),
        ]
    for point in points:
        chapter += [Heading(point.result.sounding.name), *content.foundation_checks(point)]
    summary = [*report.particulars(), *verdict_text.blocks(verdict)]
    logs: list[Block] = []
    for result in report.results:
        if result.sounding.kind == "sws":
            logs += [Heading(result.sounding.name), content.point_facts(result), sws_sheet.table(result)]
    figures, site = exporting.result_tables(report.results), verdict.house.site
    soundings = [each.sounding for each in report.results]
    sheets = {
        _("Summary"): _rows([Heading(report.title), *summary]),
        _("Discussion"): _rows([*_findings.discussion(verdict), *_findings.presumed_and_limits(verdict)]),
        _("The site"): _rows([lot_text.site(site), *(Path(photo).name for photo in site.photos)]),
        _("Foundation"): _rows(chapter),
        **({"SWS": _rows(logs)} if logs else {}),
        _("Application"): _rows(_findings.application(report)),
        _("Methods"): _rows([*_findings.outline(report), *report.methods()]),
        "lot": exporting.flat_table([verdict_data.as_row(verdict)]),
        "points": figures["summary"],
        **({"slices": figures["slices"]} if report.appendix else {}),
        "digests": [
            ["name", "digest", "origin"],
            *([each.name, digests.marked(each), _verifying.origin(each)] for each in soundings),
        ],
    }
    maps = [
        {"name": point.result.sounding.name, **tidy(cell)}
        for point in points
        if isinstance(point.piled_raft, PiledRaft)
        for cell in data.settlement_map(point.piled_raft)
    ]
    exporting.write_tables(sheets | ({"settlement_map": exporting.flat_table(maps)} if maps else {}), path)
