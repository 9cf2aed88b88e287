import logging

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from daonra.config.survey import Survey
from daonra.config.synthesis import Synthesis
from daonra.core.categories import Education, Marital, Sex, Status
from daonra.core.errors import DaonraError
from daonra.core.raking import margin
from daonra.harmonise.census.cells import AXES, CLASS_OF_AGE
from daonra.harmonise.seed import bundle as seed_bundle
from daonra.harmonise.seed.respondents import RESTRICTED
from daonra.harmonise.seed.survey_sample import as_survey_file
from daonra.sources.store import Sources
from daonra.sources.survey import read_survey
from daonra.synthesis.by_ipf import seed_table
from daonra.synthesis.population import synthesise
from gathering import digest
from persons import impossible


@pytest.fixture
def file(seed):
    """A small survey in numeric codes, with uneven weights and some blanks. It is not marked synthetic."""
    frame = as_survey_file(seed["synthetic_survey"][:600]).drop(columns="SYNTHETIC")
    numeric = frame.columns.drop("CITIZENSHIP")
    frame[numeric] = frame[numeric].astype(float)
    frame.loc[::50, "HATLEVEL"] = np.nan
    return frame.assign(
        COEFFQ=np.round(np.random.default_rng(0).uniform(50, 1500, 600), 2), NOTE="Dún Laoghaire"
    )


def build(frame, folder, **survey):
    frame.to_csv(folder / "lfs.csv", index=False)
    return seed_bundle.build(Sources(), {"lfs": str(folder / "lfs.csv"), "survey": survey})


def read(frame, folder, **survey):
    frame.to_csv(folder / "lfs.csv", index=False)
    return read_survey(folder / "lfs.csv", Survey(**survey)).table


def test_the_four_formats_give_the_same_seed(file, tmp_path):
    expected = digest(build(file, tmp_path))
    for name, write in {
        "dta": pyreadstat.write_dta,
        "sav": pyreadstat.write_sav,
        "xpt": pyreadstat.write_xport,
    }.items():
        labels = {} if name == "xpt" else {"variable_value_labels": {"SEX": {1: "Male", 2: "Female"}}}
        write(file, path := str(tmp_path / f"my lfs.{name}"), **labels)
        assert digest(seed_bundle.build(Sources(), {"lfs": path})) == expected, name


def test_a_text_file_reads_the_same_however_it_was_saved(file, tmp_path):
    file = file[:60]
    expected = read(file, tmp_path)

    @given(
        st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), ("|", ".")]),
        st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16"]),
        st.sampled_from(["\n", "\r\n", "\r"]),
        st.sampled_from(["", "Labour Force Survey, Q3\n\n"]),
        st.permutations(list(file)),
        st.sampled_from([str.lower, str.upper]),
        st.booleans(),
    )
    def check(marks, encoding, newline, title, order, case, thousands):
        separator, decimal = marks
        frame = file[order].rename(columns=case)
        if thousands:
            swap = str.maketrans(",.", ".,") if decimal == "," else {}
            frame[case("COEFFQ")] = [f"{weight:,.2f}".translate(swap) for weight in file["COEFFQ"]]
        text = title + frame.to_csv(index=False, sep=separator, decimal=decimal) + separator * 3 + "\n\n"
        (tmp_path / "saved.csv").write_bytes(text.replace("\n", newline).encode(encoding))
        pd.testing.assert_frame_equal(read_survey(tmp_path / "saved.csv", Survey()).table, expected)

    check()


def test_the_synthetic_file_reads_back_as_it_was_made(seed, tmp_path):
    sample = seed["synthetic_survey"][:3000]
    bundle = build(as_survey_file(sample), tmp_path)
    assert RESTRICTED not in bundle
    pd.testing.assert_frame_equal(bundle["respondents"][list(AXES)], sample[list(AXES)])


