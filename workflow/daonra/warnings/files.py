"""Config files that are not read, or that hold a folder back at an earlier release's values."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from daonra.config.inheritance import resolve_scenarios
from daonra.config.keys import by_key
from daonra.config.load import CONFIG_FILE, SCENARIOS_FILE, read_layer, scenarios_in
from daonra.core.errors import WARNING_PREFIX
from daonra.core.paths import ROOT


def of_files(folder: Path, given: Sequence[Path]) -> list[str]:
    """`given` are those of `--configfile`."""
    read, said = {Path(each).resolve() for each in given}, []
    for file in (CONFIG_FILE, SCENARIOS_FILE):
        if (stray := folder / file.name).is_file() and stray.resolve() not in read:
            said.append(f"{stray}: is not read; move it to {file}, or name it after --configfile.")
    if (own := folder / SCENARIOS_FILE).exists() and (keys := ", ".join(_held_back(own))):
        said.append(
            f"{own}: its copy of the built-in scenarios differs from today's in {keys}. To get today's, "
            "delete all but your own scenarios and the keys that you changed."
        )
    for path in read:
        example = ROOT / "config" / path.parent.name / path.name
        if example.is_file() and read_layer(example).values != read_layer(path).values:
            said.append(f"{path}: it is not today's example. To get that, delete it and run `daonra init`.")
    return [WARNING_PREFIX + line for line in said]


def _held_back(file: Path) -> Iterator[str]:
    """A copy repeats some of a built-in scenario's values, and a change to it does not."""
    built_in, own = (scenarios_in(read_layer(path)) for path in (ROOT / SCENARIOS_FILE, file))
    today, here = (resolve_scenarios(layers) for layers in ([built_in], [built_in, own]))
    differing: dict[str | None, list[str]] = {None: []}
    for name, values in built_in.values.items():
        usual, copied = by_key(today[name]), by_key(own.values.get(name) or {})
        differing[name] = [key for key, value in by_key(here[name]).items() if usual.get(key) != value]
        if sum(copied.get(key) == value for key, value in by_key(values).items()) > 1:
            inherited = (*differing[today[name].extends], "description")
            yield from (f"{name}.{key}" for key in differing[name] if key not in inherited)
