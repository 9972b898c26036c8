"""Chromium, Firefox and WebKit behind one small interface, with a real pointer and real keys."""

import base64
import json
import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.webkitgtk.service import Service

from tests.conftest import PATIENCE, open_tab, skip_unless_ci
from tools.browser import MISSING, chromium, find_chromium
from tools.hosting import Quiet, listening

WIDTH, HEIGHT = 1366, 768
SECONDS = PATIENCE / 1000
OUTSIDE = re.compile(r"^(?!file:|data:|http://127\.0\.0\.1:)")
KEYS = {"Control": Keys.CONTROL, "Enter": Keys.ENTER}
HELPERS = """const $ = s => document.querySelector(s), $$ = s => [...document.querySelectorAll(s)];
const box = s => $(s).getBoundingClientRect(), style = s => getComputedStyle($(s));
const CENTRE = {block: 'center'};
const inView = s => !!$(s) && box(s).height > 0 && box(s).top >= 0 && box(s).top < innerHeight;"""


class Engine:
    """A subclass gives open, call, pointer, press, enter_frame and picture."""

    def get(self, expression):
        """Return the value of an expression, which may use the helpers above."""
        answer = self.call(f"{HELPERS} return JSON.stringify(({expression}) ?? null) ?? 'null'")
        # Firefox gives no answer while it leaves a page.
        return answer and json.loads(answer)

    def wait(self, expression):
        deadline = time.monotonic() + SECONDS
        while not self.get(f"Boolean({expression})"):
            assert time.monotonic() < deadline, f"never true: {expression}"
            time.sleep(0.05)

    def goto(self, address):
        self.open("about:blank")
        self.open(address)
        self.wait("document.readyState === 'complete' && document.fonts.status === 'loaded'")

    def frames(self):
        """Wait until the page has been drawn twice."""
        again = "requestAnimationFrame(() => requestAnimationFrame(() => window.drawn = true))"
        self.get(f"window.drawn = false, {again}")
        self.wait("window.drawn")

    def points(self, selector, *shares):
        """Bring an element into view, and return points of its first line."""
        element = f"$({selector!r})"
        self.get(f"{element}.closest('.bd-header-article') || {element}.scrollIntoView(CENTRE)")
        self.frames()
        box = self.get(f"{element}.getClientRects()[0]")
        return [
            (round(box["x"] + u * box["width"]), round(box["y"] + v * box["height"]))
            for u, v in shares or [(0.5, 0.5)]
        ]

    def hover(self, selector):
        self.pointer(self.points(selector), pressed=False)

    def click(self, selector):
        self.pointer(self.points(selector), pressed=True)

    def drag(self, selector, *shares):
        self.pointer(self.points(selector, *shares), pressed=True)


class Chromium(Engine):
    def __init__(self, browser):
        self.tab = open_tab(browser, WIDTH, HEIGHT)
        self.tab.context.set_offline(False)
        self.tab.context.route(OUTSIDE, lambda route: route.abort())
        self.frame = self.tab.main_frame

    def open(self, address):
        self.frame = self.tab.main_frame
        self.tab.goto(address)

    def call(self, body):
        # Unlike evaluate, this outlives a navigation.
        return self.frame.wait_for_function(f"() => {{ {body} }}").json_value()

    def pointer(self, points, pressed):
        self.tab.mouse.move(*points[0])
        if pressed:
            self.tab.mouse.down()
            for point in points[1:]:
                self.tab.mouse.move(*point)
            self.tab.mouse.up()

    def press(self, *keys):
        self.tab.keyboard.press("+".join(keys))

    def enter_frame(self):
        self.frame = self.tab.locator("iframe").element_handle().content_frame()

    def picture(self):
        return self.tab.screenshot()


class WebDriver(Engine):
    """Firefox and WebKit take the same lists of actions."""

    def pointer(self, points, pressed):
        first, *rest = ({"type": "pointerMove", "x": x, "y": y, "duration": 0} for x, y in points)
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        steps = [first, down, *rest, up] if pressed else [first]
        mouse = {"type": "pointer", "id": "mouse", "parameters": {"pointerType": "mouse"}}
        self.perform({"actions": [{**mouse, "actions": steps}]})

    def press(self, *keys):
        steps = [
            {"type": kind, "value": KEYS.get(key, key)}
            for kind, order in (("keyDown", keys), ("keyUp", keys[::-1]))
            for key in order
        ]
        self.perform({"actions": [{"type": "key", "id": "keyboard", "actions": steps}]})


