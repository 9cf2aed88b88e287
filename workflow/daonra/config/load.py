"""Read the config: the built-in scenarios, then the working folder's files, then the command line."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from daonra.config.explain import explain
from daonra.config.inheritance import Layer, merged, resolve_scenarios
from daonra.config.root import Config
from daonra.config.yamlfile import read_yaml
from daonra.core.errors import DaonraError
from daonra.core.paths import ROOT

SCENARIOS_FILE = Path("config", "scenarios.yaml")
CONFIG_FILE = Path("config", "config.yaml")


def load_config(
    overrides: dict[str, Any] | None = None, folder: Path = Path(), files: Sequence[Path] = ()
) -> Config:
    """The checked config of a working folder. `files` are those of `--configfile`."""
    _refuse_misnamed(folder)
    built_in, own = ROOT / SCENARIOS_FILE, folder / SCENARIOS_FILE
    is_built_in = own.resolve() == built_in.resolve()
    scenario_files = [own] if is_built_in else [path for path in (built_in, own) if path.exists()]
    scenarios = [scenarios_in(read_layer(path)) for path in scenario_files]
    layers = [read_layer(folder / CONFIG_FILE)] if (folder / CONFIG_FILE).exists() else []
    layers += [read_layer(Path(file)) for file in files]
    layers.append(Layer("--config", dict(overrides or {})))
    values: dict[str, Any] = {}
    for layer in layers:
        values = merged(values, {key: value for key, value in layer.values.items() if key != "scenarios"})
        if layer.values.get("scenarios") is not None:
            scenarios.append(scenarios_in(layer))
    try:
        return Config.model_validate(values | {"scenarios": resolve_scenarios(scenarios)})
    except ValidationError as error:
        raise DaonraError(f"{_blame(error, layers)}: {explain(error)}") from None


def read_layer(path: Path) -> Layer:
    values = read_yaml(path)
    if not isinstance(values, dict | None):
        raise DaonraError(f"{path}: expected lines of the form `key: value`")
    return Layer(str(path), values or {})


def _refuse_misnamed(folder: Path) -> None:
    """A config that is silently not read would give a run on the defaults."""
    for file in (CONFIG_FILE, SCENARIOS_FILE):
        for path in (folder / file.with_suffix(ending) for ending in (".yml", ".yaml.txt")):
            if path.exists():
                raise DaonraError(f"{path}: is not read; its name must be {file.name}")


def scenarios_in(layer: Layer) -> Layer:
    scenarios = layer.values.get("scenarios", layer.values) or {}
    if not isinstance(scenarios, dict):
        raise DaonraError(f"{layer.origin}: scenarios: expected names, each with its assumptions")
    return Layer(layer.origin, scenarios)


def _blame(error: ValidationError, layers: list[Layer]) -> str:
    """The last layer that has the key at fault."""
    first = error.errors()[0]

    def depth(layer: Layer) -> int:
        values: Any = layer.values
        found = 0
        for key in first["loc"]:
            if not isinstance(values, dict) or key not in values:
                return found
            values, found = values[key], found + 1
        words = first["msg"].split("Did you mean")[0].split("Valid")[0]
        return found + (isinstance(values, dict) and any(str(key) in words for key in values))

    return max(reversed(layers), key=depth).origin
