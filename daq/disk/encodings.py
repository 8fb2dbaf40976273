"""From bytes to text, in the encodings that Japanese offices use."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from daq.errors import InputError
from daq.words.i18n import _

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TRADE_WORDS = re.compile(
    "区間|工程|荷重|トルク|回転|貫入|深度|土質|N値|細粒|水位|シルト|粘|砂|礫|盛土|ローム|自沈|調査|摩擦"
)
_UNLIKELY = re.compile("[\uff61-\uff9f\ue000-\uf8ff\x80-\x9f]")  # what EUC-JP turns into when read as cp932


class Decoded(NamedTuple):
    text: str
    guess: str = ""
    """The encoding taken, if the bytes were valid in two and no word of the trade settled it."""


def decode(data: bytes, source: object, encoding: str | None = None) -> Decoded:
    """Decode UTF-8, UTF-16, cp932 or EUC-JP. A byte-order mark beats ``encoding``, which beats detection."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if encoding is None and data[:400].count(0) > len(data[:400]) // 8:
        encoding = "utf-16-be" if data[0:400:2].count(0) > data[1:400:2].count(0) else "utf-16-le"
    readings, line = {}, 1
    for name in [encoding] if encoding else ["utf-8", "cp932", "euc_jp"]:
        try:
            readings[name] = data.decode(name).lstrip("\ufeff")
        except UnicodeError as error:
            line = max(line, data[: getattr(error, "start", 0)].count(b"\n") + 1)
        except LookupError:
            raise InputError(source, _("{name!r} is not an encoding; try utf-8, cp932 or euc-jp", name=name)) from None
        if "utf-8" in readings:
            break
    if not readings:
        raise InputError(
            source,
            _("this is not text in a known encoding; save it as UTF-8 (a table can be read with --encoding)"),
            line,
        )
    if len(readings) == 1:
        return Decoded(*readings.values())
    words = {name: len(_TRADE_WORDS.findall(unicodedata.normalize("NFKC", text))) for name, text in readings.items()}
    best = max(readings, key=lambda name: (words[name], -len(_UNLIKELY.findall(readings[name]))))
    return Decoded(readings[best], best if len(set(words.values())) == 1 else "")
