"""A lot's report, as a PDF or a workbook."""

from pathlib import Path

from daq.transfer import exporting
from screening.lots import Verdict
from screening.report.content import Report

SUFFIXES = (".pdf", ".xlsx")


def write(verdict: Verdict, path: Path, company: str = "", client: str = "", appendix: bool = True) -> list[str]:
    """Write the report in the present language. Returns warnings about the document itself.

    Without the ``appendix`` it leaves out the calculations.
    """
    report = Report(verdict, company, client, appendix=appendix)
    if exporting.suffix_of(path, SUFFIXES) == ".xlsx":
        from screening.report import workbook

        workbook.write(report, path)
        return []
    from screening.report import pdf

    return pdf.write(report, path)
