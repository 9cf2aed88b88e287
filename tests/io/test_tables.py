import numpy as np
import pandas as pd
import pytest

from daonra.io.tables import write_csv

FRAME = pd.DataFrame(
    {
        "name, full": ['Dún "Laoghaire"', "a,b", "two\nlines", None, ""],
        "count": [1, 2, 2, -5, 10**12],
        "mean": [0.2, np.nan, 1e16, 3.0, np.inf],
        "small": np.float32([0.1, 0.25, 1, 1, 7.5]),
        "some": pd.array([1, None, 3, 3, 4], "Int64"),
        "flag": [True, False, True, True, False],
        "kind": pd.Categorical(["x", "y", None, "x", "y"]),
        "mixed": [1, 1.0, True, "1", None],
    }
)


@pytest.mark.parametrize("frame", [FRAME, FRAME[:0], FRAME[["mean"]], FRAME[::-1]])
def test_a_table_is_written_as_pandas_would_write_it(frame, tmp_path):
    write_csv(frame, path := tmp_path / "table.csv")
    assert path.read_bytes().decode() == frame.to_csv(index=False, lineterminator="\n")


def test_numbers_are_rounded_and_formulas_stay_text(tmp_path):
    write_csv(pd.DataFrame({"a": [-1e-9, -1.23456], "b": ["=1+1", "-x"]}), path := tmp_path / "table.csv")
    assert path.read_text() == "a,b\n0.0,'=1+1\n-1.2346,'-x\n"
