"""Before an import: the reading of each sheet that is in doubt, for the user to accept."""

from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from daq.formats import _inspection, reader
from daq.formats._inspection import Inspection
from daq.transfer import _archives, importing
from daq.words.i18n import _
from screening.document import Caution, Heading
from tui.screens import dialogs
from tui.text import _reading, documents

_SHOWN = 20
_NO_DOUBT = ("mapping_used",)


class Question(NamedTuple):
    lines: Sequence[str]
    then: Callable[[], Sequence[str]]

    def dialog(self) -> dialogs.Dialog[bool]:
        return dialogs._Asking(
            _("Check how this is read"), self.lines, _("Enter: import   Esc: cancel   Up, Down: scroll")
        )


def _in_doubt(found: Inspection) -> bool:
    codes = (each["code"] for sounding in found.soundings for each in _reading.warnings(sounding))
    return bool(found.tables) and any(code not in _NO_DOUBT for code in codes)


def doubts(path: Path, hints: reader.Hints, width: int) -> list[str]:
    """Nothing if no sheet is in doubt. A file that is refused is reported by the import itself."""
    with _archives.Unpacked(reader.SUFFIXES) as opened:
        opened.add(importing.discover([path]))
        files = (each for each in opened.files if each.suffix.lower() not in (".xml", *reader.DATABASE_SUFFIXES))
        found = list(islice(filter(_in_doubt, (_inspection.inspect(each, hints) for each in files)), _SHOWN + 1))
    blocks = [block for each in found[:_SHOWN] for block in _reading.blocks(each)]
    blocks = [Heading(opened.shown(each.text)) if isinstance(each, Heading) else each for each in blocks]
    if len(found) > _SHOWN:
        blocks.insert(0, Caution(_("More than {count} files are in doubt; these are the first.", count=_SHOWN)))
    return list(documents.lines(blocks, width))
