"""Rig profiles: a controller described as data. docs/controllers.md explains every key."""

import math
from importlib import resources
from pathlib import Path
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from daq.disk import folders, toml_files
from daq.errors import SdsError
from daq.formats.sheets.columns import UNITS, squeeze
from daq.status import State
from daq.words.i18n import _
from estimators.readings.sws import nominal_kn

ChannelName = Literal[
    "torque", "load", "load_step", "depth", "turns", "state", "segment", "sounding_id", "clock", "fault"
]
StateName = Literal["idle", "load", "runout", "friction", "paused", "finished", "fault"]
# The dimension of each channel that has one, and the unit that we keep it in.
CHANNEL_UNITS = {
    "torque": ("torque", "nm"),
    "load": ("force", "n"),
    "depth": ("length", "m"),
    "turns": ("turns", "halfturns"),
    "clock": ("time", "s"),
}
FORMATS = {"u16": "H", "i16": "h", "u32": "I", "i32": "i", "f32": "f"}


class Serial(toml_files.Model):
    baudrate: int = Field(115200, ge=300, le=4_000_000)
    bytesize: Literal[7, 8] = 8
    parity: Literal["N", "E", "O"] = "N"
    stopbits: Literal[1, 2] = 1
    echo: bool | None = None
    """Whether the adapter repeats what is sent. Left out, an echo is recognised and dropped."""

    @property
    def character_s(self) -> float:
        """One character's time on the line. Modbus counts 11 bits, even where fewer are sent."""
        return max(1 + self.bytesize + (self.parity != "N") + self.stopbits, 11) / self.baudrate

    @property
    def frame_gap_s(self) -> float:
        """The silence that must come before an RTU frame."""
        return 3.5 * self.character_s if self.baudrate <= 19200 else 0.00175


class Modbus(toml_files.Model):
    device_id: int = Field(1, ge=0, le=255)
    """0 is for TCP only: on a serial line it is the broadcast address."""
    timeout_s: float = Field(0.3, ge=0.005, le=10)
    poll_hz: float = Field(50, ge=1, le=1000)
    listen: bool = False
    """Send nothing, and take the values from the replies to another master."""


class Text(toml_files.Model):
    delimiter: str = Field(",", min_length=1)
    prefix: str = ""
    checksum: Literal["none", "xor", "sum"] = "none"
    timeout_s: float = Field(0.7, ge=0.005, le=60)


class Sensor(toml_files.Model):
    """True value = (reading − zero) · gain, with ``zero`` in N·m, N or m."""

    gain: float = 1.0
    zero: float = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.gain == 0:
            raise ValueError("gain: " + _("must not be 0"))
        return self

    def apply(self, reading: float) -> float:
        return reading if (self.gain, self.zero) == (1, 0) else round((reading - self.zero) * self.gain, 6)


class _Plausible(toml_files.Model):
    """A channel's range, and the most that it changes in a second, in N·m, N, m or half-turns."""

    least: float = -math.inf
    most: float = math.inf
    rate: float = Field(math.inf, gt=0)

    def holds(self, value: float) -> bool:
        return self.least <= value <= self.most


_PLAUSIBLE = {
    "depth": _Plausible(least=-30, most=30, rate=5),
    "load": _Plausible(least=-10_000, most=2000, rate=100_000),
    "torque": _Plausible(least=-300, most=300, rate=5000),
    "turns": _Plausible(rate=60),
}


class Channel(toml_files.Model):
    """Where one value is, and what one count of it is worth."""

    table: Literal["input", "holding"] = "input"
    address: int | None = Field(None, ge=0, le=65535)
    type: Literal["u16", "i16", "u32", "i32", "f32"] = "u16"
    word_order: Literal["high_first", "low_first"] = "high_first"
    column: int | None = Field(None, ge=1, le=256)
    scale: float = 1.0
    unit: str = ""
    wrap: float | None = Field(None, gt=0)
    """The raw value at which a counter returns to 0, if that is not the range of its type."""

    @property
    def words(self) -> int:
        return 1 if self.type.endswith("16") else 2


