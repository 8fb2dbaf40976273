"""Reading a photograph, and refusing what a report could not show."""

import io
import warnings
from pathlib import Path

from daq.disk import opening
from daq.errors import InputError
from daq.words.i18n import _

SUFFIXES = (".jpg", ".jpeg", ".png")
_MAX_SIDE, _MAX_HELD_PIXELS, _MAX_SCANS = 30_000, 25_000_000, 100


def read(path: Path) -> bytes:
    """The bytes of a whole JPEG or PNG file."""
    from PIL import Image

    too_large = InputError(
        path,
        _("the photograph is too large; save it with fewer pixels, in under {mb} MB", mb=opening.MAX_FILE_BYTES >> 20),
    )
    try:
        size = path.stat().st_size
    except (OSError, ValueError) as error:
        raise opening.unreadable(path, error) from None
    if size > opening.MAX_FILE_BYTES:
        raise too_large
    data = opening.read_bytes(path)
    try:
        with (
            warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning),
            Image.open(io.BytesIO(data), formats=("JPEG", "PNG")) as image,
        ):
            # These are held whole in memory while they are decoded, and a JPEG is gone over once for each scan.
            held = image.format == "PNG" or image.info.get("progressive")
            scans = data.count(b"\xff\xda") if image.info.get("progressive") else 1
            pixels = image.width * image.height
            if max(image.size) > _MAX_SIDE or (held and pixels > _MAX_HELD_PIXELS) or scans > _MAX_SCANS:
                raise too_large
            image.draft(None, (64, 64))  # a JPEG is then decoded small, which is quick and still reaches its end
            image.load()
    except (Image.DecompressionBombError, Image.DecompressionBombWarning, MemoryError):
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(path, _("this is not a whole JPEG or PNG image; save the photograph as one")) from None
    return data
