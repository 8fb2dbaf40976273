"""Reading Modbus registers: when to ask again, which reply to believe, and what an exception means."""

import time
from collections import deque

from daq.errors import SdsError
from daq.rig.description import RigProfile
from daq.rig.link.exchange import USB_DELAY_S, Client, Outcome, Request
from daq.rig.link.transport import LinkError, Transport, tcp_address
from daq.words.i18n import _

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE = 1, 2, 3
_DEVICE_FAILURE, _ACKNOWLEDGE, _BUSY, _NO_PATH, _NO_TARGET = 4, 5, 6, 0x0A, 0x0B
_LASTING = (ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE)  # the same request would be refused again
_WARY_TIMEOUTS = 3
_SLOWEST_S = 2.0


class NoReply(LinkError):
    """Nothing at all came back."""

    @classmethod
    def on(cls, port: str) -> "NoReply":
        return cls(_("No reply on {port}. Check the controller's power and cable, then run sds probe.", port=port))


class Refused(LinkError):
    """The answer was a Modbus exception."""

    def __init__(self, text: str, code: int = 0) -> None:
        super().__init__(text)
        self.code = code

    @property
    def lasting(self) -> bool:
        """Whether the fault is in the request, and not in the moment."""
        return self.code in _LASTING

    @property
    def by_gateway(self) -> bool:
        """Whether a gateway answered, because the controller did not."""
        return self.code in (_NO_PATH, _NO_TARGET)


