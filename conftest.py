"""Runs before numpy is loaded, and before the options are read."""

import os
from collections import Counter

# The tests already run in parallel, and numpy's own threads would only fight them for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_addoption(parser):
    parser.addoption("--whole", action="store_true", help="run every case of the tests that are marked `every`")


def pytest_collection_modifyitems(config, items):
    kept, left, seen = [], [], Counter()
    for item in items:
        mark, test = item.get_closest_marker("every"), item.nodeid.partition("[")[0]
        thinned = mark and seen[test] % mark.args[0] and not config.getoption("whole")
        (left if thinned else kept).append(item)
        seen[test] += 1
    config.hook.pytest_deselected(items=left)
    items[:] = kept
