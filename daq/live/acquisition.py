"""The acquisition loop: poll the rig, store what is new, then compute and publish it."""

import queue
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from daq import _entries
from daq.assessment.analysis import evaluate
from daq.assessment.options import Options
from daq.disk import locks
from daq.errors import RigError, SdsError
from daq.live import alerts, connecting
from daq.live.alerts import Alert, Limits, Watch
from daq.live.feed import Feed, Link, Snapshot
from daq.live.journal import Journal
from daq.rig import description
from daq.rig.description import Rig
from daq.rig.driver import Driver, Progress, Reading
from daq.rig.integrator import _course
from daq.rig.link import modbus, transport
from daq.rig.link.transport import LinkError
from daq.rig.sampled import SampledDriver
from daq.sounding import ASSUMED_WATER_TABLE_M, Entry, Event, Sounding
from daq.store import Store
from daq.store._guarded import GuardedStore
from daq.words.i18n import _

_CLOSING_S = 3.0
_UNWATCHED_S = 0.05  # with no screen to keep fresh, a controller that keeps its own records is polled less often
_LOOK_EVERY_S = 0.2  # at the database file between writes, and for the screen at the present values
_GOOD_ENDS = ("target_depth", "refusal", "obstacle")


class Acquisition(Feed):
    """Acquires one sounding on a thread of its own. Every public method may be called from any thread, and
    only :meth:`start` and :meth:`wait` block.

    ``plan`` names the sounding and gives its header and its kind, ``sds`` or ``sws``. If the database has one of that
    lot and name, it is resumed, with its stored rig profile unless ``rig`` is given. ``connect_s`` and ``give_up_s``
    are how long to bear with silence before the first reply and after it; None is for ever.
    """

    def __init__(
        self,
        database: Path | str,
        port: str,
        plan: Sounding,
        options: Options | None = None,
        *,
        rig: Rig | None = None,
        limits: Limits | None = None,
        connect_s: float | None = None,
        give_up_s: float | None = None,
    ) -> None:
        options = options or Options()
        self.database, self.port, self.limits = Path(database), port, limits or Limits()
        self.error: BaseException | None = None
        """Once ended: why it ended badly, if it did."""
        self._rig, self._patience = rig, (connect_s, give_up_s)
        if options.water_table_m is not None:  # it belongs to the sounding, and is stored with it
            plan, options = (
                replace(plan, water_table_m=options.water_table_m, water_table_assumed=False),
                replace(options, water_table_m=None),
            )
        elif plan.water_table_m is None:
            depth, _assumed = options.assuming_water(ASSUMED_WATER_TABLE_M).water_table(plan)
            plan = replace(plan, water_table_m=depth, water_table_assumed=True)
        self._journal = Journal(replace(plan, status="open", uid="", port=port))
        self._commands: queue.SimpleQueue[Callable[[Sounding], Sounding]] = queue.SimpleQueue()
        self._ending = threading.Lock()  # no change is queued after the loop's last look at the queue
        self._stop, self._ended, self._claims = threading.Event(), threading.Event(), ExitStack()
        self._driver: Driver | None = None
        self._attached, self._unwatched, self._end_reason = False, False, ""
        self._computed_from: tuple[object, ...] = ()
        self._moves_told, self._storing = 0, threading.RLock()
        super().__init__(Snapshot(evaluate(self._journal.sounding, options), Link.CONNECTING), options)

    def start(self) -> "Acquisition":
        """Claim the port and the sounding, open the port and begin. Raises :class:`SdsError` if it cannot."""
        with ExitStack() as claims:
            claims.enter_context(transport.claim(self.port))
            with Store(self.database, create=False) as store:
                claims.enter_context(store.claim(self._journal.sounding))
                self._take_up(
                    next(iter(store.soundings(lot=self._journal.sounding.lot, name=self._journal.sounding.name)), None)
                )
            if locks.is_claimed(f"synthetic {transport.port_key(self.port)}") and not self._journal.begun:
                self._journal.sounding = replace(self._journal.sounding, synthetic=True)
            modbus.check_device_id(self.port, self._profile)
            connect = transport._tap if self._profile.modbus.listen else transport.connect
            self._transport = connect(self.port, self._profile.serial)
            claims.callback(self._transport.close)
            self._transport.open_patiently()
            self._store = GuardedStore(self.database, self._journal.saved)
            self._watch = Watch(self.limits, self._journal.sounding.start_depth_m, self._journal.sounding.kind)
            self._compute()
            self._claims = claims.pop_all()
        threading.Thread(target=self._run, name="acquisition").start()
        return self

    def stop(self) -> None:
        """Fetch and store what the rig has, then end. The sounding stays open, and can be resumed."""
        self._stop.set()

    def end(self, reason: str) -> None:
        """Like :meth:`stop`, but close the sounding for one of :data:`daq.words.phrases.END_REASONS`."""
        self._end_reason = reason
        self.stop()

    def wait(self, timeout_s: float | None = None) -> bool:
        """Wait for the loop to end, and return whether it has."""
        return self._ended.wait(timeout_s)

    def note(self, subject: str, text: str = "") -> None:
        """Add a note at the present depth."""
        depth = round(self._watch.depth_m, 3)
        self._change(lambda sounding: sounding.with_event("note", subject, text, depth_m=depth))

    def _say_of_rise(self, word: str) -> None:
        """Settle a rise as a ``lift`` or a ``rod`` change: the one under way, one just made, or else the next."""
        if not isinstance(driver := self._driver, SampledDriver) or not self._journal.begun:
            raise SdsError(_("This key is for a sounding under way, on a rig whose depth this laptop follows."))

        def say(sounding: Sounding) -> Sounding:
            index, depth_m, too_late = driver._course.settle(word)
            depth_m = round(sounding.start_depth_m + depth_m, 3)
            if too_late or self._ended.is_set():
                self._publish(alerts=(*self.snapshot.alerts, Alert("said_late", depth_m)))
            return sounding.with_event(_course.EVENT, word, str(index), depth_m=depth_m)

        self._change(say)

    def _undo(self) -> list[Event]:
        """Take back the last entry, and return its events. One made a moment ago may still be on its way."""
        answer: queue.SimpleQueue[list[Event]] = queue.SimpleQueue()

        def undo(sounding: Sounding) -> Sounding:
            events = _entries.last(sounding)
            events = [] if any(each.subject in ("name", "lot") for each in events) else events
            answer.put(events)
            if events and events[0].kind == _course.EVENT and isinstance(self._driver, SampledDriver):
                del self._driver._course.rises.words[-1:]
            return _entries.undone(sounding) if events else sounding

        self._change(undo)
        try:
            return answer.get(timeout=_CLOSING_S)
        except queue.Empty:
            raise SdsError(_("The rig is not answering; the entry will be undone in a moment.")) from None

    def enter(self, entry: Entry) -> None:
        """Add a soil seen, a remark or a laboratory result, and record it."""
        self._change(lambda sounding: sounding.with_entry(entry))

    def amend(self, **changes: Any) -> None:
        """Correct header fields other than the name and the lot, and record the change."""
        if changes.keys() & {"name", "lot"}:
            raise SdsError(_("A sounding cannot be renamed while it is being acquired; end it first."))
        self._change(lambda sounding: sounding.amended(**changes))

    def set_water_table(self, depth_m: float) -> None:
        self.amend(water_table_m=depth_m)

    def set_options(self, options: Options) -> None:
        self.options = options
        if self._ended.is_set():
            self._compute()

    def _change(self, change: Callable[[Sounding], Sounding]) -> None:
        with self._ending:
            if not self._ended.is_set():
                return self._commands.put(change)
        self._change_stored(change)

    def _change_stored(self, change: Callable[[Sounding], Sounding]) -> None:
        """For after the loop: the water level and the soil are usually seen once the rod is out."""
        journal = self._journal
        with self._storing, self._store.opened(wait_s=1) as store, store.claim(journal.sounding):
            journal._guard(store, last=True)
            if journal.begun and not journal.unsaved:  # another sds may have added rows, which would hide ours
                journal.sounding = journal.saved = store.reload(journal.sounding)
            journal.sounding = change(journal.sounding)
            journal.flush(store, last=True)
            self._guard(store, last=True)
        self._compute()

    def _check_stored(self) -> None:
        """For after the loop, as often as one likes: save the sounding again if its file has since been lost."""
        if self._ended.is_set() and self._journal.begun and self._store.disturbed:
            with suppress(SdsError):  # busy, or resumed by another sds
                self._change_stored(lambda sounding: sounding)

    def _whereabouts(self) -> str:
        """Where the sounding is and how to bring it back, if it is not in :attr:`database`."""
        if not self._moves_told or not self._journal.saved:
            return ""
        return _(
            "{database} was deleted, moved or replaced, so {name} is saved in another file. "
            'Bring it back with: sds import "{file}"',
            database=self.database,
            name=self._journal.sounding.label,
            file=self._store.path,
        )

    def _take_up(self, stored: Sounding | None) -> None:
        plan = self._journal.sounding
        if stored and (stored.controller_id is None or stored.superseded):
            raise self._name_taken()
        rig = self._rig or (
            description.parse(stored.rig_profile) if stored and stored.rig_profile else description.load()
        )
        if stored and stored.kind != plan.kind:
            raise SdsError(
                _(
                    "{name} was begun as an {test}; resume it with --test {kind}, or choose another name.",
                    name=stored.label,
                    test=stored.kind.upper(),
                    kind=stored.kind,
                )
            )
        rig.profile.check_test(plan.kind)
        self._profile = rig.profile
        if stored is None:
            self._journal.sounding = replace(plan, rig_profile=rig.text)
            return
        if stored.rig_profile and (was := description.parse(stored.rig_profile).profile.kind) != rig.profile.kind:
            raise SdsError(
                _("{name} was begun with a {kind} profile; resume it without --profile.", name=stored.label, kind=was)
            )
        if stored.status == "complete" and rig.profile.kind != "reference":
            raise self._name_taken()
        self._journal = Journal(stored)
        self._resume_with = {"rig_profile": rig.text, "port": self.port}
        if not plan.water_table_assumed:
            self._resume_with["water_table_m"] = plan.water_table_m  # type: ignore[assignment]

    def _name_taken(self) -> SdsError:
        return SdsError(
            _("There is already a sounding named {name}; choose another name.", name=self._journal.sounding.label)
        )

    def _run(self) -> None:
        try:
            with self._claims, self._store.opened(wait_s=0.1) as store:
                try:
                    self._loop(connecting.make(self._transport, self._profile, self._journal.sounding, store), store)
                finally:
                    self._close(store)
        except BaseException as error:  # handed to whoever waits, since a thread cannot raise to them
            self.error = error
        with self._ending:
            try:
                while not self._commands.empty():
                    self._change_stored(self._commands.get())
            except BaseException as error:
                self.error = self.error or error
            self._ended.set()
        self._publish(link=Link.ENDED, detail=str(self.error or ""))

    def _loop(self, driver: Driver, store: GuardedStore) -> None:
        self._driver, quiet_since, closing_by, look_at = driver, time.monotonic(), None, 0.0
        unhurried = self._profile.kind == "reference" and "poll_hz" not in self._profile.modbus.model_fields_set
        while True:
            began = time.monotonic()
            if closing_by is None and self._stop.is_set():
                closing_by = began + _CLOSING_S
            if self._unwatched:
                self._guard(store)
            reading = None
            try:
                reading = driver.poll()
            except LinkError as error:
                self._link_failed(error, time.monotonic() - quiet_since)
            else:
                quiet_since = time.monotonic()
                self._note_new_port()
                self._take(reading)
            self._settle(store)
            if began > look_at and not self._unwatched:  # just after a poll with no news, these hold up no record
                self._guard(store)
                self._offer_present()
                look_at = began + _LOOK_EVERY_S
            if reading and reading.progress in (Progress.FINISHED, Progress.REPLACED):
                return
            caught_up = reading is not None and not reading.behind
            if closing_by and (
                caught_up or time.monotonic() > closing_by or (not reading and began - quiet_since > alerts.LINK_LOST_S)
            ):
                return self._stopped(driver)
            if not reading or caught_up:
                pause_s = driver.interval_s if self.listener or not unhurried else _UNWATCHED_S
                if self._unwatched and self.listener and self._profile.kind == "reference":
                    began = time.monotonic()  # it keeps its records, so it can wait for the painting
                time.sleep(max(began + pause_s - time.monotonic(), 0 if reading else 0.01))

    def _link_failed(self, error: LinkError, silent_s: float) -> None:
        heard = self.snapshot.heard_at is not None
        if (patience := self._patience[heard]) is not None and silent_s > patience:
            raise error
        if silent_s > alerts.LINK_LOST_S and heard:
            self._raise(self._watch.condition("link_lost", True))
        self._publish(detail=str(error))

    def _note_new_port(self) -> None:
        if self._transport.port == self.port:
            return
        self.port, journal = self._transport.port, self._journal
        if self._attached:
            journal.sounding = journal.sounding.amended(port=self.port)
        elif journal.begun:
            self._resume_with["port"] = self.port
        else:
            journal.sounding = replace(journal.sounding, port=self.port)
        self._raise([Alert("port_moved", round(self._watch.depth_m, 3), self.port)])

    def _take(self, reading: Reading) -> None:
        journal = self._journal
        self._raise(self._watch.condition("link_lost", False))
        if reading.progress == Progress.WAITING:
            self._raise(Alert(code, self._watch.depth_m, text) for code, text in reading.alerts)
            detail = (
                _("The controller still shows {name}. Waiting for the next sounding.", name=reading.stored_as)
                if reading.stored_as
                else ""
            )
            self._publish(link=Link.WAITING, rig=reading.status, heard_at=time.monotonic(), detail=detail)
            return
        if reading.progress == Progress.REPLACED:
            if journal.sounding.status != "open" and not self._attached:
                raise self._name_taken()
            journal.add(reading)
            self._conclude("interrupted", "new_sounding", "controller")
            self.error = RigError(
                _(
                    "The controller began another sounding, so {name} is kept as "
                    "interrupted. Acquire the new one under a new name.",
                    name=journal.sounding.label,
                )
            )
            return
        if not self._attached:
            if journal.begun:
                journal.sounding = journal.sounding.amended(**self._resume_with)
            if journal.sounding.status != "complete" or reading.records or reading.progress != Progress.FINISHED:
                journal.begin(reading.status.sounding_id)
            self._attached = True
        gaps = journal.add(reading)
        self._raise(self._watch.rig(reading.status, reading.records))
        told = [*((gap.cause if gap.cause in alerts.TEXTS else "gap", "") for gap in gaps), *reading.alerts]
        self._raise(Alert(code, round(self._watch.depth_m, 3), text) for code, text in dict.fromkeys(told))
        if reading.progress == Progress.FINISHED and journal.sounding.status == "open":
            self._conclude("complete", "", "controller")
        self._publish(link=Link.LIVE, rig=reading.status, heard_at=time.monotonic(), detail="")

    def _stopped(self, driver: Driver) -> None:
        if self._end_reason and self._journal.begun:
            self._journal.add(driver.finish())
            self._conclude(
                "complete" if self._end_reason in _GOOD_ENDS else "interrupted", self._end_reason, "operator"
            )
        elif self._attached:
            self._journal.sounding = self._journal.sounding.with_event("stop")

    def _conclude(self, status: Any, reason: str, by: str) -> None:
        self._journal.sounding = replace(self._journal.sounding, status=status, end_reason=reason).with_event(
            "end", reason, by
        )

    def _raise(self, found: Iterable[Alert]) -> None:
        for alert in found:
            if self._attached:
                self._journal.sounding = self._journal.sounding.with_event(
                    "alert", alert.code, alert.text, depth_m=alert.depth_m
                )
            self._publish(alerts=(*self.snapshot.alerts, alert))

    def _settle(self, store: GuardedStore, last: bool = False) -> None:
        """Apply the operator's changes, put everything on disk, and only then compute and show it.

        Two threads at work slow each other. So the alerts of a result wait for the next turn of the loop, as does the
        look at the file, and the screen paints in between.
        """
        if self._unwatched:
            self._raise(self._watch.result(self.snapshot.result))
        while not self._commands.empty():
            self._journal.sounding = self._commands.get()(self._journal.sounding)
        self._journal.flush(store, last=last)
        if last:
            self._guard(store, last)
        self._raise(self._watch.condition("storage", bool(self._journal.alarm)))
        self._unwatched = self._compute() and self._attached and not last

    def _guard(self, store: GuardedStore, last: bool = False) -> None:
        self._journal._guard(store, last)
        if moves := store.moves[self._moves_told :]:
            self._moves_told += len(moves)
            self._raise(Alert(loss, round(self._watch.depth_m, 3), str(path)) for loss, path in moves)
            self._journal.flush(store, last=last)
            self._guard(store, last)

    def _compute(self) -> bool:
        journal = self._journal
        inputs = (journal.sounding, journal.saved, self.options, journal.alarm)
        if list(map(id, inputs)) == list(map(id, self._computed_from)):
            return False
        self._computed_from = inputs
        self._publish(result=self._evaluate(journal.shown, self.options), alarm=journal.alarm)
        return True

    def _close(self, store: GuardedStore) -> None:
        """A sounding that the rig has finished waits for the database for as long as the operator lets it."""
        self._settle(store, last=True)
        deadline = None
        while self._journal.unsaved:
            deadline = deadline or (time.monotonic() + _CLOSING_S if self._stop.is_set() else None)
            patience = self._patience[1]
            if (
                deadline is None
                and patience is not None
                and time.monotonic() - (self.snapshot.heard_at or 0) > patience
            ):
                self._stop.set()
            if deadline and time.monotonic() > deadline:
                raise RigError(f"{self._journal.alarm} {self._journal.rescue(self.database)}")
            time.sleep(0.2)
            self._settle(store, last=True)
