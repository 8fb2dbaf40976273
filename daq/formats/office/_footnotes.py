"""A note about a column, such as ※半回転数は累計 or 単位:cm, counts as more words of its heading."""

import re
from collections.abc import Iterable, Iterator

from daq.formats.office import _qualifiers, headings
from daq.formats.office._qualifiers import Sense
from daq.formats.office.header import DEPTHS, Header
from daq.formats.office.headings import Heading
from daq.formats.sheets import columns

_LEAD = re.compile(r"^(?:[※*・(\[]|注記?|備考|notes?)*[0-9]?[)\].:]* ?")
_ABOUT = re.compile(r"(.{1,24}?)(?:の欄|欄|の列|の数?値|の単位)?(?:は|には|:|=| (?:is|are) | in )(.+)")
_UNITS = re.compile(r"\(?(?:単位|units?)[:は ]?(.+)")
_CHANGING = set(Sense) - {Sense.NONE, Sense.MEASURED}
_LONGEST = 2000


def applied(head: Header, notes: Iterable[tuple[int, list[str]]]) -> Header:
    found = list(head.headings)
    for subject, words in _statements(notes):
        for place, heading in enumerate(found):
            if heading.field == subject or (subject in DEPTHS and heading.field in DEPTHS[:3]):
                found[place] = _with(heading, words)
            elif not subject and not heading.unit and heading.field in (*DEPTHS[:3], "load"):
                found[place] = _with(heading, " ".join(_units(words, heading.field)))
    return head._replace(headings=found)


def _statements(notes: Iterable[tuple[int, list[str]]]) -> Iterator[tuple[str, str]]:
    """Each field that a note speaks of, with what it says; "" for the units of the whole table."""
    cells = [cell for _line, row in notes for cell in _joined(row)][:_LONGEST]
    for sentence in (part for cell in cells for part in re.split(r"[。;\n※]|\. ", cell)):
        sentence = _LEAD.sub("", _qualifiers.folded(sentence))
        if match := _UNITS.fullmatch(sentence):
            sentence = match[1]
            if not any(re.search(core, sentence) for core in headings._CORES.values()):
                yield "", sentence
        for clause in re.split(r"[、,](?=[^、,]{1,24}?[は:=])" if not match else "[、,/]", sentence):
            about = _ABOUT.fullmatch(_LEAD.sub("", clause)) or (match and re.fullmatch(r"([^ -~]+) ?(.+)", clause))
            for name in re.split("および|及び|と|・", about[1]) if about else ():
                if about and (field := headings.one(name).field):
                    yield field, about[2]


def _joined(row: list[str]) -> list[str]:
    """単位 may have its value in the next cell."""
    cells = [cell for cell in row if cell]
    return [f"単位:{cell}" if before == "単位" else cell for before, cell in zip(["", *cells], cells, strict=False)]


def _units(words: str, field: str) -> list[str]:
    """One after a number is that number's, as in 25cmごと."""
    named = re.findall(
        r"(?<![0-9a-z/.])(?<![0-9] )[a-z]+(?![a-z])", words.replace("センチ", "cm").replace("ミリ", "mm")
    )
    sizes = columns.UNITS.get(columns.FIELDS.get(field, ("", ""))[0] or "", {})
    return [unit for unit in named if unit in sizes and unit != "na"][:1]


def _with(heading: Heading, words: str) -> Heading:
    """A note is prose, so only its units and known senses count, and words that are sure to change a number."""
    if "=" in words or re.search(r"[0-9] ?(?:wsw|nsw)", words):  # a formula
        return heading
    if re.search("ではな[いく]|でな[いく]", words):
        words = re.split("ではな[いく]|でな[いく]", words)[-1]
    senses, rest = _qualifiers.read(words)
    known = [word for sense, word in senses.items() if sense in _CHANGING and headings._in_sense(heading, sense)]
    if heading.field in ("n", "blows") and re.search("50|貫入不能|未満|場合", words):  # it is about short drives alone
        known = []
    if heading.field in DEPTHS and Sense.BOTTOM in senses:
        known = [word for word in known if word not in (senses[Sense.BOTTOM], senses.get(Sense.TOP))]
    scaled = re.search(r"[×÷] ?[0-9]+|[0-9]+ ?倍|1/[0-9]+|[0-9]+ ?cm(?:当た?り|あたり)", rest)
    units = [] if heading.unit else _units(words, heading.field)
    return headings._qualified(heading, [*known, *units, *([scaled[0]] if scaled and not known else [])])