def test_the_seed_and_the_status_shares_follow_the_weights(file, tmp_path):
    men = file[:400].assign(
        SEX=1, AGE=42, HATLEVEL=600, CITIZENSHIP="IE", MAINSTAT=[1, 2] * 200, COEFFQ=[1, 3] * 200
    )
    bundle = build(men, tmp_path)
    status = margin(seed_table(bundle), (0, 1, 3))[Sex.M, CLASS_OF_AGE[42]]
    assert status[Status.UNE] / status[Status.W] == pytest.approx(3, rel=0.01)
    shares = bundle["status_shares"].set_index(["sex", "age_from", "citizenship", "education", "status"])[
        "share"
    ]
    assert shares["M", 40, "IE", "DEG", "UNE"] == pytest.approx(0.75, abs=0.005)
    assert shares["M", 40, "UK", "P", "UNE"] == pytest.approx(0.75, abs=0.03)  # borrowed from men of that age
    assert shares["F", 40, "IE", "DEG", "UNE"] < 0.1  # and with no women, from the published figures


def test_the_very_old_never_get_a_childs_status(file, tmp_path):
    file.loc[:199, ["AGE", "MAINSTAT", "HATLEVEL", "SEX"]] = [92, 9, 999, 2]
    old = build(file, tmp_path)[RESTRICTED][:200]
    assert not old["economic_status"].isin([Status.NA, Status.S]).any()
    assert (old["economic_status"] == Status.R).mean() > 0.6
    assert (old["education"] <= Education.D).all()


def test_impossible_answers_are_replaced_and_the_others_kept(file, tmp_path):
    file.loc[0, ["AGE", "MARSTAT", "MAINSTAT", "HATLEVEL"]] = [16, 2, 1, 800]
    people = build(file, tmp_path)[RESTRICTED]
    assert impossible({name: people[name].to_numpy() for name in people}) == {}
    assert people.loc[0, ["age", "marital_status", "economic_status"]].tolist() == [16, Marital.SGL, Status.W]


