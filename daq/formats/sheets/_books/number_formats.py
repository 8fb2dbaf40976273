"""What a number format makes of a value. Its words, signs and scale count; its rounding and padding do not."""

import operator
import re
from datetime import datetime, time
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

BUILT_IN = {9: "0%", 10: "0%", 12: "# ?/?", 13: "# ??/??"} | dict.fromkeys(
    (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "yyyy-mm-dd"
)
"""Excel's numbered formats that do more than round, with the dates of its Japanese edition."""
_MAX_LENGTH = 255  # as in Excel
_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|g/標準|e[+-][0#]+|/[1-9][0-9]*|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<>|[<>]=?|=) *(-?[0-9]*\.?[0-9]+)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_RED = re.compile(r"\[(?:red|赤|color ?3)\]", re.IGNORECASE)


class _Section(NamedTuple):
    """One of the parts of a format between semicolons."""

    roles: str
    """A character for each token: its own if it stands for a part of the value, and ``'`` if it is only shown."""
    texts: tuple[str, ...]
    condition: tuple[str, float] | None
    red: bool

    @property
    def is_date(self) -> bool:
        return "d" in self.roles and not re.search("[0#?]", self.roles.partition("d")[0] + self.roles.partition(".")[0])

    def around(self, start: int, end: int, value: str) -> str:
        """``value`` in the place of these tokens."""
        return "".join((*self.texts[:start], value, *self.texts[end:])).strip()


def _token(token: str) -> tuple[str, str]:
    """Its role, and the text that it shows where it has no part in the value."""
    low = token.lower()
    if low in ("general", "g/標準"):
        return "#", ""
    if token[0] in '"\\':
        return "'", token.strip('"') if token[0] == '"' else token[1:]
    if token[0] == "[":
        return "d" if re.fullmatch(r"\[[hms]+\]", low) else "'", token[2:-1].partition("-")[0] * token.startswith("[$")
    if token[0] in "_*" or low[:2] in ("e+", "e-"):
        return "'", ""
    if token[0] in "0#?.,%/@":
        return token[0], token * (token[0] in ".%/")
    return "d" if low in "ymdhsge" else "'", token


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[list[_Section], _Section | None]:
    """Those for numbers, each but the last with its condition, and the one for text."""
    split: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_MAX_LENGTH] or "General"):
        split.append([]) if token == ";" else split[-1].append(token)
    found = []
    for tokens in split[:4]:
        pairs, condition = list(map(_token, tokens)), next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        found.append(
            _Section(
                "".join(role for role, _text in pairs),
                tuple(text for _role, text in pairs),
                (condition[1], float(condition[2])) if condition else None,
                any(map(_RED.fullmatch, tokens)),
            )
        )
    for_text = found.pop() if len(found) == 4 or "@" in found[-1].roles else None
    usual = {2: [(">=", 0.0)], 3: [(">", 0.0), ("<", 0.0)]}.get(len(found), [])
    for place, implied in enumerate(usual):
        found[place] = found[place]._replace(condition=found[place].condition or implied)
    return found, for_text


def _choose(sections: list[_Section], value: float) -> _Section | None:
    fitting = (each for each in sections if not each.condition or _COMPARE[each.condition[0]](value, each.condition[1]))
    return next(fitting, None)


def text(value: str, code: str) -> str:
    """Text as the format shows it."""
    if (section := _sections(code)[1]) is None or not value:
        return value
    return "".join(value if role == "@" else each for role, each in zip(section.roles, section.texts, strict=True))


def number(value: float, code: str, epoch: datetime) -> str:
    """A number as the format shows it. A date is in ISO form, and a zero that is shown as a blank or a dash is 0."""
    if not code:  # nearly every cell of a log
        return _in_full(value)
    sections = _sections(code)[0]
    if (section := _choose(sections, value)) is None:
        return _in_full(value) if sections else text(_in_full(value), code)
    if section.is_date:
        return _date(value, epoch)
    shown = _unsigned(abs(value), section)
    if value == 0 and not shown.strip("-－―‐ ") and (other := _choose(sections, 1)) and _unsigned(1, other):
        return "0"
    if value >= 0 or not re.search("[0#?]", section.roles):
        return shown
    if any(_choose(sections, each) is section for each in (1e-300, -value, 1e300)):
        return f"-{shown}"
    # A section for negatives alone has no minus of its own. Accountants put brackets, a triangle or red for one.
    if bracketed := re.fullmatch(r"(.*)\(([0-9][^()]*)\)(.*)", shown):
        shown = "▲".join(bracketed.groups()[:2]) + bracketed[3] if "-" not in bracketed[1] else shown
    shown = re.sub("[▲△] *", "-", shown)
    return re.sub("(?=[0-9])", "-", shown, count=1) if section.red and not re.search("[-−－下]", shown) else shown


def moment(value: object) -> str:
    """A date or a time in ISO form."""
    if isinstance(value, datetime):
        return (value.date() if value.time() == time() else value).isoformat()
    return str(value)


def _date(serial: float, epoch: datetime) -> str:
    from openpyxl.utils.datetime import from_excel

    try:
        return moment(from_excel(serial, epoch))
    except (OverflowError, ValueError):
        return "#VALUE!"


def _in_full(value: float) -> str:
    return str(value).removesuffix(".0")


def _unsigned(value: float, section: _Section) -> str:
    roles = section.roles
    if not (digits := re.search(r"\.?[0#?](?:.*[0#?])?\.?", roles)):
        return section.around(0, 0, "")
    if fraction := re.search(r"([0#?][0#?,]*'+)?[0#?]+/([0#?]*)", roles):
        return section.around(*fraction.span(), _fraction(value, fraction, section))
    start, end = digits.span()
    thousands = len(roles[end:]) - len(roles[end:].lstrip(","))
    scale = 100.0 ** min(roles.count("%"), 9) / 1000.0 ** min(thousands, 9)
    bare = scale == 1 and not section.around(start, end, "")
    whole, point, decimals = (_in_full(value) if bare else f"{value * scale:.12g}").partition(".")
    places = range(start, start + len(digits[0].partition(".")[0]))
    whole, pieces = whole.zfill(roles[start : places.stop].count("0")), []
    for place in reversed(places):  # words may stand among the digits, as in 00"°"00"′"
        if roles[place] in "0#?":
            whole, last = whole[:-1], whole[-1:]
            pieces.append(last)
        else:
            pieces.append(section.texts[place])
    among = "".join(section.texts[places.stop + 1 : end])
    return section.around(start, end, "".join((whole, *reversed(pieces), point, decimals, among)))


def _fraction(value: float, found: re.Match[str], section: _Section) -> str:
    whole, rest = divmod(value, 1) if found[1] else (0, value)
    if stated := section.texts[found.start(2) - 1][1:]:
        above, below = rest * int(stated), int(stated)
    else:
        above, below = Fraction(rest).limit_denominator(10 ** max(len(found[2]), 1) - 1).as_integer_ratio()
    return f"{whole:.0f}" if found[1] and not above else f"{whole:.0f} " * bool(whole) + f"{above:.12g}/{below}"
