"""Asking where the stored soundings came from."""

import sqlite3

from daq.sounding import Source

_FIRST = "(SELECT old FROM events WHERE sounding_id = s.id AND kind = 'amended' AND subject = '{}' ORDER BY k LIMIT 1)"


def read_from(connection: sqlite3.Connection, source: Source, is_alone: bool) -> list[str]:
    """The uids of those read from the same sheet of the same bytes, which are the same point.

    That is told by its name. If the name is now read otherwise, it is told by its rows, or by being the only one.
    """
    query = """
        SELECT DISTINCT s.uid FROM sources f JOIN soundings s ON s.id = f.sounding_id
        WHERE f.sha256 = :sha256 AND f.sheet = :sheet AND (f.point = :point OR f.file = :file AND (
            f.digest = :digest OR :is_alone AND NOT EXISTS (
                SELECT 1 FROM sources g
                WHERE (g.sha256, g.sheet, g.file) = (f.sha256, f.sheet, f.file) AND g.point != f.point)))"""
    return [uid for (uid,) in connection.execute(query, source._asdict() | {"is_alone": is_alone})]


def unsourced(connection: sqlite3.Connection) -> list[tuple[str, str, str, str, str]]:
    """Of those from neither a rig nor a known file: the uid, the kind, the first name, the first lot and the lot."""
    query = f"""
        SELECT s.uid, s.kind, ifnull({_FIRST.format("name")}, s.name),
            coalesce({_FIRST.format("lot")}, l.name, ''), ifnull(l.name, '')
        FROM soundings s LEFT JOIN lots l ON l.id = s.lot_id
        WHERE s.controller_id IS NULL AND NOT EXISTS (SELECT 1 FROM sources WHERE sounding_id = s.id)"""
    return connection.execute(query).fetchall()
