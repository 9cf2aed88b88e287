import re

import pytest
import yaml

from daonra.config.load import load_config
from daonra.config.manual import reference
from pipeline import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def test_the_config_reference_is_current():
    assert (ROOT / "docs/config.md").read_text(encoding="utf-8") == reference(), "run `make docs`"
    assert not re.findall(r"^\| (\S+) \|.*\|  \|$", reference(), re.MULTILINE), (
        "these keys have no description"
    )


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", prose(target), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
                    f"{page.name}: {anchor}"
                )
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in prose(PAGES[0])] == []


@pytest.mark.parametrize(
    "page", ["tutorial.md", "scenarios.md", "life-events.md", "households.md", "dwellings.md"]
)
def test_the_scenarios_in_the_manual_are_valid(page, tmp_path):
    blocks = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    for values in map(yaml.safe_load, blocks):
        assert set(values["scenarios"]) <= set(load_config(values, tmp_path).scenarios)


def test_the_outputs_page_names_every_column(finished):
    page = (ROOT / "docs/outputs.md").read_text(encoding="utf-8")
    for name in ("summary", "areas", "ages", "cohort"):
        header = (finished / f"results/M1/{name}.csv").read_text(encoding="utf-8").partition("\n")[0]
        assert [column for column in header.split(",") if not re.search(rf"\b{column}\b", page)] == []
