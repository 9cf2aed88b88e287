import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from daonra.config.synthesis import METHODS, Synthesis
from daonra.core.paths import ROOT
from daonra.harmonise.reference.published import unfitted
from daonra.report.figures.methods import draw_comparison
from daonra.sources.store import Sources
from daonra.synthesis.comparison import adult_student_error, age_marital_error, assess
from daonra.synthesis.population import synthesise
from persons import impossible
from synthesis import made_up

QUICK = {"genetic": {"generations": 200}}
VARIANTS = [{"method": method} for method in METHODS] + [{"integerisation": "trs"}]
VARIANTS += [{"method": method, "unit": "household"} for method in ("annealing", "genetic", "random")]


@pytest.mark.parametrize("variant", VARIANTS, ids=lambda variant: "-".join(variant.values()))
def test_every_method_makes_possible_people_whatever_the_threads(margins, seed, variant):
    people = synthesise(margins, seed, Synthesis(**variant, **QUICK)).columns
    assert impossible(people) == {}
    assert np.bincount(people["area_id"]).tolist() == margins.ages.sum(axis=(1, 2)).tolist()
    assert people["age"].dtype == np.uint8
    np.testing.assert_equal(
        synthesise(margins, seed, Synthesis(**variant, **QUICK), threads=3).columns, people
    )
    other = synthesise(margins, seed, Synthesis(**variant, **QUICK, seed=1)).columns
    assert (other["education"] != people["education"]).any()


def test_an_areas_people_do_not_depend_on_the_other_areas(margins, seed):
    together = synthesise(margins, seed, Synthesis()).columns
    alone = synthesise(margins.of_areas(np.array([3])), seed, Synthesis()).columns
    np.testing.assert_array_equal(together["education"][together["area_id"] == 3], alone["education"])


@pytest.mark.parametrize("method", ["annealing", "genetic"])
def test_a_search_copies_whole_households(margins, seed, method):
    people = pd.DataFrame(
        synthesise(margins, seed, Synthesis(method=method, unit="household", **QUICK)).columns
    )
    survey = seed["synthetic_survey"].set_index("respondent_id")
    survey["size"] = survey.groupby("household")["age"].transform("size")
    people = people.merge(survey, on="respondent_id", suffixes=("", "_asked"))
    for name in ["age", "sex", "economic_status"]:
        assert (people[name] == people[f"{name}_asked"]).all()
    homes = people[people["household_size"] < 8].groupby("drawn_household_id")
    assert (homes[["household", "area_id"]].nunique() == 1).all(axis=None)
    assert (homes["respondent_id"].nunique() == homes["size"].first()).all()


@pytest.mark.parametrize("unit", ["person", "household"])
def test_the_searches_beat_the_baseline_by_far(seed, unit, tmp_path):
    # A town of the survey's own households, so that a perfect answer exists.
    people = seed["synthetic_survey"].query("household < 400")
    saps = made_up.saps(people)
    sizes = people.groupby("household")["age"].transform("size").value_counts()
    saps[saps.filter(like="T5_2").columns] = [sizes.reindex(range(1, 9), fill_value=0).tolist()]
    town, tables = made_up.margins_of(saps), unfitted(Sources(), {})
    methods = ["ipf", "annealing", "genetic", "random"]
    results = [
        assess(town, seed, tables, pd.Series(["West"]), Synthesis(method=m, unit=unit), None, 1)
        for m in methods
    ]
    comparison = pd.concat(row for row, _ in results)
    rmse = comparison.set_index("method")["median_rmse"]
    assert rmse["ipf"] == 0
    assert max(rmse["annealing"], rmse["genetic"]) < rmse["random"] / 5
    assert comparison["areas_all_fitting"].tolist() == [1, 1, 1, 0]
    draw_comparison(
        comparison, dict(zip(methods, [fit for _, fit in results], strict=True)), tmp_path / "a.png"
    )
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_the_searches_beat_the_published_rmse_on_real_areas(real_margins, seed):
    for method, published in {"annealing": 4.29, "genetic": 4.09}.items():
        row, _ = assess(real_margins, seed, {}, pd.Series(), Synthesis(method=method, **QUICK), 30, 1)
        assert row["median_rmse"].item() < published


def test_the_unfitted_tables_measure_what_is_misplaced():
    people = pd.DataFrame({"area_id": 0, "sex": 0, "age": [20, 20, 30, 30], "marital_status": [1, 0, 0, 1]})
    census = pd.DataFrame({"sex": "F", "age_from": [0, 25], "marital_status": ["SGL", "MAR"], "count": 2})
    assert age_marital_error(people, census) == 50
    students = pd.DataFrame([{"region": "West", "sex": "F", "age_from": 25, "age_to": 34, "share": 0.25}])
    assert (
        adult_student_error(people.assign(economic_status=[1, 1, 1, 0]), pd.Series(["West"]), students) == 100
    )


def test_only_the_keys_that_a_method_reads_can_rerun_it():
    changed = Synthesis(genetic={"generations": 5}, comparison_areas=3)
    assert [changed.for_method(m) != Synthesis().for_method(m) for m in METHODS] == [
        m == "genetic" for m in METHODS
    ]


@pytest.mark.long
def test_the_workflow_compares_the_methods(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config" / "config.yaml").write_text(
        "source: bundled\nsynthesis: "
        "{comparison_areas: 1, genetic: {generations: 3}, annealing: {steps_per_person: 5}}"
    )
    targets = ["results/synthesis/comparison.csv", "results/synthesis/synthetic_survey.csv"]
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", "2", *targets]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    comparison = pd.read_csv(tmp_path / targets[0])
    assert list(comparison)[:6] == [
        "method",
        "areas",
        "seconds",
        "median_r",
        "median_rmse",
        "areas_all_fitting",
    ]
    assert comparison["method"].tolist() == list(METHODS)
    assert comparison["absolute_error"][0] == 0 < comparison["absolute_error"][4]
    assert (pd.read_csv(tmp_path / targets[1])["SYNTHETIC"] == 1).all()
