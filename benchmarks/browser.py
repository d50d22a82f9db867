"""Debian's Chromium, kept off the network. The tests use it too."""

import os
import shutil
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

_FLAGS = (
    "headless=new",
    "disable-background-networking",
    "disable-component-update",
    "host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "window-size=1280,1000",
)


def chromium() -> Any:
    """A driver, for a `with`. Names that end in .test lead to loopback."""
    options = webdriver.ChromeOptions()
    for flag in *_FLAGS, *["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
