"""The book as a student gets it, and a browser to read it in."""

import os
import shutil
import subprocess
import sys
import venv
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def coevo_command(request, tmp_path_factory):
    """The command, from a wheel that is installed in a clean environment."""
    if request.config.getoption("--built"):
        return Path(sys.executable).with_name("coevo")
    folder = tmp_path_factory.mktemp("installed")
    venv.create(folder, with_pip=True)
    pip = [folder / "bin" / "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
    (wheel,) = folder.glob("*.whl")
    subprocess.run([*pip, "install", "-c", ROOT / "requirements.lock", wheel], check=True)
    return folder / "bin" / "coevo"


@pytest.fixture(scope="session")
def book(request, coevo_command, tmp_path_factory):
    """The folder that `coevo book` wrote and built."""
    if request.config.getoption("--built"):
        return ROOT
    folder = tmp_path_factory.mktemp("student") / "my book"
    environment = os.environ | {"GITHUB_REPOSITORY": ""}
    subprocess.run(
        [coevo_command, "book", folder], cwd=folder.parent, env=environment, check=True
    )
    return folder


@pytest.fixture(scope="session")
def site(book):
    return book / "_build" / "html"


@pytest.fixture(scope="session")
def served(site):
    handler = partial(SimpleHTTPRequestHandler, directory=site)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="session")
def chromium():
    mac = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
    found = filter(
        None, map(shutil.which, ["chromium", "google-chrome", "chromium-browser", mac])
    )
    return next(found, None) or pytest.skip("needs Chromium or Google Chrome on the PATH")


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])


@pytest.fixture
def page(browser):
    """A page that fails its test on any script error, failed load or outside request."""
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    page, problems = context.new_page(), []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(lambda url: urlsplit(url).hostname not in (None, "127.0.0.1"), refuse)
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda line: line.type == "error" and problems.append(str(line)))
    yield page
    context.close()
    assert not problems
