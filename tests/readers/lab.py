"""Start JupyterLab, and use it as a reader does."""

import json
import os
import re
import socket
import subprocess
import time
from contextlib import contextmanager, suppress

from tests.conftest import PATIENCE

OFFLINE = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
#: The notebook in front. Lab has two ways to hide the other tabs.
NOTEBOOK = ".jp-NotebookPanel:not(.lm-mod-hidden, [style*='content-visibility: hidden'])"
PICTURE = f"{NOTEBOOK} .jupyter-widgets img.sparsedom-picture"
STILL = f"{NOTEBOOK} .sparsedom-still"
#: The same notebook, in JavaScript.
IN_FRONT = "window.jupyterapp?.shell.currentWidget"
#: Lab draws cells when it has time and gives folded ones no prompt, so the page cannot tell these.
DRAWN = "!cell.isPlaceholder() && (cell.model.type != 'markdown' || cell.renderer.node.firstChild)"
HAS_RUN = (
    "cell.model.type != 'code' || cell.model.executionState == 'idle' && cell.model.executionCount"
)


def _address(path):
    """Return None until the server listens. It says that it runs, and begins this file, before."""
    with suppress(OSError, json.JSONDecodeError):
        address = json.loads(path.read_text())
        socket.create_connection(("127.0.0.1", address["port"])).close()
        return address


@contextmanager
def running_lab(command, cwd, folder, **environment):
    """Run a command that starts Lab, with settings of its own in ``folder``; yield its address."""
    own = {f"JUPYTER_{k.upper()}_DIR": str(folder / k) for k in ("config", "data", "runtime")}
    environment = {**os.environ, **environment, **own}
    with (folder / "log").open("w") as log:
        server = subprocess.Popen(
            [*command, *OFFLINE, "--LabApp.expose_app_in_browser=True"],
            cwd=cwd,
            env=environment,
            stdout=log,
            stderr=log,
        )
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not (address := _address(folder / f"runtime/jpserver-{server.pid}.json")):
            assert server.poll() is None, (folder / "log").read_text()
            assert time.monotonic() < deadline, (folder / "log").read_text()
            time.sleep(0.2)
        yield address
    finally:
        server.terminate()
        # Lab can wait for ever on a kernel that is still starting.
        with suppress(subprocess.TimeoutExpired):
            server.wait(10)
        server.kill()
        server.wait()


def wait_for_cells(page, condition):
    """Wait until every cell of the notebook in front meets a condition in JavaScript."""
    cells = f"{IN_FRONT}?.content?.widgets"
    page.wait_for_function(f"{cells}?.length && {cells}.every(cell => {condition})", polling=100)


def wait_for_kernel(page):
    """Lab ignores a command to run that comes while the kernel is still starting."""
    page.locator(f"{NOTEBOOK} .jp-Toolbar-kernelName", has_text="Python 3").wait_for()
    page.locator("#jp-main-statusbar", has_text="(ipykernel) | Idle").wait_for()


def choose(page, menu, command):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(f".lm-Menu [data-command='{command}']").click()


def start_all(page):
    wait_for_kernel(page)
    choose(page, "Run", "runmenu:run-all")


def run_all(page, shown=PICTURE):
    start_all(page)
    wait_for_cells(page, HAS_RUN)
    wait_for_cells(page, DRAWN)
    page.locator(shown).first.wait_for(state="attached")


def save(page):
    with page.expect_response(lambda r: r.request.method == "PUT" and ".ipynb" in r.url):
        page.locator(f"{NOTEBOOK} [data-command='docmanager:save']").click()


def scroll_to(page, selector):
    """Leaf through the notebook until something shows. Some Labs draw only the cells in view."""
    leaf = """([selector, notebook]) => {
        const found = [...document.querySelectorAll(selector)].find(each => each.offsetHeight);
        const pane = document.querySelector(`${notebook} .jp-WindowedPanel-outer`);
        const next = pane.scrollTop + pane.clientHeight;
        if (found) found.scrollIntoView({block: "center"});
        else pane.scrollTop = next < pane.scrollHeight - 1 ? next : 0;
        return found;
    }"""
    return page.wait_for_function(leaf, arg=[selector, NOTEBOOK], polling=400).as_element()


def expect_still_pictures(page, count):
    """Each widget has given way to its picture, and shows nothing else. Return their selectors."""
    seen = []
    for _ in range(count):
        still = scroll_to(page, STILL + "".join(f":not({each})" for each in seen))
        seen.append("." + still.get_attribute("class").split()[1])
        assert (
            still.evaluate("e => e.firstChild.decode().then(() => e.firstChild.naturalWidth)") > 500
        )
        shown = still.evaluate("e => e.closest('.jp-Cell-outputArea').innerText")
        assert re.fullmatch(r"This is a still picture.* reload this page and run again\.\s*", shown)
    return seen