def test_age_bands_become_single_years_that_suit_the_other_answers(file, tmp_path):
    banded = file.assign(AGECLASS=np.minimum(file["AGE"] // 5, 17) + 1).drop(columns="AGE")
    people = build(banded, tmp_path)[RESTRICTED]
    assert (np.minimum(people["age"] // 5, 17) + 1 == banded["AGECLASS"]).all()
    assert people["age"].nunique() > 80
    assert impossible({name: people[name].to_numpy() for name in people}) == {}


def test_another_survey_is_mapped_in_the_config(file, margins, tmp_path):
    other = pd.DataFrame(
        {"who": file.index + 7000, "gender": file["SEX"].map({1: "man", 2: "woman"}), "yrs": file["AGE"]}
    )
    absent = dict.fromkeys([*AXES[2:], "household", "weight"])
    sex = {"column": "gender", "codes": {"Man": "M", "w*": "F"}}
    bundle = build(other, tmp_path, id="who", age="yrs", sex=sex, **absent)
    people = synthesise(margins, bundle, Synthesis(method="annealing")).columns
    copied = other.set_index("who").loc[people["respondent_id"]]
    assert (copied["yrs"] == people["age"]).all()
    assert ((copied["gender"] == "man") == (people["sex"] == Sex.M)).all()
    with pytest.raises(DaonraError, match="survey has no households"):
        synthesise(margins, bundle, Synthesis(method="annealing", unit="household"))


def test_the_annual_file_is_read_by_quarter(file, tmp_path, caplog):
    expected = read(file, tmp_path)
    household = pd.factorize(file["HHNUM"])[0]
    old_levels = {100: 11, 200: 21, 300: 32, 400: 42, 500: 51, 600: 52, 800: 60}
    annual = file.drop(columns=["HHNUM", "CITIZENSHIP", "COEFFQ", "YEARESID"]).assign(
        refperiod=[f"2023Q{number % 4 + 1}" for number in household],
        QHHNUM=household // 4,
        CITIZENSHIP_SUMMARY=np.array([[1, 1], [2, 2], [3, 4], [5, 6]])[
            expected["citizenship"], file.index % 2
        ],
        HATLEVEL=file["HATLEVEL"].mask(file.index % 2 == 0, file["HATLEVEL"].replace(old_levels)),
    )
    pd.testing.assert_frame_equal(read(annual, tmp_path), expected.assign(weight=1.0, recent_immigrant=-1))
    assert "so everyone counts the same" in caplog.text and "recent immigrants are estimated" in caplog.text
    for key in ("weight", "period", "age"):
        with pytest.raises(DaonraError, match=f"no variable MINE. Set survey.{key}"):
            read(annual, tmp_path, **{key: "mine"})


def test_an_unknown_code_is_named_with_its_variable_and_count(file, tmp_path):
    file.loc[:6, "MAINSTAT"] = 42
    with pytest.raises(
        DaonraError, match=r"lfs.csv: variable MAINSTAT has the unknown code '42' \(7 respondents"
    ):
        read(file, tmp_path)
    answers = read(file, tmp_path, economic_status={"codes": {42: "OTH"}})
    assert (answers["economic_status"][:7] == Status.OTH).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda f: f.drop(columns="HATLEVEL"), "no variable HATLEVEL. Set survey.education"),
        (lambda f: f.drop(columns="AGE"), "no variable AGE or AGECLASS"),
        (lambda f: f.assign(AGE=f["AGE"].mask(f.index == 4)), "AGE is not an age in years .* data row 5"),
        (lambda f: f.assign(COEFFQ=-f["COEFFQ"]), "COEFFQ is not a weight"),
        (lambda f: f.assign(COEFFQ=0), "every weight is zero"),
        (lambda f: f.assign(COEFFQ=["1,234", "987"] * 300), "thousands or decimals"),
        (lambda f: f.assign(HHNUM=1), "household of more than 30"),
        (lambda f: f.assign(HHNUM=f.index % 60), "households of 10.0 people on average.*survey.period"),
        (lambda f: f.assign(HHNUM=f.index), "households of 1.0 people on average.*to null"),
        (lambda f: f.assign(CITIZENSHIP=1), "CITIZENSHIP has the unknown code '1'"),
        (lambda f: f.assign(sex=1), "SEX occurs twice"),
        (lambda f: f[:0], "no respondents"),
    ],
)
def test_a_wrong_survey_is_refused(file, tmp_path, change, message):
    with pytest.raises(DaonraError, match=message):
        read(change(file), tmp_path)


@pytest.mark.parametrize("name", ["lfs.csv", "lfs.dta", "lfs.sav", "lfs.sas7bdat", "lfs.xpt", "lfs.docx"])
def test_a_damaged_file_is_refused_without_being_quoted(file, tmp_path, name):
    (tmp_path / name).write_text(file.to_csv(index=False) + "1,SECRET\n")
    with pytest.raises(DaonraError, match=name) as refusal:
        read_survey(tmp_path / name, Survey())
    assert "SECRET" not in str(refusal.value)


def test_missing_weights_and_empty_variables_bring_warnings(file, tmp_path, caplog):
    answers = read(file.assign(COEFFQ=file["COEFFQ"].mask(file.index < 2), YEARESID=""), tmp_path)
    assert answers["respondent_id"][0] == 3
    assert "no weight are left out (2)" in caplog.text
    assert "YEARESID has no answers" in caplog.text


def test_a_mapping_to_no_category_is_refused():
    with pytest.raises(ValidationError, match="unknown category 'WORK'"):
        Survey(economic_status={"codes": {1: "WORK"}})


def test_codes_with_other_meanings_bring_a_warning(file, tmp_path, caplog):
    build(file, tmp_path)
    assert "unlike the census" not in caplog.text
    build(file.assign(MARSTAT=file["MARSTAT"].replace({2: 3, 3: 2})), tmp_path)
    assert "marital_status is very unlike the census" in caplog.text


def test_only_copies_of_real_respondents_are_restricted(file, margins, seed, tmp_path, caplog):
    with caplog.at_level(logging.INFO):
        real = build(file.assign(PID=file.index + 987_654_000), tmp_path, id="PID")
        for bundle, method, restricted in [
            (real, "random", True),
            (real, "ipf", False),
            (seed, "random", False),
        ]:
            assert (
                synthesise(margins, bundle, Synthesis(method=method)).metadata.get("restricted", False)
                == restricted
            )
    assert "600 respondents" in caplog.text
    assert "987654" not in caplog.text
