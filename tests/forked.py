"""Snakemake and its jobs, each in a process of its own, forked from one that has the libraries.

Their imports take several times as long as a test's tiny jobs. As a script, this file stands in for
the Python of all that they start. It must not import ellicell, or a checkout would not run its own
copy. A test of what a library does as it is imported needs `helpers.python`.
"""

import functools
import json
import os
import socket
import sys

LIBRARIES = (
    "snakemake.cli snakemake.report smart_open requests pydantic.main pandas seaborn typst "
    "scipy.ndimage scipy.special scipy.sparse.csgraph scipy.spatial numba fontTools.subset "
    "matplotlib.backends.backend_agg matplotlib.backends.backend_pdf mpl_toolkits.axes_grid1"
)


def _run(words):
    import runpy

    if words[0] == "-m":
        sys.argv = words[1:]
        runpy.run_module(words[1], run_name="__main__")
    elif words[0] == "-c":
        sys.argv = ["-c", *words[2:]]
        exec(words[1], {"__name__": "__main__"})
    else:
        sys.argv, sys.path[:0] = words, [os.path.dirname(words[0])]
        runpy.run_path(words[0], run_name="__main__")


def _become(connection, address):
    """Take over the caller's streams, folder and environment, and do what its Python would."""
    length, streams, *_ = socket.recv_fds(connection, 8, 2)
    words, cwd, env, group = json.loads(connection.recv(int(length), socket.MSG_WAITALL))
    os.setpgid(0, group)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    for number, stream in enumerate(streams, 1):
        os.dup2(stream, number)
    sys.path[:1] = filter(None, env.get("PYTHONPATH", "").split(":"))
    sys.executable, status = f"{address}.python", 0
    try:
        _run(words)
    except SystemExit as end:
        status = end.code or 0
        if isinstance(status, str):
            print(status, file=sys.stderr)
            status = 1
    sys.stdout.flush()
    os._exit(status)  # spare the unloading of the libraries


def _report(child, connection):
    with connection:
        connection.sendall(b"%d" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


def _serve(address):
    import gc
    import threading

    server = socket.create_server(address, family=socket.AF_UNIX)
    for name in LIBRARIES.split():
        __import__(name)
    sys.modules["snakemake.cli"].get_argument_parser()  # which loads the plugins
    sys.modules["numba"].njit(lambda: 0)()  # and this the compiler
    gc.freeze()  # or every collection in a child walks through all of them
    print(flush=True)
    threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()
    while True:
        connection = server.accept()[0]
        if not (child := os.fork()):
            return _become(connection, address)
        threading.Thread(target=_report, args=(child, connection)).start()


def _call(address, words, cwd, env, streams, group):
    with socket.socket(socket.AF_UNIX) as connection:
        connection.connect(address)
        message = json.dumps([words, str(cwd), dict(env), group]).encode()
        socket.send_fds(connection, [b"%8d" % len(message)], streams)
        connection.sendall(message)
        return int(connection.recv(8))


@functools.cache
def _server():
    """Start it once, and give its address. It ends with this process, when its input closes."""
    import atexit
    import subprocess
    import tempfile
    from pathlib import Path

    address = tempfile.mkdtemp() + "/server"
    stand_in = Path(f"{address}.python")
    stand_in.write_text(f'#!/bin/sh\nexec "{sys.executable}" -S "{__file__}" "{address}" "$@"\n')
    stand_in.chmod(0o700)
    words, pipe = [sys.executable, __file__, "--serve", address], subprocess.PIPE
    env = os.environ | {"MPLBACKEND": "agg", "OPENBLAS_NUM_THREADS": "1"}
    server = subprocess.Popen(words, stdin=pipe, stdout=pipe, env=env)
    server.stdout.readline()
    atexit.register(server.communicate)
    return address


def python(*words, cwd, path=None):
    """As `helpers.python`, with `path` as PYTHONPATH."""
    import subprocess
    from tempfile import TemporaryFile

    words, env = [*map(str, words)], os.environ | ({"PYTHONPATH": str(path)} if path else {})
    with TemporaryFile("w+", encoding="utf-8") as out, TemporaryFile("w+", encoding="utf-8") as err:
        status = _call(_server(), words, cwd, env, [out.fileno(), err.fileno()], 0)
        out.seek(0)
        err.seek(0)
        return subprocess.CompletedProcess(words, status, out.read(), err.read())


def snakemake(*words, cwd):
    return python("-m", "snakemake", *words, cwd=cwd)


if __name__ == "__main__":
    if sys.argv[1] == "--serve":
        _serve(sys.argv[2])
    else:
        sys.exit(_call(sys.argv[1], sys.argv[2:], os.getcwd(), os.environ, [1, 2], os.getpgid(0)))
