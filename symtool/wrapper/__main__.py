"""What the launcher runs: `__main__.py TARGET SOLVER [FLAG...] MODEL`.

Signals, output and the exit status are the solver's own: this process passes them on, or becomes the solver.
"""

from __future__ import annotations

import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from symtool.signals import Signalled, die_by, unwind_on_signals
from symtool.wrapper.arguments import Invocation
from symtool.wrapper.session import Session


def main(arguments: Sequence[str]) -> NoReturn:
    try:
        unwind_on_signals(then=signal.SIG_IGN)  # MiniZinc signals the whole group, and we our child as well
        Session(arguments[0], Invocation.parse(arguments[1:])).run()
    except Signalled as received:
        die_by(received.number)
        raise
    except BrokenPipeError:
        die_by(signal.SIGPIPE)
        raise


if __name__ == "__main__":
    main(sys.argv[1:])
