"""Parse a run's sources into one folder, with a manifest that says where each came from."""

import hashlib
import re
import shutil
from collections.abc import Mapping
from io import StringIO
from pathlib import Path
from typing import Any

import pandas as pd
from pyjstat import pyjstat

from daonra import geography as geo
from daonra.files import PathLike, atomic, write_json, write_parquet
from daonra.paths import RESOURCES
from daonra.text import read_text

_SAPS = {
    "saps_ed": "SAPS_2022_CSOED3270923.csv",
    "saps_authority": "SAPS_2022_county_270923.csv",
    "saps_2016": "SAPS2016_CTY31.csv",
}
_TABLES = {
    "VSA32": "year sex age", "PEA11": "year sex age", "FY006A": "authority sex age",
    "PEA03": "year sex age_from age_to flow", "PEA04": "year region sex age_from age_to",
    "PEA23": "year sex citizenship", "PEA24": "year sex citizenship", "PEA25": "year sex citizenship",
    "PEA15": "year component", "VSA104": "year region age_from age_to", "PEC19": "year scenario sex age",
    "QLF18": "year quarter sex age_from age_to statistic", "NDQ06": "year quarter authority",
}  # fmt: skip
_LABELS = {
    "flow": {"^net": "net", "^emig": "emigrants", "^immig": "immigrants"},
    "sex": {"^both": "T", "^male": "M", "^female": "F"},
    "citizenship": {"^eu": "EU", "^united": "UK", "^ireland": "IE", "excluding": "RW"},
    "scenario": {"m1": "M1", "m2": "M2", "m3": "M3"},
    "statistic": {
        "labour force": "labour_force", "participation": "participation_rate", "in employment": "employed",
        "ilo employment": "employment_rate", "^unemployed": "unemployed", "ilo unemp": "unemployment_rate",
    },
}  # fmt: skip


def _key(key: str, label: str) -> Any:
    text, numbers = geo.plain(label), [int(n) for n in re.findall(r"\d+", label)]
    if key in _LABELS:
        return next((v for pattern, v in _LABELS[key].items() if re.search(pattern, text)), None)
    if key in ("authority", "region"):
        find = geo.find_authority if key == "authority" else geo.find_region
        return geo.STATE if text in ("state", "ireland") else find(label)
    if key == "component":
        return text.removeprefix("annual ").removeprefix("population ").replace(" ", "_")
    if text == "birth" or text.startswith("under"):
        return 0
    if key == "age_to" and "over" in text:
        return 105
    return numbers[-1 if key in ("age_to", "quarter") else 0] if numbers else None


def _pxstat(name: str, path: Path) -> pd.DataFrame:
    if path.suffix == ".json":
        raw = pyjstat.Dataset.read(read_text(path)).write("dataframe")
    else:
        raw = pd.read_csv(StringIO(read_text(path)))
    raw.columns = [geo.plain(column) for column in raw.columns]
    only = {"VSA32": ("statistic", "qx"), "NDQ06": ("type of house", "All house types")}
    if name in only:
        raw = raw[raw[only[name][0]] == only[name][1]]
    headers = {
        "year": "^year|^quarter", "age_from": "age", "age_to": "age", "scenario": "criteria",
        "authority": "authority|counties",
    }  # fmt: skip
    keys = _TABLES[name].split()
    table = pd.DataFrame(index=raw.index)
    for key in keys:
        labels = raw[next(c for c in raw.columns if re.search(headers.get(key, key), c))].astype(str)
        table[key] = labels.map({label: _key(key, label) for label in labels.unique()})
    thousands = name in ("PEA03", "PEA04", "PEA15", "PEA23", "PEA24", "PEA25", "QLF18")
    scale = (thousands & ~table.get("statistic", pd.Series("", raw.index)).str.endswith("rate")) * 999 + 1
    table["value"] = (raw["value"].astype(float) * scale).round(8)
    table = table.dropna(subset=keys).astype({k: int for k in keys if re.match("year|quarter|age", k)})
    table = table.groupby(keys)["value"].sum(min_count=1).reset_index()
    return table.rename(columns={"value": "qx"}) if name == "VSA32" else table


def _saps(name: str, path: Path) -> pd.DataFrame:
    raw = pd.read_csv(StringIO(read_text(path)), thousands=",", dtype={"GEOGID": str})
    raw = raw[raw["GUID"] != "IE0"]
    if name == "saps_ed":
        lookup = pd.read_csv(StringIO(read_text(path.with_name("EDACLookupFinal.csv"))), dtype=str)
        found = lookup.set_index("ED_GUID").loc[raw["GUID"]].set_axis(raw.index)
        names = {"area_id": raw["GUID"], "name": raw["GEOGDESC"]}
        names |= {"authority": found["AC"].map(geo.find_authority), "name_irish": found["ED_GAEILGE"]}
        names["ed_id"] = found["ED_ID_STR"].str.zfill(6)
    else:
        codes = raw["GEOGID"].str[-2:]
        authority = codes.map(geo.find_authority)
        names = {"area_id": codes, "name": authority, "authority": authority}
    counts = raw.filter(regex=r"^T\d").astype("int64")
    return pd.concat([pd.DataFrame(names), counts], axis=1).sort_values("area_id")


def collect(settings: Mapping[str, Any], folder: PathLike) -> None:
    mirror = Path(settings["mirror"]) if settings.get("mirror") else None
    used = {path.stem: path for path in sorted(RESOURCES.glob("*/*.csv")) if path.stem != "SOURCES"}
    notice, warnings = None, []
    with atomic(folder) as draft:
        draft.mkdir()
        if mirror:
            for name in [*_SAPS, *_TABLES]:
                for path in mirror.glob(_SAPS.get(name, f"{name}.*")):
                    table = (_saps if name in _SAPS else _pxstat)(name, path)
                    write_parquet(table, draft / f"{name}.parquet")
                    used[name] = path
            if (path := mirror / "ed_boundaries_2022.geojson").exists():
                shutil.copyfile(path, draft / "boundaries.geojson")
            if (path := mirror / "NOTICE.txt").exists():
                notice = read_text(path).strip()
        else:
            warnings.append("This run used the bundled figures, which have no Electoral Divisions.")
        inputs = [
            {
                "name": n,
                "origin": str(p),
                "release": None,
                "sha256": hashlib.sha256(p.read_bytes()).hexdigest(),
            }
            for n, p in used.items()
        ]
        by_ed = "saps_ed" in used and settings.get("geography", "ed") == "ed"
        manifest = {"mode": "mirror" if mirror else "bundled", "notice": notice}
        manifest |= {"geography": "ed" if by_ed else "authority"}
        write_json({**manifest, "warnings": warnings, "inputs": inputs}, draft / "manifest.json")
