"""A lot's report, as a PDF or a workbook."""

from pathlib import Path

from daq.transfer import exporting
from daq.words.i18n import _
from screening import _deciding
from screening.lots import Verdict
from screening.report.content import Report
from screening.words import _discussion

SUFFIXES = (".pdf", ".xlsx")


def write(verdict: Verdict, path: Path, company: str = "", client: str = "", appendix: bool = True) -> list[str]:
    """Write the report in the present language. Returns warnings about the document itself.

    Without the ``appendix`` it leaves out the calculations. It is a draft unless the lot has a current decision.
    """
    report = Report(verdict, company, client, appendix=appendix)
    old = [_(_discussion.OLD)] * _deciding.discussion_is_old(verdict)
    if exporting.suffix_of(path, SUFFIXES) == ".xlsx":
        from screening.report import workbook

        workbook.write(report, path)
        return old
    from screening.report import pdf

    return pdf.write(report, path) + old
