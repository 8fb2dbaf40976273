"""Mapping files: a rig maker's own table, described in TOML. docs/sheets.md explains the keys."""

from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from daq.disk import toml_files
from daq.formats.sheets import columns, metadata
from daq.formats.sheets.columns import TABLES, squeeze
from daq.formats.sheets.layout import Layout, Row
from daq.words.i18n import _


class Column(toml_files.Model):
    name: str = Field(min_length=1)
    unit: str = ""
    scale: float = 1.0
    cumulative: Literal["sounding", "segment"] | None = None


class Mapping(toml_files.Model):
    table: Literal["sds", "sws", "boring"] = "sds"
    encoding: str | None = None
    delimiter: str | None = Field(None, min_length=1, max_length=1)
    decimal: Literal[".", ","] | None = None
    sheet: str | None = None
    header: list[str] = Field(default_factory=list)
    """Names for the columns of a file that has no header row."""
    form: list[str] = Field(default_factory=list)
    """All the headings of an office's form, by which it is known. Its title, pages and footers are then read too."""
    columns: dict[str, Column]
    phases: dict[str, Literal["load", "runout", "friction"]] = Field(default_factory=dict)
    metadata: dict[str, str] = Field(default_factory=dict)

    @field_validator("columns", mode="before")
    @classmethod
    def _allow_bare_names(cls, given: Any) -> Any:
        return (
            {key: {"name": value} if isinstance(value, str) else value for key, value in given.items()}
            if isinstance(given, dict)
            else given
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        given, is_sds = self.columns, self.table == "sds"
        allowed = TABLES[self.table].units | (
            {"depth": "m"} if is_sds else columns._IN_A_FORM[self.table] if self.form else {}
        )
        for field, column in given.items():
            if field not in allowed:
                raise ValueError(f"columns.{field}: " + _("give one of {choices}", choices=", ".join(allowed)))
            if columns.factor(field, squeeze(column.unit), allowed[field]) is None:
                raise ValueError(
                    f"columns.{field}.unit: "
                    + _("give one of {choices}", choices=", ".join(columns.UNITS[columns.FIELDS[field][0] or ""]))
                )
            counts_up = field in (("half_turns", "penetration") if is_sds else ("half_turns",))
            from_segment = column.cumulative == "segment" and (
                not is_sds or (field == "penetration" and "segment" not in given)
            )
            if column.cumulative and (not counts_up or from_segment):
                raise ValueError(
                    f"columns.{field}.cumulative: "
                    + _("only half_turns and penetration add up, and penetration by segment needs a segment column")
                )
        derived = (
            {"segment", "phase", *["penetration"] * ("depth" in given)}
            if is_sds
            else {"half_turns"}
            if "nsw" in given
            else set()
        )
        for field in TABLES[self.table].required if is_sds or not self.form else ():
            if field not in given and field not in derived:
                raise ValueError(f"columns.{field}: " + _("this key is required; add it"))
        for field in self.metadata.keys() - set(metadata.FIELDS):
            raise ValueError(f"metadata.{field}: " + _("there is no such key; check its spelling"))
        if self.delimiter in ('"', "\n", "\r"):
            raise ValueError("delimiter: " + _("give one of {choices}", choices=", ; | \\t"))
        return self

    def match(self, row: Row) -> Layout:
        """Read one row as a header. A unit in the mapping beats one in the header's brackets."""
        found = {}
        for field, column in self.columns.items():
            wanted, cells = (
                squeeze(column.name),
                [(i, cell, columns.split_unit(cell)) for i, cell in enumerate(row) if len(cell) < 100],
            )
            hits = [(i, units) for i, cell, (_name, units) in cells if squeeze(cell) == wanted] or [
                (i, units) for i, _cell, (name, units) in cells if name == wanted
            ]
            if hits:
                found[field] = [(i, squeeze(column.unit) or "".join(units[-1:])) for i, units in hits]
        return Layout(self.table, found, [column.name for field, column in self.columns.items() if field not in found])


def load(path: Path | str) -> Mapping:
    """Read and check a mapping file."""
    return toml_files.load(Mapping, Path(path))
