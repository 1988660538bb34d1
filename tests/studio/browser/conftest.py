"""Chromium on the real page. `make test-browser` runs these."""

import shutil
from contextlib import ExitStack

import pytest

from support.browser import Page
from support.studio import running_studio


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "Chromium is not on the PATH; run `make test-browser`"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def studio(tmp_path_factory):
    with running_studio(tmp_path_factory.mktemp("studio")) as running:
        yield running


@pytest.fixture
def visit(chromium, tmp_path, request):
    """With arguments or a fault, on a studio of its own. No page may raise an error or ask another host."""
    pages = []
    with ExitStack() as cleanup:

        def visiting(*arguments, fault="", **settings):
            own = running_studio(tmp_path, *arguments, fault=fault) if arguments or fault else None
            server = cleanup.enter_context(own) if own else request.getfixturevalue("studio")
            context = cleanup.enter_context(chromium.new_context(**settings))
            pages.append(Page(context.new_page(), server, tmp_path))
            return pages[-1]

        yield visiting
        assert [each for page in pages for each in page.mishaps] == []
