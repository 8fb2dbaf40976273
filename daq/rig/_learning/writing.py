"""The text of a learned profile."""

import json
from collections.abc import Iterator

import numpy as np

from daq.rig._learning import loads
from daq.rig._learning.capture import Capture
from daq.rig._learning.views import WORD, Fit
from daq.rig.description import Channel, ChannelName
from daq.status import State
from estimators.arrays import Floats

MARK = "# Learned by sds learn."
_UNITS = {
    "depth": ("mm", 1000),
    "load": ("N", 1),
    "torque": ("Nm", 1),
    "turns": ("half_turns", 1),
    "clock": ("ms", 1000),
}
_ROOM = {"load": 1500.0, "torque": 150.0}
"""What a channel must be able to hold in harder ground."""


def _layout(name: ChannelName, fit: Fit, capture: Capture, others: list[Fit]) -> tuple[int, str, bool]:
    """The address, type and word order. A counter's low word is enough, since its laps are counted. A load or a
    torque that would outgrow one word takes the empty one beside it.
    """
    view, address = fit.view, fit.view.place.address
    if view.type not in ("i16", "u16") or name in ("state", "load_step"):
        return address, view.type, view.low_first
    if name not in _ROOM:
        return (
            address,
            "i16"
            if name == "depth"
            or fit.scale < 0
            or (fit.wrap is None and name != "clock" and view.raw.min() < 0 and view.raw[0] < 100)
            else "u16",
            False,
        )
    if _ROOM[name] / abs(fit.scale) + abs(fit.zero) < WORD / 2:
        return address, view.type, False
    empty = {
        side
        for side in (-1, 1)
        if (beside := view.place.beside(side)) not in capture.changing
        and capture.latest.get(beside) == (WORD - 1) * (fit.scale < 0)
    }
    if not empty or (view.type == "i16" and view.raw.min() < 0 < fit.scale):
        return address, view.type if view.level.min() < 0 else "u16", False
    orders = [each.view.low_first for each in others if each.view.type.endswith("32")]
    low_first = empty == {1} if len(empty) == 1 else orders[0] if orders else address % 2 == 0
    return address - (not low_first), "i32", low_first


def as_read(fit: Fit, channel: Channel) -> Floats:
    """What polling ``channel`` would have given."""
    return np.mod(fit.view.raw, WORD) if channel.type == "u16" and fit.view.type else fit.view.raw


def _inline(keys: dict[str, object]) -> str:
    return "{ " + ", ".join(f"{key} = {json.dumps(value)}" for key, value in keys.items()) + " }"


def _channel(name: ChannelName, fit: Fit, capture: Capture, others: list[Fit]) -> dict[str, object]:
    place = fit.view.place
    keys: dict[str, object] = {"column": place.address}
    if place.table != "column":
        address, kind, low_first = _layout(name, fit, capture, others)
        keys = {"table": place.table, "address": address, "type": kind}
        keys |= {"word_order": "low_first" if low_first else "high_first"} if kind.endswith("32") else {}
    if name in _UNITS:
        keys |= {"scale": float(f"{fit.scale * _UNITS[name][1]:.6g}"), "unit": _UNITS[name][0]}
    return keys | ({"wrap": fit.wrap} if fit.wrap else {})


def _table(name: str, keys: dict[str, object]) -> Iterator[str]:
    lines = (
        f"{key} = {_inline(value) if isinstance(value, dict) else json.dumps(value)}" for key, value in keys.items()
    )
    yield from ("", f"[{name}]", *lines) if keys else ()


def profile(capture: Capture, fits: dict[ChannelName, Fit], codes: dict[int, State], test: str) -> str:
    link, depth = capture.link, fits["depth"]
    lines = [f"{MARK} docs/controllers.md explains the keys.", f'kind = "{"text" if link.text else "live"}"']
    lines += [f"rod_length_m = {depth.rod_m}"] * bool(depth.rod_m)
    lines += [f"step_loads_n = {list(loads.STEPS_N[test])}"] * ("load" not in fits)
    lines += _table("serial", link.serial.model_dump(include={"baudrate", "parity"}) if link.serial else {})
    if link.text:
        lines += _table("text", link.text.model_dump(exclude={"timeout_s"}))
    else:
        lines += _table(
            "modbus", {"device_id": depth.view.place.device} | ({"listen": True} if link.modbus.listen else {})
        )
    lines += _table("channels", {name: _channel(name, fit, capture, [*fits.values()]) for name, fit in fits.items()})
    lines += _table(
        "states",
        {each.name.lower(): [code for code in codes if codes[code] == each] for each in sorted(set(codes.values()))},
    )
    lines += _table(
        "sensors", {name: {"zero": round(fit.zero * fit.scale, 3)} for name, fit in fits.items() if fit.zero}
    )
    return "\n".join(lines) + "\n"
