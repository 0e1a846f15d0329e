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
from pathlib import Path

from bionomic.pipeline.launch import ONE_THREAD, WARM_SOCKET, run_script
from bionomic.pipeline.posix import resource
from bionomic.storage.layout import PACKAGE

# A sweep frees and asks for the same arrays in every block. glibc would hand them back each time.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**24), "MALLOC_TRIM_THRESHOLD_": str(2**26)}
_MOST_KB = 300_000  # a worker that has held more is not used again
# Loaded once, while Snakemake is still starting and a core is idle.
_FOR_A_BRIEF = (
    "scipy.special",
    "bionomic.data.reading.series",
    "bionomic.fits.calibrated.estimator",
    "bionomic.analyses.advice.assumptions",
    "bionomic.pipeline.solving",
    "bionomic.pipeline.drawing",
    "bionomic.pipeline.briefing",
)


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
    """Hands each job to an idle worker or a new one. A reused fork keeps its caches and pages."""
    listener = socket.socket(fileno=int(sys.argv[2]))
    gc.disable()
    _warm_up()
    gc.freeze()
    gc.set_threshold(100_000)  # jobs are short, and make many small objects
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    idle: list[socket.socket] = []
    busy: list[socket.socket] = []
    # Standard input is a pipe from the parent, and becomes readable when the parent dies.
    while sys.stdin not in (ready := select.select([listener, sys.stdin, *busy, *idle], [], [])[0]):
        for worker in (x for x in [*busy, *idle] if x in ready):
            (busy if worker in busy else idle).remove(worker)
            if _heard(worker):
                idle.append(worker)
            else:
                worker.close()
        if listener not in ready:
            continue
        with listener.accept()[0] as connection:
            # Such an address has no permissions, so other users are turned away here.
            peer = connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
            if struct.unpack("iII", peer)[1] == os.geteuid():
                busy.append(idle.pop() if idle else _new_worker([listener, connection, *busy]))
                with suppress(OSError):  # the launcher then says that its job was killed
                    socket.send_fds(busy[-1], [b"."], [connection.fileno()])


def _heard(peer: socket.socket) -> bool:
    """Waits for a byte; False if the other end is gone."""
    with suppress(OSError):
        return bool(peer.recv(1))
    return False


def _new_worker(inherited: list[socket.socket]) -> socket.socket:
    ours, theirs = socket.socketpair()
    if os.fork() == 0:
        try:
            for other in (ours, *inherited):
                other.close()
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            while given := socket.recv_fds(theirs, 1, 1)[1]:
                with socket.socket(fileno=given[0]) as connection:
                    if not _work(connection, theirs):
                        break
        finally:
            os._exit(0)
    theirs.close()
    return ours


def _warm_up() -> None:
    """Import the libraries, and use each once so that it loads its back ends and fonts."""
    for module in _FOR_A_BRIEF:
        import_module(module)
    from bionomic.display.canvas import render
    from bionomic.display.style import panels, styled
    from bionomic.tables.declare import Column, Table
    from bionomic.tables.frames import to_csv, to_frame

    to_csv(to_frame(Table("warm", "", (Column("x", "", minimum=0),)), {"x": [1.0]}))
    with styled():
        render(panels(height=1)[0])


def _work(connection: socket.socket, server: socket.socket) -> bool:
    """Runs one job, and says whether this worker is fit for another."""
    request, streams, *_ = socket.recv_fds(connection, 1 << 16, 2)
    for own, given in zip((1, 2), streams, strict=True):
        os.dup2(given, own)
        os.close(given)
    done = threading.Event()
    (watch := threading.Thread(target=_end_with, args=(connection, done), daemon=True)).start()
    status = run_script(*map(os.fsdecode, request.split(b"\0")))
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        for own, stream in enumerate((sys.stdout, sys.stderr), 1):
            stream.flush()
            os.dup2(nowhere.fileno(), own)
    fit = status == 0 and resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < _MOST_KB
    if fit:
        server.send(b".")  # first, so that the next job finds it idle
    done.set()
    connection.send(bytes([status]))
    connection.shutdown(socket.SHUT_RD)
    watch.join()
    gc.collect()
    gc.freeze()  # what is left is imports and caches, which need not be searched again
    return fit


def _end_with(connection: socket.socket, done: threading.Event) -> None:
    """End this job when the launcher that Snakemake started is gone."""
    _heard(connection)
    if not done.is_set():
        os._exit(1)
