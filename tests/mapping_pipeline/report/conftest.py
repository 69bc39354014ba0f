import shutil

import pytest

from tests.mapping_pipeline.report.support import make_runs

QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="session")
def runs(tmp_path_factory):
    return make_runs(tmp_path_factory.mktemp("report"))


@pytest.fixture(scope="module")
def window():
    """Tests share it, as opening one takes a second. Our pages store nothing in the browser."""
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("chromium is not on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=QUIET)
        context = browser.new_context(offline=True, viewport={"width": 1440, "height": 900})
        context.new_page()  # a window closes with its last tab
        yield context


@pytest.fixture
def visit(window):
    """Open a file offline. The test fails if the page logs an error or asks for anything.

    `replace` loads it anew in the last tab, which is quicker than opening another.
    """
    complaints = []

    def new_tab():
        page = window.new_page()
        page.on("pageerror", lambda error: complaints.append(error.stack))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("request", lambda r: r.is_navigation_request() or complaints.append(r.url))
        return page

    def open_page(path, fragment="", replace=False):
        if replace and window.pages[1:]:
            page = window.pages[-1]
            page.goto("about:blank")
        else:
            page = new_tab()
        page.goto(path.as_uri() + fragment)
        return page

    yield open_page
    for page in window.pages[1:]:
        page.close()
    assert complaints == []
