"""Integrating a stored sounding's samples again, after a better integrator or a corrected gain or zero."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from daq.errors import SdsError
from daq.rig import description as profiles
from daq.rig.description import RigProfile, Sensor
from daq.rig.integrator import _integrate
from daq.rig.sws import sampled as sws
from daq.sounding import Sounding
from daq.status import Sample
from daq.words.i18n import _
from daq.words.quantities import DECIMAL
from estimators.readings.records import Records

SENSORS = {"torque": "torque_nm", "load": "load_n", "depth": "depth_m"}
"""Each sensor's field in a sample."""
EVENT = "reintegrated"
_CORRECTION = re.compile(rf"(\w+): gain ({DECIMAL.pattern}), zero ({DECIMAL.pattern})")


def acquired_with(sounding: Sounding, samples: Sequence[Sample]) -> RigProfile:
    """The profile whose gains and zeros the samples have had. Raises :class:`SdsError` if they cannot be integrated."""
    if not samples:
        raise SdsError(
            _(
                "{name} has no stored samples. Only a sounding from live registers or text lines can be integrated "
                "again.",
                name=sounding.label,
            )
        )
    if sounding.status == "open":
        raise SdsError(
            _(
                "{name} is unfinished. Run sds and press g, to resume it or to close it as it stands.",
                name=sounding.label,
            )
        )
    return profiles.parse(sounding.rig_profile).profile


def sensors_in_use(sounding: Sounding, profile: RigProfile) -> dict[str, Sensor]:
    """The gains and zeros behind the present records: those of the last integration."""
    last = next((event for event in reversed(sounding.events) if event.kind == EVENT), None)
    found = _CORRECTION.findall(last.text if last else "")
    corrected = {name: Sensor(gain=float(gain), zero=float(zero)) for name, gain, zero in found}
    return {name: corrected.get(name, profile.sensor(name)) for name in SENSORS}


def again(
    sounding: Sounding, samples: Sequence[Sample], profile: RigProfile, sensors: Mapping[str, Sensor]
) -> Sounding:
    """The sounding with new records, the old ones kept and the change recorded; itself if nothing changes.

    ``sensors`` take the place of the gains and zeros in ``profile``, with which the samples were stored.
    """
    changed = {name: sensor for name, sensor in sensors.items() if sensor != profile.sensor(name)}
    for name, sensor in changed.items():
        if name not in profile.channels:
            raise SdsError(_("This rig has no {channel} channel to correct.", channel=name))
        field, was = SENSORS[name], profile.sensor(name)
        fixed: list[dict[str, Any]] = [
            {field: sensor.apply(getattr(each, field) / was.gain + was.zero)} for each in samples
        ]
        samples = [each._replace(**value) for each, value in zip(samples, fixed, strict=True)]
    if sounding.kind == "sws":
        increments, gaps = sws._integrate(samples, profile, sounding)
        rows: dict[str, Any] = {"increments": tuple(increments)}
    else:
        records, gaps = _integrate(samples, profile, sounding)
        rows = {"records": Records.of(records)}
    if not any(map(len, rows.values())):
        raise SdsError(_("These gains and zeros give no records at all, so nothing was changed; check them."))
    renewed = replace(sounding, **rows, gaps=tuple(gaps), superseded=sounding.integrations)
    if renewed.digest() == sounding.digest():
        return sounding
    words = (f"{name}: gain {sensor.gain:.12g}, zero {sensor.zero:.12g}" for name, sensor in changed.items())
    return renewed.with_event(EVENT, text="; ".join(words))
