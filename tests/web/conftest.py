import contextlib
import json
import shutil
import urllib.error
import urllib.request

import pytest

from tests.library.making import confine_to_home
from tests.plugins.fixtures import missing
from vstpreset.library import Library
from vstpreset.system.host_settings import DEFAULT_TIMEOUT, HostSettings
from vstpreset.web.browse import server

# Generous, since nothing waits that long unless it fails.
PATIENCE_MS = 120_000
_FLAGS = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


@pytest.fixture(scope="package")
def browser():
    path = shutil.which("chromium") or missing("chromium", linux_only=True)
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_FLAGS.split())


@pytest.fixture
def page(browser, serve):
    """A tab. A script's error, a breach of the policy or a request elsewhere fails the test.

    It needs `serve` so that it is closed before the server is.
    """
    context = browser.new_context(viewport={"width": 1300, "height": 800})
    context.set_default_timeout(PATIENCE_MS)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
    own = ("http://127.0.0.1:", "file:", "data:")
    page.on("request", lambda each: each.url.startswith(own) or faults.append(each.url))
    yield page
    context.close()
    assert not faults


class Client:
    def __init__(self, url):
        self.url = url
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def send(self, path, body=None, headers=None):
        """Gives the response, whatever its status. A path with a leading / leaves the token out."""
        url = self.url.rsplit("/", 2)[0] + path if path.startswith("/") else self.url + path
        data = None if body is None else json.dumps(body).encode()
        headers = {"Content-Type": "application/json"} | (headers or {})
        try:
            return self._opener.open(urllib.request.Request(url, data, headers))
        except urllib.error.HTTPError as error:
            return error

    def ask(self, path, body=None):
        with self.send(f"api/{path}", body) as response:
            return json.load(response)

    def key(self, name):
        (key,) = (row["key"] for row in self.ask("presets")["rows"] if row["name"] == name)
        return key

    def run(self, name, kind="preview", **body):
        path = f"presets/{self.key(name)}/{kind}"
        while (reply := self.ask(path, body))["state"] == "waiting":
            body.pop("again", None)
        return reply


@pytest.fixture
def serve(home, monkeypatch):
    """`serve()` indexes the folders `user` and `factory` of the home, and gives a Client."""
    confine_to_home(monkeypatch, home)
    monkeypatch.setattr(server, "default_folder", lambda: str(home / "previews"))
    with contextlib.ExitStack() as stack:

        def start(*, index=True, timeout=DEFAULT_TIMEOUT, **options):
            library = Library(home / "index.sqlite")
            if index:
                library.refresh()
            started = server.Server(library, HostSettings(timeout), **options)
            return Client(stack.enter_context(started).url)

        yield start
