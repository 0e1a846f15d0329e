"""The warm process that local jobs are forked from (see launch.py). It ends with its parent."""

import gc
import os
import select
import signal
import socket
import struct
import subprocess
import sys
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

from bionomic.pipeline.launch import ONE_THREAD, WARM_SOCKET, run_script
from bionomic.pipeline.layout import PACKAGE

# A sweep frees and asks for the same arrays in every block. glibc would hand them back each time.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**24), "MALLOC_TRIM_THRESHOLD_": str(2**26)}


@contextmanager
def warm_process(prelude: str = "") -> Iterator[None]:
    """While this lasts, jobs started from this process are forked warm, where that is safe.

    `prelude` is code for the warm process to run first.
    """
    if sys.platform != "linux" or WARM_SOCKET in os.environ:
        yield
        return
    with socket.socket(socket.AF_UNIX) as listener:
        # An abstract address is no file, so a killed run leaves nothing behind.
        address = f"bionomic-{uuid.uuid4().hex}"
        listener.bind(f"\0{address}")
        listener.listen(1024)
        start = f"import sys; sys.path.insert(0, sys.argv[1])\n{prelude}\n"
        start += f"import {__name__} as warm; warm.serve()"
        with subprocess.Popen(
            [sys.executable, "-P", "-c", start, str(PACKAGE.parent), str(listener.fileno())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
            env=_KEEP_MEMORY | os.environ | ONE_THREAD,
        ) as process:
            listener.close()
            os.environ[WARM_SOCKET] = address
            try:
                yield
            finally:
                del os.environ[WARM_SOCKET]
                process.terminate()


def serve() -> None:
    listener = socket.socket(fileno=int(sys.argv[2]))
    gc.disable()
    _warm_up()
    gc.freeze()
    gc.set_threshold(100_000)  # jobs are short, and make many small objects
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    # Standard input is a pipe from the parent, and becomes readable when the parent dies.
    later = list(_modules())
    while sys.stdin not in (
        ready := select.select([listener, sys.stdin], [], [], 0 if later else None)[0]
    ):
        if not ready:
            with suppress(Exception):  # the job that needs it will say what is wrong
                import_module(later.pop())
            continue
        with listener.accept()[0] as connection:
            # Such an address has no permissions, so other users are turned away here.
            peer = connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
            if struct.unpack("iII", peer)[1] == os.geteuid() and os.fork() == 0:
                listener.close()
                _work(connection)


def _modules() -> Iterator[str]:
    """What only some jobs need, to be imported between jobs; the last comes first."""
    yield "scipy.integrate"
    for folder in ("fits", "analyses", "report"):
        for path in (PACKAGE / folder).rglob("[!_]*.py"):
            yield ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


def _warm_up() -> None:
    """Import the libraries, and use each once so that it loads its back ends and fonts."""
    import pyarrow.parquet  # noqa: F401

    import bionomic.analyses.engine
    import bionomic.pipeline.job
    import bionomic.report.results  # noqa: F401
    from bionomic.report.style import panels, render, styled
    from bionomic.tables.declare import Column, Table
    from bionomic.tables.frames import to_csv, to_frame

    to_csv(to_frame(Table("warm", "", (Column("x", "", minimum=0),)), {"x": [1.0]}))
    with styled():
        render(panels(height=1)[0])


def _work(connection: socket.socket) -> None:
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        request, streams, *_ = socket.recv_fds(connection, 1 << 16, 2)
        for own, given in zip((1, 2), streams, strict=True):
            os.dup2(given, own)
        threading.Thread(target=_end_with, args=(connection,), daemon=True).start()
        status = run_script(*map(os.fsdecode, request.split(b"\0")))
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        connection.send(bytes([status]))
    finally:
        os._exit(0)


def _end_with(connection: socket.socket) -> None:
    """End this job when the launcher that Snakemake started is gone."""
    with suppress(OSError):
        connection.recv(1)
    os._exit(1)
