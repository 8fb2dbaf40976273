"""Formats that we do not read, told by their content so that the error can name them."""

import io
import re
import zipfile
from pathlib import Path

from daq.errors import InputError
from daq.words.i18n import _

_SIGNS = {
    "PDF": rb"%PDF-",
    "AGS4": rb'"GROUP"\s*,\s*"[A-Z0-9]{3,4}"',
    "AGS3": rb'"\*\*[A-Z]{4}"',
    "GEF": rb"#GEFID\s*=",
    "DXF": rb"(?:999\s[^\n]*\n[^\n]*\n\s*)?0\s+SECTION\s|AutoCAD Binary DXF",
    "DWG": rb"AC10[0-9]{2}\0",
    "SXF (P21, SFC)": rb"ISO-10303-21",
    "Jw_cad": rb"JwwData",
    "DocuWorks": rb"`\x0e\x82\x01",
    "RTF": rb"\{\\rtf",
    "XML Spreadsheet 2003": rb'<\?xml[^>]*>\s*<\?mso-application progid="Excel',
    "Flat OpenDocument": rb"<\?xml[^>]*>\s*<office:document\s",
    "HTML": rb"(?i:<!doctype html|<html)",
    "JPEG": rb"\xff\xd8\xff",
    "PNG": rb"\x89PNG",
    "TIFF": rb"II\*\0|MM\0\*",
    "gzip": rb"\x1f\x8b\x08",
    "7z": rb"7z\xbc\xaf",
    "RAR": rb"Rar!\x1a",
    "LZH": rb"(?s:..)-lh[0-7]-",
    "ZIP": rb"PK\x05\x06",
}
_ANY = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:" + b"|".join(b"(%s)" % sign for sign in _SIGNS.values()) + b")")
_PARTS = {"xl/workbook.bin": "xlsb", "word/document.xml": "Word", "ppt/presentation.xml": "PowerPoint"}
_STREAMS = {
    "worddocument": "Word",
    "powerpoint document": "PowerPoint",
    "__properties_version1.0": "Outlook",
    "documenttext": "Ichitaro",
}
_COMPOUND, _ODS = b"\xd0\xcf\x11\xe0", b"application/vnd.oasis.opendocument.spreadsheet"
_MAX_LISTED = 20_000
"""No workbook has so many parts, and to list them is slow."""
_ARCHIVES = ("ZIP", "gzip", "7z", "RAR", "LZH")


def refuse(data: bytes, path: Path) -> None:
    """Raise :class:`InputError` if the file is in a format that we know of and do not read."""
    if data.startswith(b"SQLite format 3"):
        raise InputError(path, _("this is a database; give it with --db, or name it .db and import it"))
    match = _ANY.match(data[:400])
    name = list(_SIGNS)[match.lastindex - 1] if match and match.lastindex else _packed(data) or _compound(data, path)
    if name in _ARCHIVES:
        text = _("this is a {name} archive; unpack it and give the folder", name=name)
        raise InputError(path, text)
    if name:
        text = _("the {name} format is not read; give the log as CSV, xlsx or boring exchange XML", name=name)
        raise InputError(path, text)


def _packed(data: bytes) -> str:
    """What a ZIP file is, unless it is a workbook."""
    if not data.startswith(b"PK\x03\x04"):
        return ""
    if data.count(b"PK\x01\x02") > _MAX_LISTED:
        return "ZIP"
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names, kind = set(archive.namelist()), b""
            if "mimetype" in names and archive.getinfo("mimetype").compress_type <= zipfile.ZIP_DEFLATED:
                with archive.open("mimetype") as file:
                    kind = file.read(len(_ODS))
    except Exception:  # the workbook's reader reports the damage
        return ""
    if known := names & _PARTS.keys():
        return _PARTS[known.pop()]
    if {"mimetype", "content.xml"} <= names:
        return "" if kind.startswith(_ODS) else "OpenDocument (Writer, Impress, Draw)"
    return "" if any(name.startswith("xl/") for name in names) else "ZIP"


def _compound(data: bytes, path: Path) -> str:
    """What an old Office file is, unless it is a workbook. A new one with a password is wrapped in the same way."""
    if not data.startswith(_COMPOUND):
        return ""
    from daq.formats.sheets._books import compound, limits

    if "encryptedpackage" in (names := compound.names(data)):
        raise limits.protected(path)
    if not names or names & {"workbook", "book"}:  # the workbook's reader reports any damage
        return ""
    return next((name for stream, name in _STREAMS.items() if stream in names), "OLE")


def _is_workbook(data: bytes) -> bool:
    """Of a file that :func:`refuse` let through."""
    return data.startswith((b"PK\x03\x04", _COMPOUND))
