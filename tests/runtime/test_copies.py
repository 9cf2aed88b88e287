import pytest
import yaml

from daonra import DaonraError
from daonra.config.load import load_config
from daonra.runtime.copies import bundled_tables, copy_tables
from daonra.sources.replacements import read_replacement
from daonra.sources.store import Sources


def test_every_table_can_be_copied_and_used_as_the_advice_says(tmp_path):
    assert len(bundled_tables()) > 80
    for name in bundled_tables():
        wrote, source, *_, advice = copy_tables(tmp_path, [name])
        (path,) = load_config(yaml.safe_load(advice.partition(":")[2]), tmp_path).tables.values()
        assert wrote == f"Wrote {path}" and "\nSource: " in source
    assert read_replacement(tmp_path / path, name)[0].equals(Sources().resource(name))


def test_an_edited_copy_is_kept_and_a_slip_is_named(tmp_path):
    list(copy_tables(tmp_path, ["life_table_2016"]))
    (path := tmp_path / "tables/life_table_2016.csv").write_text("mine")
    assert next(copy_tables(tmp_path, ["life_table_2016"])).startswith("Kept") and path.read_text() == "mine"
    with pytest.raises(DaonraError, match="Did you mean 'life_table_2016'"):
        list(copy_tables(tmp_path, ["life_table"]))
