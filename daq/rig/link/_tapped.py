"""Samples from a line that another master polls. Nothing here can send."""

import time
from collections import deque
from statistics import median

from daq.rig.description import ChannelName, RigProfile
from daq.rig.link._frames import Conversation, Heard
from daq.rig.link.channels import Raw, _numbers, decode
from daq.rig.link.modbus import NoReply
from daq.rig.link.transport import LinkError, Transport
from daq.words.i18n import N_, _

SELDOM = N_("The panel asks too seldom for {text}; ten times a second is needed. Have it ask more often.")
_WAIT_S, _HELD_S = 1.0, 5.0
_SELDOM_S, _JUDGED_AFTER = 1 / 9, 8
_MAY_LAG = ("state", "segment", "sounding_id", "fault")


class Tapped:
    """Gives a sample each time that every measured channel has been read anew."""

    def __init__(self, transport: Transport, profile: RigProfile) -> None:
        self._transport, self._profile, self._channels = transport, profile, profile.channels
        lagging = (*_MAY_LAG, *["load_step"] * ("load" in self._channels))
        self._measured = {name for name in self._channels if name not in lagging}
        self.talk = Conversation()
        self.words: dict[ChannelName, list[int]] = {}
        self.alerts: list[tuple[str, str]] = []
        self._times: dict[ChannelName, deque[float]] = {
            name: deque(maxlen=2 * _JUDGED_AFTER) for name in self._channels
        }
        self._fresh: set[ChannelName] = set()
        self._devices: set[int] = set()
        self._sampled_at, self._told = 0.0, False

    def read(self) -> list[Raw]:
        began, heard = time.monotonic(), False
        while time.monotonic() < began + _WAIT_S:
            if data := self._transport.read():
                heard = True
                self._transport.note_life()
            if found := [raw for each in self.talk.hear(data) if (raw := self._take(each, time.monotonic()))]:
                return found
        self._transport.drop_if_silent(_WAIT_S)
        raise self._why_none(heard)

    def _take(self, heard: Heard, now: float) -> Raw | None:
        self._devices.add(heard.device)
        got = set()
        for name, channel in self._channels.items() if heard.device == self._profile.modbus.device_id else ():
            start = (channel.address or 0) - heard.address
            if channel.table == heard.table and 0 <= start <= len(heard.words) - channel.words:
                self.words[name] = list(heard.words[start : start + channel.words])
                self._times[name].append(now)
                got.add(name)
        self._fresh |= got
        if not self._fresh >= self._measured or not got & self._measured or self._unasked(now):
            return None
        # A set that straddles the panel's pause between rounds is no one moment. The next begins with this reply.
        first = min(self._times[name][-1] for name in self._measured)
        self._fresh = got if now - first > 2 * (first - self._sampled_at) + 0.02 else set()
        self._sampled_at = now
        if not self._told and (slow := self.seldom()):
            self.alerts.append(("asked_seldom", ", ".join(slow)))
            self._told = True
        return _numbers({name: decode(self._channels[name], self.words[name]) for name in self._channels})

    def _unasked(self, now: float) -> list[ChannelName]:
        return [name for name, times in self._times.items() if not times or now - times[-1] > _HELD_S]

    def seldom(self) -> list[ChannelName]:
        """The measured channels that come too seldom to sound with."""
        return [
            name
            for name, times in self._times.items()
            if name in self._measured
            and len(times) >= _JUDGED_AFTER
            and median(b - a for a, b in zip(times, list(times)[3:], strict=False)) > 3 * _SELDOM_S
        ]

    def _why_none(self, heard: bool) -> LinkError:
        port, device = self._transport.port, self._profile.modbus.device_id
        if not heard:
            return NoReply(
                _("Nothing is heard on {port}. Check that the rig's panel is on, and the tap's wires.", port=port)
            )
        if not self._devices:
            return LinkError(
                _("No reply on {port} can be made out. Check the baud rate and parity with sds probe.", port=port)
            )
        if device not in self._devices:
            others = ", ".join(map(str, sorted(self._devices)))
            return LinkError(
                _("The panel reads device {others}, not {device}. Check device_id.", others=others, device=device)
            )
        if unasked := self._unasked(time.monotonic()):
            return LinkError(
                _(
                    "The panel does not ask for {channels}, or is refused. Show the page of the panel that has them, "
                    "or take an optional one out of the profile.",
                    channels=", ".join(unasked),
                )
            )
        return LinkError(_(SELDOM, text=", ".join(sorted(self._measured - self._fresh or self._measured))))
