"""Reading a made-up form from its text."""

import io

import openpyxl

from daq.formats.reader import read_all


def points(folder, content, name="in.csv", hints=None):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_all(folder / name, hints)


def point(folder, content, name="in.csv", hints=None):
    (only,) = points(folder, content, name, hints)
    return only


def codes(sounding):
    return [event.subject for event in sounding.events if event.kind == "remark"]


def rows(sounding):
    """Depth, Wsw and half-turns of an SWS; the middle of each drive and its N for a boring."""
    tests = [(layer.depth_m, round(layer.n, 1)) for layer in sounding.layers if layer.n is not None]
    return [row[:3] for row in sounding.increments] or tests


def table(heading, *columns):
    return f"{heading}\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def book(**sheets):
    made = openpyxl.Workbook()
    for name, text in sheets.items():
        page = made.create_sheet(name)
        for line in text.splitlines():
            page.append([cell or None for cell in line.split(",")])
    made.save(buffer := io.BytesIO())
    return buffer.getvalue()
