"""The name under which the running notebook writes, so that a copy overwrites no other's files."""

import json
import os
import sys
import urllib.request
from pathlib import Path

from l1pca_study.paths import ROOT
from l1pca_study.storage import modes

SERVER_TIMEOUT = 2  # seconds

#: The names that this kernel has found to be out of date. Another notebook may take one later.
_abandoned: set[Path] = set()


def own_name(given: str) -> str:
    """Return the name of the running notebook's file, or the `given` name if that is not known."""
    running = _running_notebook()
    if running is None:
        return given
    if given == "08_files":  # the benchmark keeps the timings of further files under this name
        return given if running == "08_bench" else f"{running}_files"
    return running


def _running_notebook() -> str | None:
    """Return the running notebook's name. The kernel's environment has only that of its start."""
    at_start = Path(os.environ.get(modes.NOTEBOOK, ""))
    if at_start.suffix != ".ipynb":  # plain papermill does not say what it runs
        return None
    if not modes.is_by_hand():  # make has started this kernel, just now
        return at_start.stem
    if current := _name_on_the_server():
        return current
    exists = any((folder / at_start).is_file() for folder in (Path.cwd(), ROOT))
    if exists and at_start not in _abandoned:
        return at_start.stem

    _abandoned.add(at_start)
    temporary = f"{at_start.stem}-kernel{os.getpid()}"
    print(
        f"Restart the kernel: {at_start.name} has been renamed or moved since it started. "
        f"Until then the names of this notebook's files start with {temporary}.",
        file=sys.stderr,
    )
    return temporary


def _name_on_the_server() -> str | None:
    """Ask the Jupyter server that started this kernel for its notebook's present name."""
    try:
        from ipykernel.connect import get_connection_file
        from jupyter_core.paths import jupyter_runtime_dir

        kernel_id = Path(get_connection_file()).stem.removeprefix("kernel-")
        description = Path(jupyter_runtime_dir(), f"jpserver-{os.environ['JPY_PARENT_PID']}.json")
        server = json.loads(description.read_bytes())
        request = urllib.request.Request(
            f"{server['url']}api/sessions", headers={"Authorization": f"token {server['token']}"}
        )
        without_proxies = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with without_proxies.open(request, timeout=SERVER_TIMEOUT) as reply:
            sessions = json.load(reply)
        paths = [Path(each["path"]) for each in sessions if each["kernel"]["id"] == kernel_id]
    except (ImportError, KeyError, OSError, RuntimeError, TypeError, ValueError):
        return None  # there is no such server, or it does not answer
    return next((path.stem for path in paths if path.suffix == ".ipynb"), None)
