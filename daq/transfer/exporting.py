"""Writing raw logs and results. The extension picks the format."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from daq.assessment import result_json
from daq.assessment.analysis import Result
from daq.disk import atomic, patience
from daq.errors import SdsError
from daq.formats import raw_log
from daq.formats.sheets import metadata, spreadsheet
from daq.sounding import Sounding
from daq.status import Sample
from daq.transfer import _sws_xml
from daq.words.i18n import _

SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")


def suffix_of(path: Path, allowed: Sequence[str] = SUFFIXES) -> str:
    """The extension in lower case, if it is one of ``allowed``."""
    if path.suffix.lower() not in allowed:
        raise SdsError(
            _("{file}: the extension picks the format; use one of {choices}.", file=path, choices=", ".join(allowed))
        )
    return path.suffix.lower()


def write_tables(sheets: dict[str, list[list[Any]]], path: Path, preamble: Sequence[str] = ()) -> None:
    """Write a workbook, or the first table alone as CSV or TSV. ``preamble`` goes above the first table."""
    suffix, (title, rows) = suffix_of(path, SUFFIXES[:3]), next(iter(sheets.items()))
    if suffix == ".xlsx":
        pages = sheets | {title: [*([line] for line in preamble), *rows]}
        with atomic.replacing(path) as scratch:  # openpyxl writes temporary files of its own, which can fail too
            patience.retry(lambda: scratch.write_bytes(spreadsheet.xlsx_bytes(pages, len(preamble))))
    else:
        atomic.write_bytes(path, spreadsheet.csv_bytes(rows, preamble, "\t" if suffix == ".tsv" else ","))


def write_json(value: Any, path: Path) -> None:
    """Write plain values as JSON in UTF-8."""
    atomic.write_bytes(
        path, json.dumps(value, ensure_ascii=False, allow_nan=False, indent=1).encode(errors="replace") + b"\n"
    )


def write_raw(sounding: Sounding, path: Path) -> None:
    """Write the raw log, which reads back with nothing lost. An SWS may be a data sheet in XML, which holds less."""
    if suffix_of(path, (*SUFFIXES, _sws_xml.SUFFIX)) == _sws_xml.SUFFIX:
        return _sws_xml.write(sounding, path)
    rows, lines = raw_log.table(sounding), list(metadata.lines(sounding))
    if suffix_of(path) == ".json":
        write_json({"format": "sds-daq raw log", "header": lines, "columns": rows[0], "rows": rows[1:]}, path)
    else:
        write_tables({"log": rows}, path, lines)


def write_samples(samples: Sequence[Sample], path: Path) -> None:
    """Write the polled values of a live-register or text-line sounding."""
    if not samples:
        raise SdsError(_("This sounding has no samples; only live-register and text-line rigs give them."))
    write_tables({"samples": [list(Sample._fields), *map(list, samples)]}, path)


def flat_table(objects: Sequence[dict[str, Any]]) -> list[list[Any]]:
    """A header and one row for each object, with lists joined into text and inner objects given by theirs."""
    names = list(dict.fromkeys(name for item in objects for name in item))
    return [list(names), *([_flat(item.get(name)) for name in names] for item in objects)]


def _flat(value: Any) -> Any:
    if isinstance(value, dict):
        return value["text"]
    if isinstance(value, list):
        return "; ".join("-".join(map(str, item)) if isinstance(item, list) else str(item) for item in value)
    return ("yes" if value else "no") if isinstance(value, bool) else value


def result_tables(results: Sequence[Result]) -> dict[str, list[list[Any]]]:
    """One table of all slices, and one of the soundings' totals."""
    slices = [{"name": result.sounding.label, **row} for result in results for row in result_json.slices(result)]
    return {"slices": flat_table(slices), "summary": flat_table([result_json.summary(result) for result in results])}


def write_results(results: Sequence[Result], path: Path) -> None:
    """Write results. CSV has one table, so the totals and the warnings stand above it as ``#`` lines."""
    if (suffix := suffix_of(path)) == ".json":
        return write_json([result_json.as_dict(result) for result in results], path)
    tables = result_tables(results)
    names, *totals = tables["summary"]
    lines = [
        f"# {name}: {metadata.quote(value)}"
        for row in totals
        for name, value in zip(names, row, strict=True)
        if value not in (None, "")
    ]
    write_tables(tables, path, () if suffix == ".xlsx" else lines)
