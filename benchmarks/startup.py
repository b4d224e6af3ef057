"""The first result in a new process, with numba's cache empty and full."""

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator

from .timing import duration, once

_FIRST = "import irg_widgets as irg; irg.iterate(irg.examples.prisoners_dilemma(), 0.9, theta=1e-4)"
_TUTORIAL = f"{_FIRST}; irg.widgets.StrategyPanel().wait()"


def _seconds(code: str, cache: str) -> float:
    env = {**os.environ, "NUMBA_CACHE_DIR": cache}
    return once(lambda: subprocess.run([sys.executable, "-c", code], env=env, check=True))


def rows(wanted: str) -> Iterator[list[str]]:
    """The rows whose names contain `wanted`. Each includes starting Python."""
    for name, aim, code, cold in (
        ("start-up: first `iterate` ever", "15 s", _FIRST, True),
        ("start-up: first tutorial's panel ever", "10 s", _TUTORIAL, True),
        ("start-up: import and `iterate`, later", "2 s", _FIRST, False),
    ):
        if wanted in name:
            with tempfile.TemporaryDirectory() as cache:
                folders = [f"{cache}/{k * cold}" for k in range(3 if cold else 4)]
                times = [_seconds(code, folder) for folder in folders][-3:]
            yield [name, aim, duration(statistics.median(times)), "", "", "", ""]