class Firefox(WebDriver):
    """Marionette sends JSON after its length. Mozilla's own client pins an old psutil."""

    def __init__(self, stream):
        self.stream = stream
        self.receive()
        self.send("NewSession", timeouts={"script": PATIENCE})
        self.send("SetWindowRect", width=WIDTH, height=HEIGHT + 100)

    def receive(self):
        length = b""
        while (digit := self.stream.read(1)) != b":":
            assert digit, "Firefox has gone"
            length += digit
        return json.loads(self.stream.read(int(length)))

    def send(self, command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{command}", parameters])
        self.stream.write(f"{len(message)}:{message}".encode())
        self.stream.flush()
        *_, error, result = self.receive()
        assert error is None, error
        return result and result.get("value")

    def open(self, address):
        self.send("Navigate", url=address)

    def call(self, body):
        return self.send("ExecuteScript", script=body, args=[])

    def perform(self, actions):
        self.send("PerformActions", **actions)

    def enter_frame(self):
        self.send("SwitchToFrame", id=0)

    def picture(self):
        return base64.b64decode(self.send("TakeScreenshot", full=False))


class WebKit(WebDriver):
    def __init__(self, driver):
        self.driver = driver
        driver.set_window_size(WIDTH, HEIGHT + 50)

    def open(self, address):
        self.driver.switch_to.default_content()
        self.driver.get(address)

    def call(self, body):
        return self.driver.execute_script(body)

    def perform(self, actions):
        self.driver.execute("actions", actions)

    def enter_frame(self):
        self.driver.switch_to.frame(0)

    def picture(self):
        return self.driver.get_screenshot_as_png()


class DeadEnd(Quiet):
    """The browsers' proxy. It has no methods, so no request for another machine gets further."""


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def start_chromium(stack, _folder):
    if find_chromium() is None:
        skip_unless_ci(MISSING)
    return Chromium(stack.enter_context(chromium()))


def start_firefox(stack, folder):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if program is None:
        skip_unless_ci("Firefox was not found: on Debian, install firefox-esr")
    proxy = stack.enter_context(listening(DeadEnd))
    settings = {
        "marionette.port": 0,
        "network.proxy.type": 1,
        **{f"network.proxy.{kind}": "127.0.0.1" for kind in ("http", "ssl")},
        **{f"network.proxy.{kind}_port": proxy for kind in ("http", "ssl")},
        "network.proxy.allow_bypass": False,
        "network.proxy.failover_direct": False,
        "network.dns.disabled": True,
        "network.trr.mode": 5,
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
        "datareporting.policy.dataSubmissionEnabled": False,
        "browser.startup.homepage_override.mstone": "ignore",
        "browser.newtabpage.enabled": False,
        "browser.startup.page": 0,
    }
    lines = (f"user_pref({json.dumps(key)}, {json.dumps(to)});\n" for key, to in settings.items())
    (folder / "user.js").write_text("".join(lines))
    command = program, "--headless", "--marionette", "--no-remote", "--profile", folder
    environment = {**os.environ, "HOME": str(folder), "MOZ_CRASHREPORTER_DISABLE": "1"}
    process = stack.enter_context(running(*command, env=environment, stdout=subprocess.DEVNULL))
    port, deadline = folder / "MarionetteActivePort", time.monotonic() + SECONDS
    while not (port.exists() and port.read_text().strip()):
        assert process.poll() is None, "Firefox ended as it started"
        assert time.monotonic() < deadline, "Firefox never opened its port"
        time.sleep(0.05)
    line = socket.create_connection(("127.0.0.1", int(port.read_text())), 2 * SECONDS)
    return Firefox(stack.enter_context(stack.enter_context(line).makefile("rwb")))


def start_webkit(stack, folder):
    program = shutil.which("WebKitWebDriver")
    browser = next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"), None)
    if not (program and browser and shutil.which("Xvfb")):
        skip_unless_ci("WebKit was not found: on Debian, install webkit2gtk-driver and xvfb")
    command = "Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1600x1000x24"
    screen = stack.enter_context(running(*command, stdout=subprocess.PIPE, text=True))
    display = f":{screen.stdout.readline().strip()}"
    environment = {**os.environ, "DISPLAY": display, "GDK_BACKEND": "x11", "HOME": str(folder)}
    # With no graphics card, compositing is only slow.
    environment["WEBKIT_DISABLE_COMPOSITING_MODE"] = "1"
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(browser)
    options.add_argument("--automation")
    proxy = f"127.0.0.1:{stack.enter_context(listening(DeadEnd))}"
    options.set_capability(
        "proxy",
        {"proxyType": "manual", "httpProxy": proxy, "sslProxy": proxy, "noProxy": ["127.0.0.1"]},
    )
    # Given the driver's path, Selenium does not look for one on the network.
    driver = webdriver.WebKitGTK(options=options, service=Service(program, env=environment))
    stack.callback(driver.quit)
    driver.set_script_timeout(SECONDS)
    return WebKit(driver)


STARTS = {"chromium": start_chromium, "firefox": start_firefox, "webkit": start_webkit}


@contextmanager
def started(name, folder):
    with ExitStack() as stack:
        yield STARTS[name](stack, folder)
