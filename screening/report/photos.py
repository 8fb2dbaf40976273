"""The site's photographs, made small enough for a report."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageOps
from reportlab import platypus

from daq.disk import images
from daq.words.i18n import N_, _
from screening.report.typography import FAINT, WIDTH, paragraph, shortened

_PIXELS, _QUALITY = 900, 75  # about 270 dpi at the size printed
_BOX = (WIDTH / 2 - 10, 180.0)


class Photo(NamedTuple):
    name: str
    jpeg: bytes
    size: tuple[int, int]


def _read(path: Path) -> Photo:
    with Image.open(io.BytesIO(images.read(path))) as opened:
        opened.draft("RGB", (_PIXELS, _PIXELS))
        upright = ImageOps.exif_transpose(opened)
    if upright.mode.startswith("I"):  # 16 bits of grey, which converting would clip to white
        upright = upright.convert("I").point(lambda level: level / 257)
    upright = upright.convert("RGBA")
    upright.thumbnail((_PIXELS, _PIXELS))
    flat = Image.new("RGB", upright.size, "white")  # a new image has none of the camera's metadata
    flat.paste(upright, mask=upright)
    flat.save(buffer := io.BytesIO(), "JPEG", quality=_QUALITY)
    return Photo(path.name, buffer.getvalue(), flat.size)


class LeftOut(NamedTuple):
    path: Path
    why: str

    def warning(self, whole_path: bool) -> str:
        """The client's copy names the file alone, and not the surveyor's folders."""
        return _(self.why, file=self.path if whole_path else self.path.name)


_MISSING = N_("The photograph {file} was not found, and is left out; check its name.")
_UNREADABLE = N_("The photograph {file} cannot be read, and is left out; save it as JPEG or PNG.")


def load(paths: Sequence[str]) -> tuple[list[Photo], list[LeftOut]]:
    """The photographs that can be read, and the others."""
    found, left_out = [], []
    for path in map(Path, paths):
        try:
            if path.is_file():
                found.append(_read(path))
            else:
                left_out.append(LeftOut(path, _MISSING))
        except Exception:  # Pillow's decoders raise many kinds of error on a damaged file
            left_out.append(LeftOut(path, _UNREADABLE))
    return found, left_out


def laid_out(photos: Sequence[Photo]) -> Iterator[platypus.Flowable]:
    """Two to a row, each over its file's name."""
    cells = []
    for number, photo in enumerate(photos, 1):
        scale = min(room / side for room, side in zip(_BOX, photo.size, strict=True))
        picture = platypus.Image(io.BytesIO(photo.jpeg), *(side * scale for side in photo.size), hAlign="LEFT")
        cells.append([picture, paragraph(f"{number}. {shortened(photo.name, 7, _BOX[0] - 20)}", 7, FAINT)])
    for i in range(0, len(cells), 2):
        row = [*cells[i : i + 2], ""][:2]
        yield platypus.Table([row], [WIDTH / 2] * 2, style=[("LEFTPADDING", (0, 0), (-1, -1), 0)])
