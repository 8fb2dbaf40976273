"""Named sets of N and Fc coefficients, as TOML files."""

import re
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from daq.disk import atomic, folders, toml_files
from daq.errors import SdsError
from daq.words.i18n import _
from estimators.readings.sds import PUBLISHED, Coefficients


class _File(toml_files.Model):
    name: str = ""
    n_a: float = Field(PUBLISHED.n_a, gt=0, le=1000)
    n_b: float = Field(PUBLISHED.n_b, gt=0, le=5)
    n_from: Literal["e025sl", "e025"] = PUBLISHED.n_from
    fc_a: float = Field(PUBLISHED.fc_a, gt=0, le=1e6)
    fc_b: float = Field(PUBLISHED.fc_b, ge=-5, lt=0)
    fc_from: Literal["et_ew", "dt_dw"] = PUBLISHED.fc_from
    dt_dw_threshold: float = Field(PUBLISHED.dt_dw_threshold, ge=0, le=1000)
    n_sigma_ln: float | None = Field(None, ge=0, le=3)
    fc_sigma_ln: float | None = Field(None, ge=0, le=3)
    fitted: bool = False
    synthetic: bool = False
    fit: dict[str, Any] = Field(default_factory=dict)
    """How the set was made; for people only."""


def path_of(name: str) -> Path:
    """The file of a named set in the user's folder."""
    if not re.fullmatch(r"[\w-][\w.-]{0,60}", name) or name == PUBLISHED.name:
        raise SdsError(_("{name!r} cannot name a coefficient set; use letters, digits and hyphens.", name=name))
    return folders.config_folder() / "coefficients" / f"{name}.toml"


def parse(text: str, source: Path) -> Coefficients:
    """Check the text of a set."""
    found = toml_files.validate(_File, toml_files.parse_toml(text, source), source)
    if not found.model_fields_set - {"name", "fit"}:
        raise SdsError(f"{source}: n_a, n_b, fc_a, fc_b: " + _("this key is required; add it"))
    for side in ("n", "fc"):  # the published numbers mean nothing with another predictor
        given = found.model_fields_set
        if (
            getattr(found, f"{side}_from") != getattr(PUBLISHED, f"{side}_from")
            and not {f"{side}_a", f"{side}_b"} <= given
        ):
            raise SdsError(f"{source}: {side}_a, {side}_b: " + _("this key is required; add it"))
    values: dict[str, Any] = found.model_dump(exclude={"fit"}) | {"name": found.name or source.stem}
    return Coefficients(**values)


def load(name: str) -> Coefficients:
    """``published``, a TOML file, or a set in the user's folder."""
    if name == PUBLISHED.name:
        return PUBLISHED
    path = Path(name) if name.lower().endswith(".toml") else path_of(name)
    if not path.is_file():
        known = [PUBLISHED.name, *sorted(other.stem for other in path_of("any").parent.glob("*.toml"))]
        raise SdsError(
            _(
                "There is no coefficient set {name}; give a TOML file or one of {choices}.",
                name=name,
                choices=", ".join(known),
            )
        )
    return parse(toml_files.read_text(path), path)


def save(text: str, path: Path) -> None:
    """Write a set, once it is known to load. The user's folder of sets is made if need be."""
    parse(text, path)
    if path.parent == path_of("any").parent:
        path.parent.mkdir(parents=True, exist_ok=True)
    atomic.write_bytes(path, text.encode())
