import io
import struct
import zlib

import pytest
from PIL import Image

from daq.disk import images
from daq.errors import InputError


def picture(kind, **options):
    Image.new("RGB", (16, 16)).save(buffer := io.BytesIO(), kind, **options)
    return buffer.getvalue()


def png(width, height):
    """Only its header is that large."""
    data = picture("PNG")
    header = b"IHDR" + struct.pack(">2I", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


def jpeg(width, height, progressive):
    data = picture("JPEG", progressive=progressive)
    at = data.index(b"\xff\xc2" if progressive else b"\xff\xc0") + 5
    return data[:at] + struct.pack(">2H", height, width) + data[at + 4 :]


def test_a_huge_picture_is_refused_by_its_header(tmp_path):
    scans = jpeg(16, 16, True)
    scans = scans[:-2] + scans[scans.rindex(b"\xff\xda") : -2] * 100 + scans[-2:]
    for data in (
        png(9000, 9000),
        png(10**5, 10**5),
        png(1, 10**6),
        jpeg(9000, 9000, True),
        jpeg(20000, 9000, False),
        scans,
    ):
        (tmp_path / "p").write_bytes(data)
        with pytest.raises(InputError, match="too large; save it with fewer pixels"):
            images.read(tmp_path / "p")


def test_a_phones_50_megapixels_are_taken(tmp_path):
    for data in (jpeg(8160, 6120, False), jpeg(16, 16, True), png(16, 16)):
        (tmp_path / "p").write_bytes(data)
        assert images.read(tmp_path / "p") == data
