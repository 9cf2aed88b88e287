"""Write tables as spreadsheets, editors and PxStat do. Nothing here uses daonra's readers."""

import csv
import io
import itertools
import json
import random
from dataclasses import dataclass

import numpy as np
import openpyxl
import pandas as pd
from hypothesis import strategies as st


@dataclass(frozen=True)
class Form:
    encoding: str = "utf-8"
    delimiter: str = ","
    decimal: str = "."
    grouping: str = ""
    newline: str = "\n"
    case: str = "strip"
    title: bool = False
    blanks: bool = False
    footer: bool = False
    extra: bool = False
    shuffle: int = 0
    workbook: bool = False


@st.composite
def forms(draw):
    delimiter, decimal = draw(st.sampled_from([",.", ";,", "\t.", "\t,", ";."]))
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman", "cp850"]
    return Form(
        draw(st.sampled_from(encodings)),
        delimiter,
        decimal,
        draw(st.sampled_from(["", " ", "\xa0", "." if decimal == "," else ","])),
        draw(st.sampled_from(["\n", "\r\n", "\r"])),
        draw(st.sampled_from(["strip", "upper", "lower"])),
        *(draw(st.booleans()) for _ in range(4)),
        draw(st.integers(0, 9)),
    )


EUROPEAN = Form("cp1252", ";", ",", ".", "\r\n", "upper", True, True, True, True, 1)
WORKBOOK = Form(case="lower", title=True, blanks=True, footer=True, extra=True, shuffle=2, workbook=True)


def save(table, path, form=Form(), verbatim=()):
    """Columns named in `verbatim` keep their letter case."""
    if form.extra:
        table = table.copy().assign(Remark="checked, twice; fine")
    if form.shuffle:
        columns = random.Random(form.shuffle).sample(list(table), table.shape[1])
        table = table.sample(frac=1, random_state=form.shuffle)[columns]

    def cell(value, case):
        if isinstance(value, str):
            return getattr(value, case)()
        if pd.isna(value):
            return None
        if form.workbook:
            return value
        whole, _, fraction = np.format_float_positional(abs(value), trim="-").partition(".")
        grouped = f"{int(whole):,}".replace(",", form.grouping)
        return "-" * (value < 0) + grouped + (fraction and form.decimal + fraction)

    cases = ["strip" if name in verbatim else form.case for name in table]
    rows = [list(map(cell, row, cases)) for row in table.astype(object).to_numpy()]
    rows.insert(0, [cell(name, form.case) for name in table])
    if form.blanks:
        rows[2:2] = [[], [None] * table.shape[1]]
    rows = [["Table 1: persons by age, sex and year"], []] * form.title + rows
    rows += [[], ["Compiled in the planning office"]] * form.footer
    if form.workbook:
        book = openpyxl.Workbook()
        book.active.append(["About these figures"])
        sheet = book.create_sheet("Data")
        for row in rows:
            sheet.append(row)
        book.save(path)
    else:
        text = io.StringIO()
        csv.writer(text, delimiter=form.delimiter, lineterminator=form.newline).writerows(rows)
        path.write_bytes(text.getvalue().encode(form.encoding))
    return path


def axes_of(document):
    described = [document["dimension"][id_] for id_ in document["id"]]
    return {d["label"]: [d["category"]["label"][code] for code in d["category"]["index"]] for d in described}


def unfolded(path):
    """A stand-in's JSON-stat table in the layout of PxStat's CSV."""
    document = json.loads(path.read_bytes())
    axes = axes_of(document)
    table = pd.DataFrame(itertools.product(*axes.values()), columns=list(axes))
    statistics = document["dimension"]["STATISTIC"]["category"]
    units = {label: statistics["unit"][code]["label"] for code, label in statistics["label"].items()}
    return table.assign(UNIT=table["Statistic"].map(units), VALUE=np.array(document["value"], float))


def as_json_stat_1(document):
    dimensions = json.loads(json.dumps(document["dimension"]))
    for category in (dimension["category"] for dimension in dimensions.values()):
        category["index"] = dict(reversed([(code, place) for place, code in enumerate(category["index"])]))
        category["label"] = dict(reversed(category["label"].items()))
    sparse = {str(place): value for place, value in enumerate(document["value"]) if value is not None}
    dimensions |= {"id": document["id"], "size": document["size"]}
    return json.dumps({"dataset": {"dimension": dimensions, "value": sparse}}, indent=1)


def as_px(document):
    def listed(labels):
        return ",\n".join(f'"{label[:9]}"\n"{label[9:]}"' for label in labels)

    axes = axes_of(document)
    statistics = document["dimension"]["STATISTIC"]["category"]
    lines = ['CHARSET="UTF-16"', 'NOTE="A; note"', f"STUB={listed(list(axes)[:-1])}"]
    lines += [f"HEADING={listed(list(axes)[-1:])}", 'STUB[ga]="Gnéas"']
    lines += [f'VALUES("{name}")={listed(labels)}' for name, labels in axes.items()]
    lines += [f'UNITS("{v}")="{statistics["unit"][k]["label"]}"' for k, v in statistics["label"].items()]
    lines += ["DATA=\n" + " ".join('".."' if value is None else str(value) for value in document["value"])]
    return ";\r\n".join(lines) + ";"


def revise(path, change=0.0, updated="2025-06-01T11:00:00Z"):
    """Re-issue a JSON-stat table, with `change` added to its last value."""
    document = json.loads(path.read_bytes())
    document["value"][-1] += change
    path.write_text(json.dumps(document | {"updated": updated}, indent=1))
