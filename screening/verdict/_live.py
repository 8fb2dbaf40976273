"""A sounding that grows, judged on the ground of its lot."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path

from daq.assessment import _logs
from daq.assessment._logs import Log
from daq.assessment.analysis import Result, evaluate
from daq.assessment.options import Options
from daq.live.feed import Feed
from daq.sounding import Sounding
from daq.store import Store
from daq.store.sites import Particulars
from screening.ground import _model, _water
from screening.site.house import ASSUMED, on_site
from screening.verdict import _reading


def alone(sounding: Sounding, options: Options) -> Result:
    """As ``sds assess`` gives it."""
    result = evaluate(sounding, options)
    vars(result)["_judge"] = lambda: _reading.each_alone([result])[0]
    return result


class InLot:
    """Evaluates a sounding among the other points of its lot, as ``sds screen`` will."""

    def __init__(self, others: Sequence[Sounding], site: Particulars) -> None:
        self.others, self.site = others, site
        self._desk = on_site(ASSUMED, site).site._desk

        @lru_cache(maxsize=1)
        def logs(options: Options) -> list[Log]:
            return _logs.logs(others, options)

        self._others = logs

    def __call__(self, sounding: Sounding, options: Options) -> Result:
        options = options.assuming_water(_water.PRESUMED_M)
        try:
            logs = [*_logs.logs([sounding], options), *self._others(options)]
            [ground] = _model.build([(logs, self._desk)])
        except Exception:  # this runs in the loop that records, which another point's data must never stop
            return evaluate(sounding, options)
        own, *others = ground.results
        vars(own).update(_judge=partial(_judged, ground), _earlier=others)
        return own


def _judged(ground: _model.Ground) -> Result | None:
    with suppress(Exception):  # nor the screen
        return _reading.read([ground])[0].ground.results[0]
    return None


def follow(feed: Feed, database: Path | None = None) -> None:
    """Have a feed's results judged in their lot in ``database``, or else alone. Call it before the feed starts."""
    own = feed.snapshot.result.sounding
    if database is None or not own.lot:
        return feed._evaluate_with(alone)
    with Store(database, read_only=True) as store:
        others = [each for each in store.soundings(lot=own.lot) if each.name != own.name]
        feed._evaluate_with(InLot(others, store.site(own.lot)))
