"""A survey's answers in the model's categories, by the mapping in the config."""

import logging
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import pandas as pd

from daonra.config.survey import AGE_RANGE, CATEGORIES, CODES_OF_COLUMN, UNKNOWN, Survey, Variable, plain_code
from daonra.core.categories import MAX_AGE
from daonra.core.errors import WARNING_PREFIX, DaonraError
from daonra.core.notation import read_number
from daonra.sources.formats.survey_file import read_survey_file

log = logging.getLogger(__name__)

NO_ANSWER = -1
SYNTHETIC = "SYNTHETIC"  # a variable that is 1 for everyone marks a generated file
OLDEST_ANSWER = 120
LARGEST_HOUSEHOLD = 30
# The census's mean is 2.7. Two quarters that share their household numbers would give twice that.
MEAN_HOUSEHOLD, ENOUGH_RESPONDENTS = (1.5, 4.5), 100
# What the annual file calls these is not known.
UNNAMED_IN_ANNUAL_FILE = {
    "weight": "everyone counts the same",
    "recent_immigrant": "recent immigrants are estimated",
}
CODES_SHOWN = 3  # few, so that a mapping to the wrong variable cannot list its values


@dataclass(frozen=True)
class Answers:
    """`table` has respondent_id, household (if known), weight, youngest, oldest and attributes' codes."""

    table: pd.DataFrame
    synthetic: bool


def read_survey(path: Path, mapping: Survey) -> Answers:
    names = {key: _names(getattr(mapping, key)) for key in Survey.model_fields}
    frame = read_survey_file(path, [SYNTHETIC, *(name for listed in names.values() for name in listed)])
    found = {key: next((frame[n] for n in listed if n in frame), None) for key, listed in names.items()}
    defaults = {key: getattr(mapping, key) == field.default for key, field in Survey.model_fields.items()}
    for key in sorted(names, key=defaults.__getitem__):  # a name that the user gave is the likelier slip
        listed, is_default = names[key], defaults[key]
        if not listed or found[key] is not None or (key in ("age", "age_band", "period") and is_default):
            continue
        lack = f"{path}: has no variable {' or '.join(listed)}"
        if not (is_default and key in UNNAMED_IN_ANNUAL_FILE and found["period"] is not None):
            otherwise = "" if key == "sex" else ", or to null if the survey lacks it"
            raise DaonraError(f"{lack}. Set survey.{key} to its name{otherwise}")
        log.warning(
            "%s%s, so %s. Set survey.%s to its name.", WARNING_PREFIX, lack, UNNAMED_IN_ANNUAL_FILE[key], key
        )
    if frame.empty:
        raise DaonraError(f"{path}: has no respondents")

    table = pd.DataFrame({"respondent_id": _ids(path, found["id"], len(frame))})
    table["weight"] = 1.0 if found["weight"] is None else _weights(path, found["weight"])
    if found["household"] is not None:
        table["household"] = _households(path, found["household"], found["period"])
    table["youngest"], table["oldest"] = _ages(path, found["age"], found["age_band"], mapping)
    for key, categories in CATEGORIES.items():
        table[key] = NO_ANSWER
        if (answers := found[key]) is not None:
            meanings = _decode(path, key, answers, getattr(mapping, key))
            table[key] = pd.Index(categories).get_indexer(meanings)
            if (meanings == UNKNOWN).all():
                log.warning("%s: variable %s has no answers, so %s is estimated.", path, answers.name, key)
    weighted = table[table["weight"] > 0].reset_index(drop=True)
    if weighted.empty:
        raise DaonraError(f"{path}: every weight is zero or missing")
    log.info("The survey has %d respondents.", len(table))
    if dropped := len(table) - len(weighted):
        log.warning("%s: respondents with no weight are left out (%d).", path, dropped)
    return Answers(weighted, SYNTHETIC in frame and bool((frame[SYNTHETIC].map(plain_code) == "1").all()))


def _names(setting: Variable | str | list[str] | None) -> list[str]:
    column = setting.column if isinstance(setting, Variable) else setting
    return [name.strip().upper() for name in ([column] if isinstance(column, str) else column or [])]


