"""The sounding being acquired: what has arrived, and how much of it is safely on disk."""

import tempfile
import time
import uuid
from dataclasses import replace
from pathlib import Path

from daq.disk import atomic, folders
from daq.errors import SdsError, StoreError
from daq.formats import raw_log
from daq.formats.sheets import metadata, spreadsheet
from daq.rig.driver import Reading
from daq.sounding import NO_RECORDS, Gap, Sounding, now
from daq.status import Sample
from daq.store import Store
from daq.store._guarded import GuardedStore
from daq.words.i18n import _
from estimators.arrays import concatenate
from estimators.readings.records import Records

_RETRY_S = 0.5


class Journal:
    """Holds what the database will not take, for as long as it will not, and then catches up."""

    def __init__(self, sounding: Sounding) -> None:
        self.sounding = sounding
        """All that is known. Assign to it to change the header or add an event."""
        self.saved: Sounding | None = sounding if sounding.uid else None
        self.alarm = ""
        self._samples: list[Sample] = []
        self._retry_at = 0.0

    @property
    def begun(self) -> bool:
        """Whether the rig has started. Until then nothing is stored, so a wrong port leaves no empty sounding."""
        return bool(self.sounding.uid)

    @property
    def unsaved(self) -> bool:
        return self.begun and self.sounding is not self.saved

    @property
    def shown(self) -> Sounding:
        """The sounding with only those records that are on disk."""
        if not self.unsaved:
            return self.sounding
        saved = self.saved
        return replace(
            self.sounding,
            status="open",
            records=saved.records if saved else NO_RECORDS,
            increments=saved.increments if saved else (),
            gaps=saved.gaps if saved else (),
        )

    def begin(self, controller_id: int) -> None:
        """Mark the start of a new sounding, or the resumption of a stored one."""
        if self.begun:
            self.sounding = replace(self.sounding, status="open", end_reason="").with_event("resume")
        else:
            self.sounding = replace(
                self.sounding, uid=uuid.uuid4().hex, started_at=now(), controller_id=controller_id
            ).with_event("start")

    def add(self, reading: Reading) -> list[Gap]:
        """Take a reading's data. Returns its gaps, with one for any segment that the controller skipped."""
        self._samples += reading.samples
        for subject, text in reading.remarks:
            self.sounding = self.sounding.with_event("remark", subject, text)
        if not (reading.records or reading.increments or reading.gaps):
            return []
        gaps, sounding = list(reading.gaps), self.sounding
        segment = int(sounding.records.segment.max(initial=0))
        for record in reading.records if sounding.kind == "sds" else ():  # an SWS's gaps come with its increments
            if not all(
                any(gap.first_segment <= between <= gap.last_segment for gap in (*sounding.gaps, *gaps))
                for between in range(segment + 1, record.segment)
            ):
                gaps.append(Gap(segment + 1, record.segment - 1, "skipped"))
            segment = record.segment
        records = concatenate([sounding.records, Records.of(reading.records)])
        increments = (*sounding.increments, *reading.increments)
        self.sounding = replace(sounding, records=records, increments=increments, gaps=(*sounding.gaps, *gaps))
        return gaps

    def flush(self, store: Store, *, last: bool = False) -> None:
        """Store what is new. Samples wait for the next record, or for the ``last`` flush."""
        if not (self.unsaved or (self.begun and last and self._samples)) or (
            time.monotonic() < self._retry_at and not last
        ):
            return
        try:
            self.saved = store.save(self.sounding, self._samples)
        except StoreError as error:
            self.alarm, self._retry_at = str(error), time.monotonic() + _RETRY_S
        else:
            self.alarm, self._samples = "", []

    def _guard(self, store: GuardedStore, last: bool = False) -> None:
        """Have the store look at its file. If that is lost and no other can be made, nothing counts as saved."""
        if time.monotonic() < self._retry_at and not last:
            return
        try:
            store.watch()
        except StoreError as error:
            self.saved, self.alarm, self._retry_at = None, str(error), time.monotonic() + _RETRY_S
        else:
            self.alarm = self.alarm if self.begun else ""

    def rescue(self, beside: Path) -> str:
        """Write the whole sounding as a log wherever there is room, and say where."""
        data = spreadsheet.csv_bytes(raw_log.table(self.sounding), metadata.lines(self.sounding))
        rows = len(self.sounding.records) + len(self.sounding.increments)
        for folder in (beside.parent, folders.data_folder(), Path.home(), Path(tempfile.gettempdir())):
            path = folder / f"rescued-{self.sounding.uid[:8]}-{rows}.csv"
            try:
                atomic.write_bytes(path, data)
            except SdsError:
                continue
            return _("The sounding was written to {file}; add it with sds import.", file=path)
        return _("Resume this sounding before the rig starts another, to fetch its records again.")
