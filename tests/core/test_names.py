import pytest

from daonra.core.names import display_name, irish_name


@pytest.mark.parametrize(
    "name",
    ["St. Mary's", "Bray No. 3", "O'Briensbridge", "Lucan-St. Helens", "Castle B", "Capard/Brisha", "McKee"],
)
def test_capitals_become_ordinary_names(name):
    assert display_name(name.upper().replace("ST.", "St.").replace("NO.", "No.")) == name


@pytest.mark.parametrize(
    "name", ["An Daingean", "Gleann na gCaorach", "Baile an tSagairt", "Baile na hAbhann", "Béal na mBuillí"]
)
def test_irish_names_keep_their_small_letters(name):
    assert irish_name(name.upper()) == name
