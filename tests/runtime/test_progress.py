from daonra.runtime.progress import year_progress


def test_progress_is_a_line_now_and_then_with_the_time_left(capsys):
    seconds = iter([0, 30, *range(32, 200, 2)])  # a slow first year, then two seconds each
    report = year_progress("M1 seed 2", 2022, 2042, clock=lambda: next(seconds))
    for year in range(2023, 2043):
        report(year)
    assert capsys.readouterr().err.splitlines() == [
        "M1 seed 2: 2024 of 2042 (10%), about 36 s left",
        "M1 seed 2: 2032 of 2042 (50%), about 20 s left",
        "M1 seed 2: 2040 of 2042 (90%), about 4 s left",
    ]
