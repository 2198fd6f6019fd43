"""Results files (*.kirisweep): a zip of one JSON header and some NumPy arrays, with no pickle.

Each array holds the rows of all the series, one series after another.
"""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from kirigui.files import formats
from kirigui.files.disk import AnyPath, about, decode, naming_failure, replacing, starts_with
from kirigui.files.json_records import (
    as_flag,
    as_list,
    as_record,
    as_text,
    as_whole,
    as_wholes,
    check_header,
    parse_json,
)
from kirigui.files.native.designs import sheet_from
from kirigui.files.sniffing import check_not_foreign
from kirigui.model import limits
from kirigui.model.arrays import Ints
from kirigui.model.errors import InputError
from kirigui.model.limits import check_range
from kirigui.model.options.choices import Method, Propagation, Rule
from kirigui.model.sheets.sheet import Sheet
from kirigui.percolation.plans import Plan
from kirigui.percolation.results import (
    CLUSTER_TOTALS,
    KEPT_CURVES,
    MOST_IGNORED,
    SAMPLE_INTERVALS,
    ClusterRuns,
    Results,
    Series,
)
from kirigui.percolation.rules import OwnRule
from kirigui.percolation.settings import Setting, check_can_run, check_totals
from kirigui.rigidity.core.kernels.clusters import RUN_COLUMNS

FORMAT = "kirigui-results"
VERSION = 3
HEADER = "header.json"
HEADER_KEYS = ("format", "version", "program_version", "seed", "runs", "sheets", "starts", "series")
SERIES_KEYS = ("sheet", "method", "propagation", "replacement", "rule", "k", "start", "runs")
LATER_SERIES_KEYS = ("seeds", "clusters", "jamming", "own_rule")  # of version 3
NPY_PREFIX_BYTES = 10  # its magic string, version and length, before an array's description


