"""The ``house.toml`` in a lot's folder: finding it, and storing it as the lot's house and site."""

import json
import os
import re
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from daq.disk import toml_files
from daq.errors import InputError, SdsError, StoreError
from daq.formats.delivery import folders
from daq.store import Store, sites
from daq.transfer import site_entry
from daq.words import quantities
from daq.words.i18n import _

NAME = "house.toml"
_ENTERED = "# Entered in the app.\n"


def absolute(path: Path) -> Path:
    """A link stays in the folder that holds it."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def folder_of(path: Path) -> Path:
    """The folder of the lot that a sounding's file is of: its delivery's, or else its own."""
    return folders.home(path) or absolute(path).parent


def in_folder(folder: Path) -> Path | None:
    """A broken link counts, so that reading it fails in the open."""
    return folder / NAME if os.path.lexists(folder / NAME) else None


def photographs(path: Path) -> list[Path]:
    """Those that a house file names; none if it is wrong, which is said when it is used."""
    with suppress(InputError):
        return _site(toml_files.read_text(path), path)[1]
    return []


def _site(text: str, path: Path) -> tuple[dict[str, Any], list[Path]]:
    """The fields and the photographs under ``[site]``. The rest of the file is checked when a house is made of it."""
    table = toml_files.parse_toml(text, path).get("site", {})
    if not isinstance(table, dict):
        raise InputError(path, "site: " + _("must be a table of keys"))
    values = {}
    for field in (field for field in sites.FIELDS if field in table):
        try:
            if isinstance(table[field], list | dict):
                raise ValueError(_("must be a number") if field in quantities.LIMITS else _("must be text in quotes"))
            values[field] = site_entry.parse(field, str(table[field]))
        except ValueError as error:
            raise InputError(path, f"site.{field}: {error}") from None
    if not isinstance(photos := table.get("photos", []), list):
        raise InputError(path, "site.photos: " + _("must be a list in [brackets]"))
    if not all(isinstance(name, str) for name in photos):
        raise InputError(path, "site.photos: " + _("must be text in quotes"))
    return values, [path.parent / name for name in photos]


def keep(store: Store, lot: str, path: Path) -> bool:
    """Store the file with its site, all or nothing, unless the lot has this text already. Returns whether it did."""
    text, held = toml_files.read_text(path), store.site(lot)
    imported = [each.value or "" for each in store.site_history(lot) if each.subject == "house"]
    if [text] == [each for each in imported if not each.startswith(_ENTERED)][-1:]:
        return False
    values, photos = _site(text, path)
    before: dict[str, Any] = {}
    with suppress(InputError):
        before = _site(held.house or "", path)[0]
    withdrawn = {field: None for field, value in before.items() if value == getattr(held, field)}
    with store.transaction():
        try:
            site_entry.change(store, lot, withdrawn | values, photos)
        except StoreError:
            raise
        except SdsError as error:
            raise InputError(path, f"site.photos: {error}") from None
        store.add_site_entries(lot, sites.following(store.site_history(lot), {"house": text}))
    return True


def as_stored(lot: str, path: Path, photos: bool) -> sites.Particulars:
    """The site that importing the file would give, for a file that will not last."""
    with Store(path.with_name(uuid.uuid4().hex), create=False) as in_memory:
        keep(in_memory, lot, path)
        return site_entry.written_out(in_memory, in_memory.site(lot)) if photos else in_memory.site(lot)


def with_keys(text: str, values: Mapping[str, object]) -> str:
    """A house file with these keys at its top, in place of any that it had. Its tables stay as they are."""
    top, *tables = re.split(r"(?m)^(?=[ \t]*\[)", text.removeprefix(_ENTERED), maxsplit=1)
    kept = re.sub(rf"(?m)^[ \t]*[\"']?(?:{'|'.join(values)})[\"']?[ \t]*=.*\n?", "", top)
    return "".join([_ENTERED, *(f"{key} = {json.dumps(value)}\n" for key, value in values.items()), kept, *tables])
