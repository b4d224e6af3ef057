"""Print the table of docs/performance.md: `make bench`, or `make bench ARGS=Cournot` for part."""

import sys

import irg_widgets as irg

from . import browser, solver, startup
from .timing import apart, print_row

if __name__ == "__main__":
    # In a process of its own, as a child's peak memory starts from its parent's.
    apart(irg.solve, irg.examples.cournot(), 0.9)
    print_row(["Work", "Aim", "Time", "Peak memory", "Gap", "Peer", "Peer ÷ ours"], header=True)
    for part in (solver, startup, browser):
        for row in part.rows(" ".join(sys.argv[1:])):
            print_row(row)
