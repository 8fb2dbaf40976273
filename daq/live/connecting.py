"""Choosing the driver that a rig profile calls for."""

from contextlib import suppress

from daq.errors import StoreError
from daq.rig.description import RigProfile
from daq.rig.driver import Driver
from daq.rig.link._tapped import Tapped
from daq.rig.link.channels import Lines, Registers, Source
from daq.rig.link.modbus import ModbusLink
from daq.rig.link.transport import Transport
from daq.rig.reference import ReferenceDriver
from daq.rig.sampled import SampledDriver
from daq.rig.sws.recorded import RecordedSws
from daq.sounding import Sounding
from daq.store import Store


def make(transport: Transport, profile: RigProfile, sounding: Sounding, store: Store) -> Driver:
    """A driver that goes on from where ``sounding`` stands."""

    def stored(controller_id: int) -> list[Sounding]:
        with suppress(StoreError):  # unreadable for now: a second copy is better than none
            return store.soundings(controller_id=controller_id)
        return []

    if profile.kind == "reference":
        driver = ReferenceDriver(ModbusLink(transport, profile), profile, sounding, stored)
        return RecordedSws(driver, sounding) if sounding.kind == "sws" else driver
    if profile.kind == "text":
        source: Source = Lines(transport, profile)
    elif profile.modbus.listen:
        source = Tapped(transport, profile)
    else:
        source = Registers(ModbusLink(transport, profile), profile)
    return SampledDriver(source, profile, sounding, store.samples(sounding), stored)
