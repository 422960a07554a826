"""Headless Chromium, driven through chromedriver by as much of W3C WebDriver as the tests need."""

import json
import os
import shutil
import socket
import subprocess
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

TIMEOUT_SECONDS = 60

# The key under which WebDriver gives an element's id.
ELEMENT = "element-6066-11e4-a52e-4f735466cecf"

TAB = "\ue004"

CHROMIUM_FLAGS = [
    "--headless",
    "--window-size=1280,900",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--no-first-run",
    # The pages need no network, and so the browser shall use none.
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]


def wait_until(is_done: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not is_done():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {TIMEOUT_SECONDS} s for {what}")
        time.sleep(0.05)


def request(method: str, url: str, body: object = None) -> Any:
    """Sends one command to chromedriver, and gives its value."""
    data = None if body is None else json.dumps(body).encode()
    command = urllib.request.Request(url, data, {"Content-Type": "application/json"}, method=method)
    # chromedriver is on this computer, so a proxy that the environment names does not apply.
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(command, timeout=TIMEOUT_SECONDS) as response:
            return json.load(response)["value"]
    except urllib.error.HTTPError as error:
        raise RuntimeError(f"{method} {url} {body}: {json.load(error)['value']['message']}") from error


@dataclass(frozen=True)
class Element:
    url: str

    def click(self) -> None:
        request("POST", f"{self.url}/click", {})

    def text(self) -> str:
        """The text that is visible."""
        return str(request("GET", f"{self.url}/text"))

    def label(self) -> str:
        """The name by which a screen reader announces it."""
        return str(request("GET", f"{self.url}/computedlabel"))


@dataclass(frozen=True)
class Browser:
    url: str
    downloads: Path

    def open(self, page: Path) -> None:
        request("POST", f"{self.url}/url", {"url": page.as_uri()})

    def title(self) -> str:
        return str(request("GET", f"{self.url}/title"))

    def find_all(self, selector: str) -> list[Element]:
        found = request("POST", f"{self.url}/elements", {"using": "css selector", "value": selector})
        return [Element(f"{self.url}/element/{element[ELEMENT]}") for element in found]

    def find(self, selector: str) -> Element:
        """The only element that a CSS selector matches."""
        found = self.find_all(selector)
        if len(found) != 1:
            raise LookupError(f"{len(found)} elements match {selector}")
        return found[0]

    def focused(self) -> Element:
        element = request("GET", f"{self.url}/element/active")
        return Element(f"{self.url}/element/{element[ELEMENT]}")

    def press(self, keys: str) -> None:
        """Presses each key in turn, wherever the focus is."""
        strokes = [{"type": stroke, "value": key} for key in keys for stroke in ("keyDown", "keyUp")]
        request("POST", f"{self.url}/actions", {"actions": [{"type": "key", "id": "keyboard", "actions": strokes}]})


def program(name: str) -> str:
    path = shutil.which(name)
    if path is None:
        raise FileNotFoundError(f"{name} is not on the PATH. On Debian, install chromium and chromium-driver.")
    return path


def free_port() -> int:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return int(listener.getsockname()[1])


def is_ready(driver_url: str) -> bool:
    try:
        return bool(request("GET", f"{driver_url}/status")["ready"])
    except OSError:
        return False


@contextmanager
def chromium(folder: Path) -> Iterator[Browser]:
    """A new browser, which keeps its profile and its downloads in `folder`."""
    downloads = folder / "downloads"
    downloads.mkdir(parents=True)
    flags = [*CHROMIUM_FLAGS, f"--user-data-dir={folder / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        # Chromium does not start its sandbox as root.
        flags.append("--no-sandbox")
    options = {"binary": program("chromium"), "args": flags, "prefs": {"download.default_directory": str(downloads)}}

    port = free_port()
    driver_url = f"http://127.0.0.1:{port}"
    driver = subprocess.Popen([program("chromedriver"), f"--port={port}"], stdout=subprocess.DEVNULL)
    try:
        wait_until(lambda: is_ready(driver_url), "chromedriver to start")
        capabilities = {"alwaysMatch": {"goog:chromeOptions": options}}
        session = request("POST", f"{driver_url}/session", {"capabilities": capabilities})
        browser = Browser(f"{driver_url}/session/{session['sessionId']}", downloads)
        try:
            yield browser
        finally:
            request("DELETE", browser.url)
    finally:
        driver.terminate()
        driver.wait()