def _decode(path: Path, key: str, answers: pd.Series, variable: Variable) -> pd.Series:
    """Each answer's category. A code that is listed comes before a pattern, and a pattern with * last."""
    answers = answers.map({answer: plain_code(answer) for answer in answers.unique()})
    meanings = {"": UNKNOWN} | CODES_OF_COLUMN.get(str(answers.name), {}) | variable.codes
    patterns = sorted(variable.codes, key=lambda pattern: (pattern.count("*"), -len(pattern), pattern))
    for code in set(answers.unique()) - meanings.keys():
        if pattern := next((pattern for pattern in patterns if fnmatchcase(code, pattern)), None):
            meanings[code] = meanings[pattern]
    strange = answers[~answers.isin(meanings)].value_counts()
    if len(strange):
        shown = [f"{code[:30]!r} ({count:,} respondents)" for code, count in strange[:CODES_SHOWN].items()]
        more = f" and {len(strange) - CODES_SHOWN:,} more" if len(strange) > CODES_SHOWN else ""
        raise DaonraError(
            f"{path}: variable {answers.name} has the unknown code {', '.join(shown)}{more}. "
            f"Give its meaning under survey.{key}.codes"
        )
    return answers.map(meanings)


def _refuse(path: Path, answers: pd.Series, wrong: pd.Series, cause: str) -> None:
    if wrong.any():
        raise DaonraError(
            f"{path}: variable {answers.name} {cause} for {wrong.sum():,} respondents, "
            f"first in data row {wrong.argmax() + 1:,}"
        )


def _ages(
    path: Path, years: pd.Series | None, bands: pd.Series | None, mapping: Survey
) -> tuple[pd.Series, pd.Series]:
    if years is not None:
        ages = pd.to_numeric(years.map(plain_code), errors="coerce")
        _refuse(path, years, ~ages.between(0, OLDEST_ANSWER), "is not an age in years")
        return (ages.clip(upper=MAX_AGE).astype(int),) * 2
    if bands is None or mapping.age_band is None:
        tried = " or ".join(_names(mapping.age) + _names(mapping.age_band)) or "of age"
        raise DaonraError(f"{path}: has no variable {tried}. Set survey.age or survey.age_band")
    meanings = _decode(path, "age_band", bands, mapping.age_band)
    _refuse(path, bands, meanings == UNKNOWN, "is missing")
    limits = meanings.str.extract(AGE_RANGE).astype(float).fillna(MAX_AGE).clip(upper=MAX_AGE).astype(int)
    return limits[0], limits[1]


def _weights(path: Path, answers: pd.Series) -> pd.Series:
    text = answers.str.split().str.join(" ")
    # All weights must have the same decimal mark.
    readings = [
        text.map({cell: read_number(cell or "0", mark) for cell in text.unique()}).astype(float)
        for mark in ".,"
    ]
    best = max(readings, key=pd.Series.count)
    _refuse(path, answers, ~(best >= 0), "is not a weight of zero or more")
    if text.str.contains(",").any() and all(reading.notna().all() for reading in readings):
        one, other = (reading / reading.sum() for reading in readings)
        if not np.allclose(one, other, rtol=1e-9, atol=0):
            raise DaonraError(
                f"{path}: variable {answers.name}: a comma could mark thousands or decimals. "
                "Save the weights without thousands separators, or with a decimal point"
            )
    return best


def _households(path: Path, answers: pd.Series, periods: pd.Series | None) -> np.ndarray:
    keys = [each for each in (periods, answers) if each is not None]
    for key in keys:
        _refuse(path, key, key == "", "is missing")
    numbers = pd.MultiIndex.from_arrays([key.map(plain_code) for key in keys]).factorize()[0]
    too_large = pd.Series(np.bincount(numbers)[numbers] > LARGEST_HOUSEHOLD)
    _refuse(path, answers, too_large, f"gives a household of more than {LARGEST_HOUSEHOLD} people")
    mean, (least, most) = len(numbers) / (numbers.max() + 1), MEAN_HOUSEHOLD
    if len(numbers) >= ENOUGH_RESPONDENTS and not least <= mean <= most:
        remedy = (
            "If its numbers start again in each quarter, set survey.period to the quarter's variable"
            if mean > most
            else "If the file does not hold whole households, set survey.household to null"
        )
        raise DaonraError(
            f"{path}: variable {answers.name} gives households of {mean:.1f} people on average, "
            f"which is not from {least} to {most}. {remedy}"
        )
    return numbers


def _ids(path: Path, answers: pd.Series | None, rows: int) -> np.ndarray:
    if answers is None:
        return np.arange(1, rows + 1)
    text = answers.map(plain_code)
    _refuse(path, answers, ~text.str.fullmatch(r"\d{1,18}"), "is not a whole number")
    _refuse(path, answers, text.duplicated(), "repeats an earlier id")
    return text.astype(np.int64).to_numpy()
