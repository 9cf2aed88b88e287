"""A config means the same however it was typed or saved."""

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from daonra.config.scenario import Fertility, Migration

PLAIN = """\
source: bundled
mirror: Sonraí CSO
seeds: 1000
scale: 0.02
scenarios:
  Dún Laoghaire:
    extends: M2
    fertility:
      tfr: {2022: 1.55, 2035: 1.1}
    migration:
      net: -5000
      immigrants: {2030: 45000, 2040: 995000}
    moves: {age_profiles: census}
"""
FORMS = {
    **{
        name: PLAIN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman")
    },
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "tabs to indent": PLAIN.replace("  ", "\t"),
    "tabs after colons and lines": PLAIN.replace(": ", ":\t").replace("\n", "\t\n\t\n"),
    "pasted from a page": PLAIN.replace("  ", "\xa0\xa0").replace(": ", ":\xa0").replace("-5", "\u22125"),
    "curly quotes": PLAIN.replace("Sonraí CSO", "“Sonraí CSO”").replace("M2", "‘M2’"),
    "accents apart": unicodedata.normalize("NFD", PLAIN),
    "thousands": PLAIN.replace("995000", "995,000.0").replace("000\n", ",000\n").replace("45000", "45,000"),
    "quoted thousands": PLAIN.replace("1000\n", '"1,000"\n').replace("45000", "'45,000'"),
    "spaced thousands": PLAIN.replace("45000", "45 000").replace("995000", "995\u202f000"),
    "decimal commas": PLAIN.replace(".", ","),
    "a zero before three decimals": PLAIN.replace("0.02", "0,020"),
    "exponents": PLAIN.replace("0.02", "2e-2").replace("45000", "4.5e4"),
    "letter case": PLAIN.replace("bundled", "Bundled").replace("census", "CENSUS").replace("M2", "m2"),
    "empty headings": PLAIN + "download:\n  # attempts: 2\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_config(load, form):
    expected = load(PLAIN)
    assert expected.scenarios["Dún Laoghaire"].migration.emigrants == {
        1990: 50000,
        2030: 50000,
        2040: 1000000,
    }
    assert FORMS[form] != PLAIN and load(FORMS[form]) == expected


@given(st.integers(0, 1_000_000), st.sampled_from([",", " ", "\xa0", "'", ""]))
def test_a_count_may_have_any_thousands_separator(count, separator):
    typed = f"{count:,}".replace(",", separator)
    assert Migration(immigrants={2030: typed}, emigrants=typed).immigrants == {2030: count}


@given(st.integers(0, 600))
def test_a_rate_may_have_a_decimal_comma(hundredths):
    assert Fertility(tfr=f"{hundredths // 100},{hundredths % 100:02}").tfr == {1990: hundredths / 100}


def test_yaml_does_not_guess_at_names_and_ids(load):
    config = load(
        "export: {areas: [017001, 27001]}\n"
        "scenarios:\n  no:\n    description: 2026-01-01\n    areas: {017001: {max_growth_percent: 010}}\n"
    )
    assert config.export.areas == ["017001", "27001"]
    assert config.scenarios["no"].description == "2026-01-01"
    assert config.scenarios["no"].areas["017001"].max_growth_percent == 10


def test_text_that_looks_like_a_number_stays_text(load):
    assert load("mirror: 1,000\n").mirror == "1,000"


def test_the_command_line_gives_text_and_wins(load):
    config = load("mirror: a\nseeds: 3\n", mirror="null", seeds=["7", "8"], scale="0,5", geography="ED")
    assert (config.mirror, config.seeds, config.scale, config.geography) == (None, [7, 8], 0.5, "ed")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("seeds: 2\nseeds: 3\n", "line 2, column 1: key 'seeds' is given twice"),
        ("scenarios:\n  a:\n\textends: M2\n", "line 3: some lines are indented by tabs and some by spaces"),
        ("seeds: [1, 2\nscale: 1\n", "line 2, column 6"),
        ("seeds=2\n", "expected lines of the form `key: value`"),
        (b"PK\x03\x04\x00\x00\xff", "is not a text file"),
        ("scale: yes\n", "scale: input should be a valid number"),
        ("seeds: 1,2\n", "a list of seeds, not '1,2'"),
        (
            "scenarios: {a: {fertility: {tfr: '1,550'}}}",
            "scenarios.a.fertility.tfr: 1,550 is not between 0 and 6",
        ),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(refusal, content, said):
    message = refusal(content)
    assert "config.yaml: " in message and said in message


@pytest.mark.parametrize("name", ["config.yml", "config.yaml.txt", "scenarios.yml"])
def test_a_misnamed_file_is_not_ignored(refusal, name):
    assert f"{name}: is not read" in refusal("seeds: 2\n", name)
