"""The rows of a form that were printed and never filled in."""

import re

from daq.formats.office import _ticks
from daq.formats.office.parts import Part, Row, cell_at
from daq.words.quantities import DECIMAL, plain
from estimators.readings.remarks import HARD, Meaning, meaning


def filled(part: Part) -> tuple[list[Row], float]:
    """The rest, and the last depth above an SWS's first reading. What the others say goes to the part's notes."""
    return _without_preprinted(part) if part.head.kind == "sws" else (_down_to_last_test(part), 0.0)


def _without_preprinted(part: Part) -> tuple[list[Row], float]:
    """Drop the depths at the end or the start that have no reading beside them."""
    head, body = part.head, list(part.body)
    counts = [places[0] for name in ("load", "half_turns", "nsw") if (places := head.places(name))]

    def said(row: list[str]) -> str:
        each = (_ticks.remarks(head.names[at], [cell_at(row, at)])[0] for at in head.places("remark"))
        return " ".join(filter(None, map(_ticks.chosen, each)))

    def is_unread(row: list[str]) -> bool:
        return all(re.fullmatch(r"[-0.]*|#[A-Z/0]+[!?]?", plain(cell_at(row, place))) for place in counts)

    def is_spare(row: list[str]) -> bool:
        """貫入不能 beside a depth with no load says that the rod never got there."""
        return is_unread(row) and not meaning(re.sub("貫入不[能可]", "", said(row))) & (HARD | Meaning.DUG)

    while body and is_spare(body[-1][1]):
        line, row = body.pop()
        if said(row):
            part.notes.append((line, ["備考", said(row)]))
    skipped = 0.0
    depths, first = head.places("bottom") or head.places("depth"), 0
    if len(body) > 1 and depths and cell_at(body[-1][1], depths[0]) == cell_at(body[-2][1], depths[0]):
        line, row = body[-1]  # a last try that made no advance
        if meaning(" ".join(row)) & HARD or "0" in (cell_at(row, place) for place in head.places("penetration")):
            part.notes.append((line, ["終了状況", " ".join(filter(None, body.pop()[1]))]))
    while depths and first < len(body) and is_unread(row := body[first][1]) and not said(row):
        depth = plain(cell_at(row, depths[0]))
        blank = not any(cell_at(row, place) for place in counts)
        if not (DECIMAL.fullmatch(depth) and (blank or float(depth) == 0)):
            break
        skipped, first = abs(float(depth)), first + 1
    return body[first:], skipped


def _down_to_last_test(part: Part) -> list[Row]:
    """Drop the preprinted test depths under the end of a boring."""
    head, body = part.head, list(part.body)
    printed = set() if head.places("bottom", "thickness") else set(head.places("depth", "derived"))
    while body and all(place in printed for place, cell in enumerate(body[-1][1]) if cell):
        body.pop()
    return body
