"""A real kernel, for the tests of what happens in JupyterLab."""

import os
import sys

from jupyter_client import KernelManager

from l1pca_study.commands.cells import code_cells, has_tag


class Kernel:
    """A kernel in notebooks/, as JupyterLab starts one."""

    def __init__(self, project, sockets):
        self.project = project
        self.sockets = sockets
        self.manager = None

    def restart(self, notebook=None):
        self.stop()
        connection = {"transport": "ipc", "ip": f"{self.sockets}/k"} if os.name == "posix" else {}
        self.manager = KernelManager(**connection)
        self.manager.kernel_spec.argv[0] = sys.executable
        env = {k: v for k, v in os.environ.items() if not k.startswith("L1PCA")}
        env |= {"PYTHONPATH": str(self.project), "PYTHONDONTWRITEBYTECODE": "1"}
        if notebook:
            env["JPY_SESSION_NAME"] = str(notebook)
        self.manager.start_kernel(cwd=self.project / "notebooks", env=env)
        self.client = self.manager.blocking_client()
        self.client.start_channels()
        self.client.wait_for_ready(timeout=120)

    def stop(self):
        if self.manager:
            self.client.stop_channels()
            self.manager.shutdown_kernel(now=True)

    def run(self, *cells):
        """Run cells, and return all that they print."""
        texts = []

        def collect(message):
            content = message["content"]
            texts.append(content.get("text") or content.get("data", {}).get("text/html", ""))

        for cell in cells:
            reply = self.client.execute_interactive(cell, output_hook=collect, timeout=300)
            self.reply = reply["content"]
            assert self.reply["status"] == "ok", self.reply
        return "".join(texts)

    def run_all(self, notebook, **parameters):
        """Run a notebook's cells, with these parameters. Return all that they print and show."""
        cells = []
        for cell in code_cells(notebook):
            cells.append(cell.source)
            if has_tag(cell, "parameters"):
                cells.append(f"globals().update({parameters!r})")
        return self.run(*cells)
