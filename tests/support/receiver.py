"""A process that connects to sources and then stops itself, as if start-up had frozen it.

`python -m tests.support.receiver OUT SOURCE...` saves what each gave in the seconds after SIGCONT.
A source is an LSL stream's name, or the port of a Cyton.
"""

import contextlib
import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from acquisition.sources.boards.source import BoardConnection, BoardSource
from acquisition.sources.lsl.source import LslSource
from tests.support.listener import Listener

LIVE_SECONDS = 3.0


def connect(source):
    return BoardSource("cyton", BoardConnection(port=source)) if "/" in source else LslSource(source)


def main(out, *names):
    with ThreadPoolExecutor(len(names)) as pool:
        sources = list(pool.map(connect, names))
    os.kill(os.getpid(), signal.SIGSTOP)
    with contextlib.ExitStack() as stack:
        listeners = [stack.enter_context(Listener(source)) for source in sources]
        end = time.perf_counter() + LIVE_SECONDS
        for heard in listeners:
            heard.wait_until(lambda h=heard: time.perf_counter() > end and h.samples and h.times[-1] > end)
    saved = {}
    for number, heard in enumerate(listeners):
        saved[f"samples{number}"] = [heard.indices, heard.times]
        saved[f"warnings{number}"] = " ".join(heard.notices("warning"))
    np.savez(out, **saved)


if __name__ == "__main__":
    main(*sys.argv[1:])
