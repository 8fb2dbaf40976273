"""How much a workbook may hold. A small file can stand for a huge one, so each thing is counted before it is made."""

from collections import Counter
from pathlib import Path

from daq.disk import opening
from daq.errors import InputError
from daq.words.i18n import N_, _

SHEETS, ROWS, CELLS, CHARACTERS = N_("sheets"), N_("rows"), N_("cells"), N_("characters")
MERGES, BOXES, STYLES = N_("merged ranges"), N_("tick boxes"), N_("styles")
ITEMS, ELEMENTS = N_("styles, strings and other items"), N_("XML elements")
_MOST = {
    SHEETS: 1000,
    ROWS: opening.MAX_ROWS,
    CELLS: 1_000_000,
    ELEMENTS: 2_500_000,
    CHARACTERS: opening.MAX_FILE_BYTES,
    MERGES: 100_000,
    BOXES: 10_000,
    STYLES: 10_000,
    ITEMS: 300_000,
}


class Budget:
    """What one workbook has used so far."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._used: Counter[str] = Counter()

    def spend(self, what: str, count: int = 1) -> None:
        """Add to the workbook's total."""
        self._used[what] += count
        self.check(what, self._used[what])

    def check(self, what: str, count: int) -> None:
        """Hold one count to its limit."""
        if count > _MOST[what]:
            text = _(
                "the workbook is past the limit of {count:,} {things}; copy the table to a new one, or save it as CSV",
                count=_MOST[what],
                things=_(what),
            )
            raise InputError(self.path, text)


def protected(path: Path) -> InputError:
    """The error for a workbook that is encrypted."""
    return InputError(path, _("this file is protected by a password; open it, remove the password and save it again"))
