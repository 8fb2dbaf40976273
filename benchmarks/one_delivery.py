"""How the time for one made-up delivery grows with its borings: ``python -m benchmarks.one_delivery [COUNT...]``."""

import sys
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

from benchmarks.common import scratch
from daq.store import Store
from daq.transfer import importing, lookup
from screening import lots
from screening.words import verdict_data

_REPEATS = 7


def _element(tag: str, **children: object) -> str:
    return (
        f"<{tag}>" + "".join(f"<{tag}_{name}>{value}</{tag}_{name}>" for name, value in children.items()) + f"</{tag}>"
    )


def write(folder: Path, count: int) -> None:
    """Ten-metre borings on a grid. Every other one has a laboratory summary, so that the rest look for theirs."""
    for part in ("DATA", "TEST"):
        (folder / part).mkdir(parents=True)
    for i in range(1, count + 1):
        title = f"<調査名>合成</調査名><ボーリング名>B-{i}</ボーリング名><孔口標高>3</孔口標高><測地系>02</測地系>"
        title += _element("緯度", 度=35, 分=21, 秒=i // 40) + _element("経度", 度=139, 分=30, 秒=i % 40)
        core = [
            _element("岩石土区分", 下端深度=m, 岩石土名=soil) for m, soil in ((1, "盛土"), (6, "砂"), (10.5, "粘土"))
        ]
        core += [
            _element("標準貫入試験", 開始深度=m + 0.15, 合計打撃回数=2 + i // m % 19, 合計貫入量=30)
            for m in range(1, 11)
        ]
        core += [_element("孔内水位", 孔内水位=1.5)]
        text = f"<標題情報>{title}</標題情報><コア情報>{''.join(core)}</コア情報>"
        text = f'<ボーリング情報 DTD_version="3.00">{text}</ボーリング情報>'
        (folder / f"DATA/BED{i:04}.XML").write_bytes(text.encode("cp932"))
        if i % 2:
            sample = "<上端深度>2.15</上端深度><下端深度>2.45</下端深度><礫分>0</礫分><砂分>85</砂分>"
            text = f"<SOILTESTLIST><地点名>B-{i}</地点名><試験情報>{sample}</試験情報></SOILTESTLIST>"
            (folder / f"TEST/STB{i:04}.XML").write_bytes(text.encode("cp932"))


def _import(folder: Path, database: Path, expected: str) -> None:
    with Store(database) as store:
        done = importing.import_files(store, importing.discover([folder]))
        if (statuses := {outcome.status for each in done for outcome in each}) != {expected}:
            sys.exit(f"expected {expected}, not {statuses}")


def _screen(folder: Path) -> None:
    for verdict in lots.screen(lookup.lots([str(folder)], folder / "none.db"), trials=0):
        verdict_data.as_dict(verdict)


def _seconds(work: Callable[[], None]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def main(*counts: int) -> None:
    """Print the processor time with no start-up, and its ratio to the first count's. The counts take turns."""
    counts = counts or (100, 1000)
    times: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    with scratch() as top:
        for count in counts:
            write(top / str(count), count)
        for run, count in product(range(_REPEATS), counts):
            folder, database = top / str(count), top / f"{count}-{run}.db"
            times["Import"][count].append(_seconds(partial(_import, folder, database, "added")))
            times["Import again"][count].append(_seconds(partial(_import, folder, database, "duplicate")))
            times["Screen"][count].append(_seconds(partial(_screen, folder)))
    for name, runs in times.items():
        for count in counts:
            seconds = median(runs[count])
            print(f"{name}, {count} borings: {seconds:.2f} s, {seconds / median(runs[counts[0]]):.1f} times")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
