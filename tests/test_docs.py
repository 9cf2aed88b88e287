import re

import yaml

from daonra.config.load import load_config
from daonra.config.manual import reference
from pipeline import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def test_the_config_reference_is_current():
    assert (ROOT / "docs/config.md").read_text(encoding="utf-8") == reference(), "run `make docs`"
    assert not re.findall(r"^\| (\S+) \|.*\|  \|$", reference(), re.MULTILINE), (
        "these keys have no description"
    )


def test_every_link_leads_somewhere_and_the_index_lists_every_page():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", prose(target), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
                    f"{page.name}: {anchor}"
                )
    index = prose(ROOT / "docs/index.md")
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT / 'docs')})" not in index] == [
        "index.md"
    ]


def test_the_code_names_only_pages_that_exist():
    files = [
        path for folder in ("config", "rules", "workflow", "resources") for path in (ROOT / folder).rglob("*")
    ]
    texts = [
        path.read_text(encoding="utf-8")
        for path in files
        if path.suffix in (".py", ".smk", ".yaml") or path.name == "SOURCES.csv"
    ]
    named = {name for text in texts for name in re.findall(r"docs/[\w/-]+\.md", text)}
    assert named and [name for name in named if not (ROOT / name).exists()] == []


def test_every_config_in_the_manual_is_valid(tmp_path):
    texts = [page.read_text(encoding="utf-8") for page in PAGES]
    blocks = [block for text in texts for block in re.findall(r"```yaml\n(.*?)```", text, re.DOTALL)]
    assert len(blocks) > 10
    for values in map(yaml.safe_load, blocks):
        assert set(values.get("scenarios", ())) <= set(load_config(values, tmp_path).scenarios)


def test_the_outputs_page_names_every_column(finished):
    page = (ROOT / "docs/outputs.md").read_text(encoding="utf-8")
    for name in ("summary", "areas", "ages", "cohort"):
        header = (finished / f"results/M1/{name}.csv").read_text(encoding="utf-8").partition("\n")[0]
        assert [column for column in header.split(",") if not re.search(rf"\b{column}\b", page)] == []