class RigProfile(toml_files.Model):
    """How to read one kind of controller."""

    name: str = ""
    kind: Literal["reference", "live", "text"]
    serial: Serial = Serial()
    modbus: Modbus = Modbus()
    text: Text = Text()
    sensors: dict[Literal["torque", "load", "depth"], Sensor] = Field(default_factory=dict)
    plausible: dict[Literal["torque", "load", "depth", "turns"], _Plausible] = Field(default_factory=dict)
    channels: dict[ChannelName, Channel] = Field(default_factory=dict)
    states: dict[StateName, list[int]] = Field(default_factory=dict)
    step_loads_n: list[Annotated[float, Field(gt=0, le=5000)]] = Field(default_factory=list)
    rod_length_m: float | None = Field(None, ge=0.25, le=3)
    """Set where the depth sensor follows the head, and so goes back at each rod change."""
    max_gap_s: float = Field(1.25, ge=0.05, le=2)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.kind == "reference":
            if self.channels:
                raise ValueError("channels: " + _('the reference map is fixed; use kind = "live" for other registers'))
            return self
        for name in ("depth", "turns", "load_step" if "load_step" in self.channels else "load"):
            if name not in self.channels:
                raise ValueError(f"channels.{name}: " + _("this key is required; add it"))
        if "load" not in self.channels and not self.step_loads_n:
            raise ValueError("step_loads_n: " + _("this key is required; add it"))
        for name in self.plausible:
            if (limits := self._plausible(name)).least >= limits.most:
                raise ValueError(f"plausible.{name}.most: " + _("must be above {gt}", gt=limits.least))
        codes = [code for codes in self.states.values() for code in codes]
        if len(codes) != len(set(codes)):
            raise ValueError("states: " + _("a code stands for two states; keep it in one"))
        taken: dict[tuple[str, int], str] = {}
        for name, channel in self.channels.items():
            self._check_channel(name, channel, taken)
        return self

    def _check_channel(self, name: str, channel: Channel, taken: dict[tuple[str, int], str]) -> None:
        key, place = ("column", channel.column) if self.kind == "text" else ("address", channel.address)
        if place is None:
            raise ValueError(f"channels.{name}.{key}: " + _("this key is required; add it"))
        for spot in range(place, place + (1 if self.kind == "text" else channel.words)):
            if spot > 65535:
                raise ValueError(f"channels.{name}.{key}: " + _("must be at most {le}", le=65534))
            if (other := taken.setdefault((channel.table, spot), name)) != name:
                raise ValueError(
                    f"channels.{name}.{key}: "
                    + _("it overlaps {other}; a 32-bit value takes two registers", other=other)
                )
        if channel.scale == 0:
            raise ValueError(f"channels.{name}.scale: " + _("must not be 0"))
        if name in CHANNEL_UNITS and squeeze(channel.unit) not in (units := UNITS[CHANNEL_UNITS[name][0]]):
            raise ValueError(
                f"channels.{name}.unit: "
                + _("give one of {choices}", choices=", ".join(u for u in units if u.isascii() and u != "glm"))
            )

    @property
    def has_torque(self) -> bool:
        """Without it the rig can do an SWS, but no SDS."""
        return self.kind == "reference" or "torque" in self.channels

    def check_test(self, kind: str) -> None:
        """Raise :class:`SdsError` unless this rig can give that kind of sounding."""
        if kind == "sds" and not self.has_torque:
            raise SdsError(
                _(
                    "The rig profile has no torque channel, which an SDS needs; add channels.torque, or choose SWS "
                    "(--test sws)."
                )
            )
        steps = self.step_loads_n if "load" not in self.channels else []
        if kind == "sws" and any(abs(load / 1000 / nominal_kn(load) - 1) > 0.05 for load in steps):
            raise SdsError(
                _(
                    "The profile's step_loads_n are not those of an SWS; use a profile with [50, 150, 250, 500, 750, "
                    "1000]."
                )
            )

    def sensor(self, name: str) -> Sensor:
        """The gain and zero of a channel."""
        return self.sensors.get(name) or _IDEAL  # type: ignore[call-overload]

    def _plausible(self, name: str) -> _Plausible:
        """The defaults of a channel, with the keys that the profile gives."""
        usual, own = _PLAUSIBLE[name], self.plausible.get(name)  # type: ignore[call-overload]
        if name == "load" and self.step_loads_n:
            usual = usual.model_copy(update={"most": max(usual.most, *self.step_loads_n)})
        return usual.model_copy(update=own.model_dump(exclude_unset=True)) if own else usual

    def per_count(self, name: ChannelName) -> float:
        """What one raw count of a channel is worth in our unit, before the sensor's gain and zero."""
        channel = self.channels[name]
        if name not in CHANNEL_UNITS:
            return channel.scale
        dimension, ours = CHANNEL_UNITS[name]
        return channel.scale * UNITS[dimension][squeeze(channel.unit)] / UNITS[dimension][ours]

    def state_codes(self) -> dict[int, State]:
        """The controller's state codes; without a ``states`` table, those of the reference map."""
        if not self.states:
            return {int(state): state for state in State}
        return {code: State[name.upper()] for name, codes in self.states.items() for code in codes}


_IDEAL = Sensor()


class Rig(NamedTuple):
    """A profile and the text that it came from, which is stored with each sounding."""

    profile: RigProfile
    text: str


def names() -> list[str]:
    """The built-in profiles, then those in the user's ``profiles`` folder."""
    builtin = sorted(entry.name.removesuffix(".toml") for entry in (resources.files("daq.rig") / "builtin").iterdir())
    own = sorted(path.stem for path in (folders.config_folder() / "profiles").glob("*.toml"))
    return list(dict.fromkeys(["reference", *builtin, *own]))


def parse(text: str, source: object = "profile") -> Rig:
    """Check a profile's text."""
    profile = toml_files.validate(RigProfile, toml_files.parse_toml(text, source), source)
    return Rig(_listening(profile) if profile.modbus.listen and profile.kind != "text" else profile, text)


def _listening(profile: RigProfile) -> RigProfile:
    """A panel does not fetch the reference map's records, so that map is followed by its present values."""
    live = {"kind": "live", "channels": load("live").profile.channels} if profile.kind == "reference" else {}
    return profile.model_copy(update=live | {"modbus": profile.modbus.model_copy(update={"listen": True})})


def load(name: str | Path = "reference") -> Rig:
    """Load a TOML file, a profile in the user's folder, or a built-in one."""
    for path in (Path(name), folders.config_folder() / "profiles" / f"{name}.toml"):
        if path.is_file():
            return parse(toml_files.read_text(path), path)
    if name in names():
        return parse((resources.files("daq.rig") / "builtin" / f"{name}.toml").read_text("utf-8"), name)
    raise SdsError(
        _(
            "There is no rig profile {name}; give a TOML file or one of {choices}.",
            name=name,
            choices=", ".join(names()),
        )
    )
