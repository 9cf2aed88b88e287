import os
import shutil

import pytest
from filelock import FileLock

from pipeline import snakemake, write_config
from report.reading import MARKUP


@pytest.fixture(scope="session")
def reported(tmp_path_factory, with_a_past):
    """A run on the stand-in, with the page and every table that M1's figures read. Do not change it."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base) / "shared report"
    with FileLock(f"{folder}.lock"):
        if not (printed := folder / "printed.txt").exists():
            # At this scale the results are not whole numbers.
            write_config(
                folder,
                mirror=str(with_a_past / "mirror"),
                places={"catchment": "catchments.csv"},
                scale=0.015,
                seeds=1,
                save_people="none",
                uncertainty={"paths": 10},
            )
            (folder / "catchments.csv").write_text(
                f"place,ED,share\n{MARKUP} school,Carlow No. 1,1\n=1+1,Carlow No. 2,0.5\n"
            )
            own = (
                "profiles/Carlow.html",
                "place_ages.csv",
                "projection.xlsx",
                "areas.gpkg",
                "figures/labour_force.png",
                "cohort.csv",
            )
            done = snakemake(folder, "results/report.html", *(f"results/M1/{name}" for name in own))
            printed.write_text(done.stdout, encoding="utf-8")
    return folder


@pytest.fixture(scope="session")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on PATH")
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-gpu",
    ]
    with sync_api.sync_playwright() as playwright:
        opened = playwright.chromium.launch(executable_path=program, args=quiet)
        yield opened
        opened.close()


@pytest.fixture
def visit_plain(browser):
    """Opens a page that has no script."""
    page = browser.new_page()
    yield lambda path: page.goto(path.as_uri()) and page
    page.close()


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails if the page logs an error, opens a dialog or asks for anything but itself."""
    faults, contexts = [], []

    def open_page(path, address="", **device):
        contexts.append(browser.new_context(**({"viewport": {"width": 1300, "height": 900}} | device)))
        page = contexts[-1].new_page()
        page.on(
            "console", lambda message: message.type in ("error", "warning") and faults.append(message.text)
        )
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
        page.on(
            "request",
            lambda request: request.url.startswith((path.as_uri(), "blob:")) or faults.append(request.url),
        )
        page.goto(path.as_uri() + address)
        page.wait_for_selector("body[data-view]")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
