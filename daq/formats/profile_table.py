"""The profile table: the slices of a boring."""

import re

import numpy as np

from daq.formats.sds_log import self_sinking
from daq.formats.sheets.metadata import YES_NO
from daq.formats.sheets.table import Columns, nullable
from daq.words.i18n import N_
from estimators.arrays import Floats
from estimators.readings.boring import Layer

_BLOWS = re.compile(
    r"([0-9]{1,3}) ?/ ?([0-9]{1,3}(?:\.[0-9]+)?) ?(?:cm)?|[>≧≥] ?([0-9]{1,3})|([0-9]{1,3}) ?(?:<|\+|以上|超)"
)


def n_from_blows(blows: float, penetration_cm: float) -> float:
    """Blows per 30 cm. With no penetration N has no upper bound, and the blow count stands as its lower bound."""
    return blows * 30 / penetration_cm if penetration_cm > 0 else blows


def _written_n(text: str) -> float | None:
    """``50/15`` is 50 blows in 15 cm; ``>50`` and ``50以上`` are 50; 自沈 is 0."""
    if not (match := _BLOWS.fullmatch(text)):
        return self_sinking(text)
    return n_from_blows(float(match[1]), float(match[2])) if match[1] else float(match[3] or match[4])


def percentages(table: Columns, field: str) -> Floats:
    """An optional column of 0 to 100 %."""
    values = table.numbers(
        field,
        optional=True,
        special=lambda text: float(text[:-1]) if re.fullmatch(r"[0-9]+\.?[0-9]* ?%", text) else None,
    )
    table.refuse((values < 0) | (values > 100), field, N_("{value} is not a percentage of 0 to 100; correct it"))
    if (values > 0).sum() >= 2 and np.nanmax(values) < 1 and not table.ours:
        table.refuse(values > 0, field, N_("values such as {value} look like fractions; give them in per cent"))
    return values


def soil_names(table: Columns) -> list[str]:
    """The soil column. A ditto mark repeats the name above, and the apostrophe that guards a formula is dropped."""
    names: list[str] = []
    for text in table.texts("soil"):
        ditto = names and text in ("〃", "同上", "″")
        names.append(names[-1] if ditto else text[1:] if table.guarded and re.match("'+[=+@-]", text) else text)
    return names


def read(table: Columns) -> tuple[Layer, ...]:
    """The slices, checked."""
    top, bottom, depth = table.numbers("top"), table.numbers("bottom"), table.numbers("depth", optional=True)
    n = table.numbers("n", optional=True, special=_written_n)
    weight = table.numbers("unit_weight", optional=True)
    plasticity = table.numbers(
        "plasticity_index", optional=True, special=lambda text: 0.0 if text.upper() == "NP" else None
    )
    table.refuse(top < 0, "top", N_("{value} is above the ground; give depths below it as positive numbers"))
    table.refuse(bottom <= top, "bottom", N_("{value} is not below the top of the slice; correct one of them"))
    table.refuse(
        top < np.append(0, bottom[:-1]) - 1e-9,
        "top",
        N_("the depth goes backward here: this slice overlaps the one above; correct it"),
    )
    table.refuse(
        (bottom > 2000) | ((bottom - top > 20) & (bottom > 150) & (top < 20)),
        "bottom",
        N_("{value} is too deep for metres; write the unit in the header, as depth(cm)"),
    )
    table.refuse(
        (depth < top) | (depth > bottom), "depth", N_("{value} lies outside its slice; correct it or leave it blank")
    )
    table.refuse((n < 0) | (n > 3000), "n", N_("{value} is not an N value; correct it or leave it blank"))
    table.refuse(
        (weight < 10) | (weight > 30),
        "unit_weight",
        N_("{value} is not a total unit weight of 10 to 30 kN/m³; check the value and the unit"),
    )
    table.refuse(plasticity < 0, "plasticity_index", N_("{value} must not be negative; correct it"))
    choices: dict[str, bool | None] = {"yes": True, "no": False, "": None, **YES_NO}
    return tuple(
        map(
            Layer,
            top.tolist(),
            bottom.tolist(),
            nullable(n),
            nullable(depth),
            soil_names(table),
            nullable(percentages(table, "fc")),
            nullable(weight),
            nullable(percentages(table, "clay")),
            nullable(plasticity),
            table.words("fill", choices),
            table.words("assess", choices),
        )
    )
