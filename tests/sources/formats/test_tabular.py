import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from daonra.core.errors import DaonraError
from daonra.sources.formats.tabular import read_table
from sources.forms import WORKBOOK, forms, save

COLUMNS = {"name": str, "people": int, "rate": float}
NAMES = ["Dún Laoghaire", "O'Brien's Bridge", "Cork, South", 'An "Cóbh"', "NA", "RÁTH MICHÍL; BRÉ"]
ROWS = st.lists(
    st.tuples(
        st.sampled_from(NAMES), st.integers(0, 10**7), st.integers(-(10**8), 10**8).map(lambda n: n / 1000)
    ),
    min_size=1,
    max_size=8,
)


def read(tmp_path, content, columns=COLUMNS):
    path = tmp_path / "my table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(path, columns)[0]


@given(ROWS, forms() | st.just(WORKBOOK))
def test_any_ordinary_form_gives_the_same_table(tmp_path_factory, rows, form):
    rows = [*rows, ("Dún Dealgan", 12, 0.25)]  # shows the decimal mark
    path = save(pd.DataFrame(rows, columns=list(COLUMNS)), tmp_path_factory.mktemp("t") / "t", form, ["name"])
    assert sorted(read_table(path, COLUMNS)[0].itertuples(index=False, name=None)) == sorted(rows)


@given(st.binary(max_size=60) | st.text('0123456789,;."\n -e%a', max_size=40).map(str.encode))
def test_any_bytes_are_read_or_refused_by_name(tmp_path_factory, tail):
    try:
        table = read(tmp_path_factory.mktemp("t"), b"name,people,rate\n" + tail)
    except DaonraError as error:
        assert "my table.csv" in str(error) and "\n" not in str(error)
    else:
        assert table["people"].dtype == "int64"


@pytest.mark.parametrize(
    ("content", "people", "rate"),
    [
        ("sep=;\nname;people;rate\na;1.234;0,5\n", 1234, 0.5),
        ('name,people,rate\na,"1,234",1.234\n', 1234, 1.234),
        ('name , people , rate\n"a" , ="007" , 3.5%\n', 7, 0.035),
        ("# people by name\nname|people|rate\na|1'234|−1e-3\nname|people|rate\nSource: us\n", 1234, -0.001),
        ("name,people,rate,,\na,12.0,.5,,\n", 12, 0.5),
    ],
)
def test_spellings_of_numbers(tmp_path, content, people, rate):
    assert read(tmp_path, content).to_numpy().tolist() == [["a", people, rate]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name;people;rate\na;1;1.234\n", "row 2, column rate: '1.234' may be a decimal or thousands"),
        (
            "name;people;rate\na;1;0,5\nb;1;0,6\nc;1;0.7\n",
            "row 4, column rate: '0.7' is not a number in a file",
        ),
        ("name,people,rate\na,5678,1\nb,1.234,1\n", "row 3, column people: '1.234' is not a whole number"),
        ("Title\n\nname,people,rate\n\na,..,1\n", r"row 5, column people: '\.\.' stands where a number"),
        ("name,people,rate\na,<5,1\n", "row 2, column people: '<5' is not a number"),
        ("name,people,rate\na,1,inf\n", "row 2, column rate: 'inf' is not a number"),
        ("name,people,rate\na,1e99,1\n", "row 2, column people: '1e99' is too large"),
        ("name,people,rate\na,1,0,5\n", "row 2: has more cells than the header"),
        ('name,people,rate\n"a,1,1\nb,2,2\n', "row 2: a quotation mark is never closed"),
        ("name,people,rate,Rate\na,1,1,2\n", "column rate: occurs twice"),
        ("name,people\na,1\n", "has no column rate"),
        ("name,people,rate\n", "has no rows"),
        ("x,y\n1,2\n", "no row near the top names the columns name, people, rate"),
        ("", "is empty"),
        ("<!DOCTYPE html><p>name,people", "is a web page"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as .xlsx or CSV"),
        (b"PK\x03\x04 cut off", "is damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is not a text file"),
    ],
)
def test_refusals_name_the_place(tmp_path, content, message):
    with pytest.raises(DaonraError, match=f"my table.csv.*{message}"):
        read(tmp_path, content)


def test_two_sheets_with_the_table_are_ambiguous(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "t.xlsx") as book:
        for name in ("Old", "New"):
            pd.DataFrame([("a", 1, 1.5)], columns=list(COLUMNS)).to_excel(book, sheet_name=name)
    with pytest.raises(DaonraError, match="'Old' and 'New' both hold"):
        read_table(path, COLUMNS)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (path := tmp_path / "t.csv").open("wb") as file:
        file.truncate(500_000_001)
    with pytest.raises(DaonraError, match="limit of 500 MB"):
        read_table(path, COLUMNS)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Нова школа"),
        ("gbk", "新校"),
        ("cp932", "ギガキオ"),
        ("cp949", "학교"),
        ("cp1250", "Wrocław"),
    ],
)
def test_names_in_another_alphabets_code_page_are_not_guessed(tmp_path, encoding, name):
    (path := tmp_path / "t.csv").write_text(f"place,n\nNaas,1\n{name},2\n", encoding=encoding)
    with pytest.raises(
        DaonraError, match=r"t.csv, line 3: .* not Western European; save the file as CSV UTF-8"
    ):
        read_table(path, {"place": str})
    path.write_text(f"place,n\n{name},2\n", encoding="utf-8")
    assert read_table(path, {"place": str})[0]["place"].tolist() == [name]


@pytest.mark.parametrize(
    "name", ["Ó Súilleabháin", "An Cúigiú Céide", "“Éíre” – 40 m²", "Müller’s, €2m", "São João"]
)
def test_western_names_are_not_taken_for_another_alphabet(tmp_path, name):
    (path := tmp_path / "t.csv").write_text(f'place,n\n"{name}",2\n', encoding="cp1252")
    assert read_table(path, {"place": str})[0]["place"].tolist() == [name]
