"""Print the table of docs/performance.md: `make bench`, or `make bench ARGS=Cournot` for part."""

import sys

import irg_widgets as irg

from . import browser, solver, startup
from .timing import print_row

if __name__ == "__main__":
    irg.solve(irg.examples.cournot(), 0.9)  # Fills the cache for the processes that follow.
    print_row(["Work", "Aim", "Time", "Peak memory", "Gap", "Peer", "Peer ÷ ours"], header=True)
    for part in (solver, startup, browser):
        for row in part.rows(" ".join(sys.argv[1:])):
            print_row(row)