def save_results(results: Results, path: AnyPath) -> None:
    every = results.series
    sheets = list(dict.fromkeys(series.setting.sheet for series in every))
    starts = list(dict.fromkeys(series.setting.start for series in every))
    usual = Plan.of(results.seed, results.runs)
    records = [_series_record(series, sheets, starts) | _later_keys(series, usual) for series in every]
    is_later = any(len(record) > len(SERIES_KEYS) or record["rule"] is Rule.PRODUCT for record in records)
    versions = [sheet.format_version for sheet in sheets]
    versions += [series.setting.definition.format_version for series in every]
    header = {
        "format": FORMAT,
        "version": 3 if is_later else max(versions),
        "program_version": results.version,
        "seed": results.seed,
        "runs": results.runs,
        "sheets": [sheet.record() for sheet in sheets],
        "starts": starts,
        "series": records,
    }
    arrays = {
        "numbers": np.concatenate([series.numbers for series in every]),
        "near_at": np.vstack([series.near_at for series in every]),
        "totals": np.vstack([series.totals for series in every]),
        "curves": np.vstack([series.curves for series in every]),
    }
    if measured := [series.clusters for series in every if series.clusters]:
        arrays["cluster_runs"] = np.vstack([each.by_run for each in measured])
        arrays["cluster_totals"] = np.vstack([each.totals for each in measured])
    if jammed := [series.jammed_at for series in every if series.jammed_at is not None]:
        arrays["jammed_at"] = np.concatenate(jammed)
    with (
        replacing(path) as handle,
        zipfile.ZipFile(handle, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(HEADER, json.dumps(header))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.lib.format.write_array(member, array, version=(1, 0), allow_pickle=False)


def _series_record(series: Series, sheets: list[Sheet], starts: list[tuple[int, ...]]) -> dict[str, Any]:
    setting = series.setting
    return {
        "sheet": sheets.index(setting.sheet),
        "method": setting.method,
        "propagation": setting.propagation,
        "replacement": setting.replacement,
        "rule": setting.rule,
        "k": setting.k,
        "start": starts.index(setting.start),
        "runs": len(series),
    }


def _later_keys(series: Series, usual: Plan) -> dict[str, Any]:
    plan = series.plan
    keys = {
        "seeds": plan.blocks if plan.blocks != usual.blocks else None,
        "clusters": plan.clusters,
        "jamming": plan.jamming,
        "own_rule": isinstance(series.setting.rule, OwnRule),
    }
    return {key: value for key, value in keys.items() if value}


def is_results_file(path: AnyPath) -> bool:
    return starts_with(path, formats.RESULTS.signature)


def load_results(path: AnyPath) -> Results:
    if not is_results_file(path):
        check_not_foreign(path)
        raise InputError(f"{path}: not a results file; `kirigui sweep --out` writes those")
    with naming_failure("read", path), Path(path).open("rb") as handle, about(path):
        try:
            with zipfile.ZipFile(handle) as archive:
                return _read(archive)
        except InputError:
            raise
        # What zipfile and NumPy raise for bytes that make no sense.
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
            raise InputError(f"the results file is damaged or cut short ({error})") from None


def _member(archive: zipfile.ZipFile, name: str, most_bytes: int) -> bytes:
    if name not in archive.namelist():
        raise InputError(f"not a results file, or a damaged one: it has no {name}")
    entry = archive.getinfo(name)
    if entry.file_size > most_bytes:
        raise InputError(f"its {name} unpacks to {entry.file_size:,} bytes, past the limit of {most_bytes:,}")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"its {name} is packed in a way that results files never are")
    with archive.open(entry) as member:
        return member.read(entry.file_size)


def _array(archive: zipfile.ZipFile, name: str, kind: str, shape: tuple[int, ...]) -> Ints:
    """The header says what each array must be, so its own description is only compared."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    description = io.BytesIO()
    np.lib.format.write_array_header_1_0(description, {"descr": kind, "fortran_order": False, "shape": shape})
    data = _member(archive, f"{name}.npy", min(size + 1024, limits.MAX_RESULTS_BYTES))
    start = len(data) - size
    expected = description.getvalue()[NPY_PREFIX_BYTES:].strip()
    if start < 0 or data[NPY_PREFIX_BYTES:start].strip() != expected:
        raise InputError(f"its {name}.npy does not match its header")
    return np.frombuffer(data, kind, offset=start).reshape(shape)


def _read(archive: zipfile.ZipFile) -> Results:
    text = decode(_member(archive, HEADER, limits.MAX_TEXT_BYTES))
    value = parse_json(text)
    check_header(value, FORMAT, VERSION)
    header = as_record("the header", value, HEADER_KEYS, HEADER_KEYS)
    runs = as_whole('"runs"', header["runs"])
    records = [
        as_record("a series", item, SERIES_KEYS + LATER_SERIES_KEYS, SERIES_KEYS)
        for item in as_list('"series"', header["series"])
    ]
    sheets = [sheet_from(item) for item in as_list('"sheets"', header["sheets"])]
    sizes = (sheet.size for sheet in sheets)  # known without building any table
    tiles = sum(rows * max(cols, 1) for rows, cols in sizes)
    check_totals(len(records), runs, tiles)
    starts = [tuple(as_wholes("a start", item)) for item in as_list('"starts"', header["starts"])]
    settings = [_setting(record, sheets, starts) for record in records]
    if len(set(settings)) < len(settings):
        raise InputError("it holds one setting twice")

    plans = [_plan(record, header["seed"], runs) for record in records]
    counts = [
        check_range("a series' runs", record["runs"], 0, plan.runs)
        for record, plan in zip(records, plans, strict=True)
    ]
    empty = list(map(Series.empty, settings, plans))
    series = tuple(map(_checked, _read_series(archive, empty, counts)))
    return Results(series, as_text('"program_version"', header["program_version"]))


def _plan(record: dict[str, Any], usual_seed: Any, most_runs: int) -> Plan:
    blocks = [(usual_seed, most_runs)]
    if "seeds" in record:
        pairs = (as_wholes("a seed and its runs", item, 2) for item in as_list('"seeds"', record["seeds"]))
        blocks = [(seed, runs) for seed, runs in pairs]
    for seed, runs in blocks:
        check_range("the seed", seed, 0, limits.MAX_SEED)
        check_range("a seed's runs", runs, 1, most_runs)
    plan = Plan(tuple(blocks), _is_set(record, "clusters"), _is_set(record, "jamming"))
    check_range("the runs that a series asks for", plan.runs, 1, most_runs)
    if len(set(plan.seeds)) < len(blocks):
        raise InputError("it holds the runs of one seed twice")
    return plan


def _is_set(record: dict[str, Any], key: str) -> bool:
    return as_flag(f'"{key}"', record.get(key, False))


def _read_series(archive: zipfile.ZipFile, empty: list[Series], counts: list[int]) -> Iterator[Series]:
    def rows_by_series(name: str, kind: str, row_counts: Ints | list[int], *row_shape: int) -> list[Ints]:
        rows = _array(archive, name, kind, (int(sum(row_counts)), *row_shape))
        return np.split(rows, np.cumsum(row_counts)[:-1])

    numbers = rows_by_series("numbers", "<i4", counts)
    near_at = rows_by_series("near_at", "<i4", counts, MOST_IGNORED + 1)
    totals = _array(archive, "totals", "<i8", (len(empty), SAMPLE_INTERVALS + 1))
    curve_counts = [int(np.count_nonzero(part < KEPT_CURVES)) for part in numbers]
    curves = rows_by_series("curves", "<i4", curve_counts, SAMPLE_INTERVALS + 1)
    has_clusters = np.array([series.plan.clusters for series in empty], int)
    has_jamming = np.array([series.plan.jamming for series in empty], int)
    if has_clusters.any():
        cluster_runs = rows_by_series("cluster_runs", "<i8", has_clusters * counts, RUN_COLUMNS)
        cluster_totals = rows_by_series("cluster_totals", "<i8", has_clusters, CLUSTER_TOTALS)
    if has_jamming.any():
        jammed_at = rows_by_series("jammed_at", "<i4", has_jamming * counts)
    for place, series in enumerate(empty):
        clusters = None
        if series.plan.clusters:
            clusters = ClusterRuns(series.setting, cluster_runs[place], cluster_totals[place][0])
        yield replace(
            series,
            numbers=numbers[place],
            near_at=near_at[place],
            totals=totals[place],
            curves=curves[place],
            clusters=clusters,
            jammed_at=jammed_at[place] if series.plan.jamming else None,
        )


def _setting(record: dict[str, Any], sheets: list[Sheet], starts: list[tuple[int, ...]]) -> Setting:
    rule = record["rule"]
    setting = Setting(
        sheet=sheets[check_range("a series' sheet", record["sheet"], 0, len(sheets) - 1)],
        method=Method.named(record["method"]),
        propagation=Propagation.named(record["propagation"]),
        replacement=bool(record["replacement"]),
        rule=OwnRule.named(as_text('"rule"', rule)) if _is_set(record, "own_rule") else Rule.named(rule),
        k=as_whole("k", record["k"]),
        start=starts[check_range("a series' start", record["start"], 0, len(starts) - 1)],
    )
    check_can_run(setting.sheet, setting.method)
    if _is_set(record, "jamming") and not setting.can_jam:
        raise InputError(f"it holds jamming for the {setting.method} method, which has none")
    if start := setting.start:
        has_repeats = len(set(start)) < len(start)
        if has_repeats or min(start) < 0 or max(start) >= setting.move_count:
            raise InputError("its starting design does not fit its sheet")
    return setting


def _checked(series: Series) -> Series:
    is_in_order = np.diff(series.numbers, prepend=-1, append=series.plan.runs) > 0
    steps = [series.near_at]
    is_sound = is_in_order.all()
    if series.jammed_at is not None:
        steps.append(series.jammed_at)
    if clusters := series.clusters:
        steps += [clusters.jump_at, clusters.peak_at]
        is_sound &= clusters.by_run.min(initial=0) >= 0 and clusters.jumps.max(initial=0) <= 1
        is_sound &= clusters.totals.min() >= 0 and (len(series) > 0 or not clusters.totals.any())
    if not (is_sound and all(((each >= 0) & (each <= series.setting.move_count)).all() for each in steps)):
        raise InputError("the results file is damaged: it holds runs that cannot be")
    return series
