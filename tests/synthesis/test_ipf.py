import json
import sys
from pathlib import Path

import numpy as np
import pytest

from daonra.config.synthesis import Synthesis
from daonra.core.errors import DaonraError
from daonra.core.raking import margin, rake
from daonra.harmonise.census.cells import MARGIN_AXES, possible_cells
from daonra.synthesis import mipfp
from daonra.synthesis.fit_tests import fit_by_table, tabulate
from daonra.synthesis.ipf import AreaFitter
from daonra.synthesis.population import synthesise

CASES = json.loads((Path(__file__).parent / "mipfp_cases.json").read_text())["cases"]


@pytest.fixture(scope="module")
def r():
    try:
        return mipfp.load_r()
    except DaonraError:
        pytest.skip("R or rpy2 is not installed")


@pytest.fixture(scope="module")
def has_mipfp(r):
    return mipfp.has_package()


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_fit_equals_the_tables_that_mipfp_fitted(case):
    targets = [(tuple(axes), np.array(m)) for axes, m in zip(case["axes"], case["margins"], strict=True)]
    np.testing.assert_allclose(
        rake(np.array(case["seed"]), targets, "a case", 1000), case["fitted"], rtol=0, atol=1e-6
    )


def test_an_even_seed_gives_the_product_of_the_margins():
    table = rake(np.ones((2, 3)), [((0,), np.array([30, 10])), ((1,), np.array([4, 16, 20]))], "a case")
    np.testing.assert_allclose(table, [[3, 12, 15], [1, 4, 5]])


def test_of_margins_that_conflict_the_last_is_met():
    table = rake(np.eye(2), [((0,), np.array([3, 1])), ((1,), np.array([1, 3]))], "a case")
    np.testing.assert_allclose(table, [[1, 0], [0, 3]])


@pytest.mark.parametrize("area", [0, 2])
def test_the_fast_fit_equals_plain_ipf(cells, margins, area):
    targets = margins.to_fit(area)
    fast = AreaFitter(cells, tolerance=1e-9).fit(targets)
    plain = rake(cells, list(zip(MARGIN_AXES.values(), targets, strict=True)), "a case", 400)
    np.testing.assert_allclose(fast.table, plain, rtol=0, atol=1e-7)
    assert not fast.table[~possible_cells()].any()


@pytest.mark.parametrize("rounds", [1, 200])
def test_the_residual_is_the_largest_gap_to_a_margin(cells, margins, rounds):
    targets = margins.to_fit(0)
    fit = AreaFitter(cells, max_iterations=rounds).fit(targets)
    gaps = [
        abs(margin(fit.table, axes) - t).max() for axes, t in zip(MARGIN_AXES.values(), targets, strict=True)
    ]
    assert fit.residual == pytest.approx(max(gaps))
    assert (fit.residual <= 0.01) == (rounds == 200)


def test_fit_equals_loglin_in_r(r, cells, margins):
    # loglin takes its margins from a table, so any table with the area's margins will do.
    targets = margins.to_fit(0)
    table = (
        AreaFitter(possible_cells().astype(float), tolerance=1e-10, max_iterations=5000).fit(targets).table
    )
    axes = r.r["list"](*(r.IntVector([axis + 1 for axis in kept]) for kept in MARGIN_AXES.values()))
    options = {"start": mipfp.to_r(cells), "fit": True, "eps": 1e-8, "iter": 1000, "print": False}
    fitted = r.r["as.vector"](r.r["loglin"](mipfp.to_r(table), axes, **options).rx2("fit"))
    native = AreaFitter(cells, tolerance=1e-9).fit(targets).table
    assert abs(native - table).max() > 1
    np.testing.assert_allclose(native.ravel(order="F"), np.array(fitted), rtol=0, atol=1e-6)


def test_mipfp_itself_gives_the_same_fit_and_exact_people(has_mipfp, seed, cells, margins):
    if not has_mipfp:
        pytest.skip("R's package mipfp is not installed")
    one = margins.of_areas(np.array([0]))
    theirs = mipfp.MipfpFitter(cells, tolerance=1e-5).fit(one.to_fit(0))
    native = AreaFitter(cells, tolerance=1e-9).fit(one.to_fit(0))
    np.testing.assert_allclose(theirs.table, native.table, rtol=0, atol=1e-6)
    people = synthesise(one, seed, Synthesis(engine="mipfp", tolerance=1), threads=2).columns
    assert fit_by_table(tabulate(people, one), one)["absolute_error"].sum() == 0


def test_without_the_r_package_the_error_says_how_to_install_it(has_mipfp, seed, margins):
    if has_mipfp:
        pytest.skip("R's package mipfp is installed")
    with pytest.raises(DaonraError, match=r"R lacks the package mipfp.*install\.packages"):
        synthesise(margins, seed, Synthesis(engine="mipfp"))


def test_without_rpy2_the_error_says_how_to_install_it(monkeypatch, seed, margins):
    monkeypatch.setitem(sys.modules, "rpy2", None)
    with pytest.raises(DaonraError, match=r"rpy2 is not installed.*daonra\[mipfp\]"):
        synthesise(margins, seed, Synthesis(engine="mipfp"))
