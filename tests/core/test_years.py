import pytest

from daonra.core.years import read_years


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2028",
            "2,028",
            "2028.0",
            "2027/28",
            "2027-28",
            "2027/2028",
            "Y2028",
            "FY 2027/28",
            "_2028",
            "Q3 2028",
        ),
        *(
            "2028-09-30",
            "2028-09-30 00:00:00+00:00",
            "30/09/2028",
            "9/30/2028 12:00 AM",
            "30-Sep-2028",
            "March 2028",
        ),
    ],
)
def test_ways_to_write_a_year(text):
    assert read_years(text) == range(2028, 2029)


def test_spans_and_what_is_no_year():
    assert read_years("2027–2030") == read_years("2027-30") == range(2027, 2031)
    assert not any(
        map(read_years, ["", "28", "2030-2027", "2035+", "Population 2022", "2757/13", "30/09/28"])
    )
