import numpy as np
import pytest

from daonra.assumptions.mortality import death_chances, life_expectancy, life_tables
from daonra.core.categories import Sex
from daonra.harmonise.rates.bundle import build
from daonra.io.bundles import array
from daonra.sources.store import Sources
from models import scenario

YEARS = range(2022, 2058)


@pytest.fixture(scope="module")
def rates():
    return build(Sources(), {"reference": {}})


def test_a_constant_risk_gives_the_closed_form():
    qx = np.full(2000, 0.1)
    assert life_expectancy(qx) == pytest.approx(
        1 / 0.1 - 0.5 - 0.4 * 0.1
    )  # infants who die live 0.1, not 0.5
    assert death_chances(qx)[0][1:50] == pytest.approx(0.1)


def test_the_published_table_gives_its_published_life_expectancy(rates):
    assert life_expectancy(array(rates["life_table"], "qx")) == pytest.approx([83.4, 79.6], abs=0.06)


def test_improvement_reaches_the_csos_life_expectancy_for_2057(rates):
    expectancy = life_expectancy(life_tables(rates, scenario().mortality, YEARS))
    assert expectancy[0] == pytest.approx([83.9, 80.2], abs=1e-6)
    assert expectancy[-1] == pytest.approx([89.1, 86.2], abs=0.1)


def test_death_rates_do_not_fall_in_the_last_ages(rates):
    assert (np.diff(array(rates["life_table"], "qx")[:, 95:]) > 0).all()


def test_people_are_half_a_year_older_than_their_age(rates):
    qx = array(rates["life_table"], "qx")
    assert death_chances(qx)[0][:, 60:85] == pytest.approx((qx[:, 60:85] + qx[:, 61:86]) / 2, rel=0.005)


def test_improvement_is_by_sex_and_tapers_with_age(rates):
    tables = life_tables(rates, scenario(mortality={"improvement": {"F": 0, "M": 0.02}}).mortality, YEARS)
    assert tables[1, Sex.F] == pytest.approx(tables[0, Sex.F])
    assert (tables[1] / tables[0])[Sex.M, [40, 90, 95, 100]] == pytest.approx([0.98, 0.98, 0.99, 1])
