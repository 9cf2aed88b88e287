import pandas as pd
import pytest

from daonra.report.about import bearable
from report.reading import MARKUP


def test_a_profile_has_the_numbers_of_the_files_and_keeps_names_as_text(reported, places, visit_plain):
    book = pd.read_excel(reported / "results/M1/profiles/Carlow.xlsx", sheet_name=None)
    own = places.query("level == 'authority' and name == 'Carlow'").reset_index()
    assert book["Summary"].to_numpy() == pytest.approx(own[book["Summary"].columns].to_numpy(), abs=0.001)
    assert book["Households"].iloc[:, 1:].sum(axis=1).tolist() == pytest.approx(
        (2 * own["households"]).tolist(), abs=0.01
    )
    assert book["Dwellings"]["built"].tolist() == pytest.approx(own["completions"][1:].tolist(), abs=0.001)
    assert {f"{MARKUP} school", "=1+1"} in [set(sheet.get("name", ())) for sheet in book.values()]

    page = visit_plain(reported / "results/M1/profiles/Carlow.html")
    people = page.locator("#summary tr", has_text="People").locator("td").all_inner_texts()
    assert people == [
        f"{own['population'][0]:,.0f}",
        *(f"{bearable(value):,.0f}" for value in own["population"][5::5]),
    ]
    assert f"{MARKUP} school" in page.inner_text("body") and not page.locator("img, b, script").count()