class ModbusLink:
    """Reads registers with functions 03 and 04. It has no way to write one.

    A request is sent up to ``tries`` times. On a serial line a ``hasty`` link asks again as soon as the reply is
    later than those before it, without sitting out the profile's time-out.

    An RTU reply does not name its request, so one that was given up on could pass for the next of the same size.
    But a slave answers in order: once a request of another size has been answered, no older reply can follow.
    """

    def __init__(self, transport: Transport, profile: RigProfile, tries: int = 3, hasty: bool = True) -> None:
        self._transport, self._settings, self._tries = transport, profile.modbus, tries
        self._client = Client(transport, profile)
        self.tcp = self._client.tcp
        self._hasty = hasty and not self.tcp
        self.asked = self.missed = 0
        """The requests sent, and those of them with no usable reply."""
        self.delays_s: deque[float] = deque(maxlen=32)
        """What the latest replies took, beyond their time on the wire."""
        self._owed: list[Request] = []  # sent over RTU and perhaps still to be answered, oldest first
        self._served: dict[tuple[str, int], Request] = {}
        self._last: Request | None = None
        self._timeout_s, self._backoff, self._wary_until = self._settings.timeout_s, 1, 0.0

    @property
    def echoed(self) -> bool:
        """Whether the adapter has repeated a request."""
        return self._client.echoed

    def read(self, address: int, count: int, table: str = "input") -> list[int]:
        """The registers. Raises :class:`LinkError`."""
        request = Request(table, address, count)
        self._shake_off_late_replies(request)
        return self._ask(request)

    def damaged(self) -> LinkError:
        """The error for a reply that is not the one asked for, which may then be still to come."""
        if self._last and not self.tcp:
            self._owed.append(self._last)
        return self._damaged()

    def _shake_off_late_replies(self, request: Request) -> None:
        """Make a read of another size, if a reply like the one that ``request`` will get is still owed."""
        while places := [i for i, owed in enumerate(self._owed) if owed.shape == request.shape]:
            doubtful = {owed.shape for owed in self._owed[: places[-1] + 1]}
            others = [
                *sorted(self._served.values(), key=lambda served: served.registers),
                *(request._replace(registers=count) for count in range(1, len(doubtful) + 2)),
            ]
            try:
                self._ask(next(other for other in others if other.shape not in doubtful))
            except Refused as error:
                if not error.lasting:
                    raise

    def _ask(self, request: Request) -> list[int]:
        for _try in range(self._tries):
            outcome = self._exchange(request)
            if outcome.registers is not None:
                return outcome.registers
            if outcome.exception in _LASTING:
                break
            if self._transport.drop_if_silent(self._timeout_s):
                self._owed.clear()
                break
        if outcome.exception is not None:
            raise Refused(self._refusal(request, outcome.exception), outcome.exception)
        raise self._damaged() if outcome.heard else NoReply.on(self._transport.port)

    def _exchange(self, request: Request) -> Outcome:
        wire_s, wait_s, linger_s = self._client.wire_s(request), self._timeout_s, 0.0
        if self._hasty and self.delays_s:
            usual_s = max(self.delays_s)
            wait_s = min(wait_s, (1.5 * usual_s + USB_DELAY_S) * self._backoff)
            if time.monotonic() < self._wary_until:  # were a late reply to come first, the true one would expose it
                linger_s = wire_s + usual_s + USB_DELAY_S / 4
        unmistakable = all(owed.shape != request.shape for owed in self._owed)
        outcome = self._client.exchange(request, wire_s + wait_s, linger_s)
        self.asked, self._last = self.asked + 1, request
        if not self.tcp:
            self._account(request, outcome)
        if outcome.registers is None and outcome.exception is None:
            self.missed += 1
            self._backoff = min(2 * self._backoff, 1024)
            self._wary_until = time.monotonic() + _WARY_TIMEOUTS * self._timeout_s
        else:
            self._transport.note_life()
        if outcome.exception is None and outcome.heard:
            timed = outcome.registers is not None and unmistakable  # else it may answer an earlier request
            self._learn_pace(max(outcome.took_s - wire_s, 0) if timed else None)
        return outcome

    def _learn_pace(self, delay_s: float | None) -> None:
        """A profile that sets no time-out gets one long enough for a controller that is slow from the start."""
        if not self.delays_s and "timeout_s" not in self._settings.model_fields_set:
            needed_s = 2 * (self._timeout_s if delay_s is None else delay_s)
            self._timeout_s = max(self._settings.timeout_s, min(needed_s, _SLOWEST_S))
        if delay_s is not None:
            self.delays_s.append(delay_s)
            self._backoff = 1

    def _account(self, request: Request, outcome: Outcome) -> None:
        """Strike off the oldest request that the reply could answer, and all before it."""
        earlier = bool(self._owed)
        self._owed.append(request)
        if outcome.registers is not None:
            del self._owed[: [owed.shape for owed in self._owed].index(request.shape) + 1]
            self._served[request.shape] = request
        elif outcome.exception in _LASTING:
            self._owed = [request] * earlier
        elif outcome.exception is not None:
            del self._owed[0]

    def _damaged(self) -> LinkError:
        return LinkError(
            _(
                "A reply on {port} was damaged or out of turn. Check the cable and the baud rate.",
                port=self._transport.port,
            )
        )

    def _refusal(self, request: Request, code: int) -> str:
        if code == _NO_PATH:
            return _(
                "The gateway has no path to device {device} (exception 0A). Check device_id, and the gateway's "
                "routing and serial settings.",
                device=self._settings.device_id,
            )
        if code == _NO_TARGET:
            return _(
                "The gateway answers, but device {device} behind it does not (exception 0B). Check the controller's "
                "power, its cable to the gateway, the gateway's baud rate and device_id.",
                device=self._settings.device_id,
            )
        if code in (_ACKNOWLEDGE, _BUSY):
            return _(
                "The controller is busy (exception {code}). If that lasts, lower poll_hz or stop other programs that "
                "read it.",
                code=code,
            )
        if code == _DEVICE_FAILURE:
            return _(
                "The controller failed to read {table} register {address} (exception 4). Check its own display and "
                "its program.",
                table=request.table,
                address=request.address,
            )
        return _(
            "The controller refused to read {table} register {address} (exception "
            "{code}). Check the rig profile with sds probe.",
            table=request.table,
            address=request.address,
            code=code,
        )


def check_device_id(port: str, profile: RigProfile) -> None:
    """Raise if the profile's device id can get no reply on this kind of port."""
    if profile.kind != "text" and profile.modbus.device_id == 0 and not tcp_address(port):
        raise SdsError(
            _(
                "modbus.device_id: 0 is a broadcast on a serial line such as {port}, and gets no reply; give the "
                "controller's own id.",
                port=port,
            )
        )
