"""The papers' own tables: the CPUE by year, the surveys, and the sample sizes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, product
from string import ascii_uppercase
from typing import Any

import duckdb

from hake_omp.calculation.tac.names import SPECIES
from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.wording import BLANK, number, year_spans
from hake_omp.report.disclosure import MIN_VESSELS
from hake_omp.report.page import place_words

Row = dict[str, Any]
_COASTS = {"west": "West coast", "south": "South coast", "combined": "Both coasts"}


@dataclass(frozen=True)
class Grid:
    """A table of text. `groups` are the headings above its headings, each with its number of columns."""

    anchor: str
    caption: str
    groups: list[tuple[str, int]]
    headings: list[str]
    rows: list[list[str]]
    notes: list[str]


def cpue_tables(con: duckdb.DuckDBPyConnection) -> Iterator[Grid]:
    """One for each species, as Glazer and Butterworth's Table 3. With no intervals, both species fit in one."""
    index = rows(con.sql("from cpue_index order by species desc, year"))
    if any(row["lower_kg_per_min"] is not None for row in index):
        for (species,), own in _grouped(index, "species"):
            series, lines = _cpue_lines(own, width=2)
            groups = [("", 1), *((_COASTS[coast], 2) for _, coast in series)]
            headings = ["Year", *["#CPUE", "#95% interval"] * len(series)]
            caption = f"Standardised CPUE of M. {species}, in kg per minute."
            yield Grid(f"cpue-{species}", caption, groups, headings, lines, list(_cpue_notes(own)))
    elif index:
        series, lines = _cpue_lines(index, width=1)
        groups = [("", 1), *Counter(f"M. {species}" for species, _ in series).items()]
        headings = ["Year", *(f"#{_COASTS[coast]}" for _, coast in series)]
        yield Grid(
            "cpue-both", "Standardised CPUE, in kg per minute.", groups, headings, lines, list(_cpue_notes(index))
        )


def _cpue_lines(index: list[Row], width: int) -> tuple[list[tuple[str, str]], list[list[str]]]:
    """Each series' species and coast, and a line for each year. A series takes `width` cells."""
    by_place = {(row["year"], row["species"], row["coast"]): row for row in index}
    series = [one for one in product(SPECIES, _COASTS) if one in {place[1:] for place in by_place}]
    return series, [
        [str(year), *(cell for one in series for cell in _cpue_cells(by_place.get((year, *one)))[:width])]
        for year in sorted({row["year"] for row in index})
    ]


def _cpue_cells(row: Row | None) -> list[str]:
    if row is None or row["cpue_kg_per_min"] is None:
        return [BLANK, BLANK]
    value = number(row["cpue_kg_per_min"], 3) + "†" * row["is_excluded"] + "‡" * bool(row["interpolated_strata"])
    if row["lower_kg_per_min"] is None:
        return [value, BLANK]
    return [value, f"{number(row['lower_kg_per_min'], 3)} to {number(row['upper_kg_per_min'], 3)}"]


def _cpue_notes(own: list[Row]) -> Iterator[str]:
    if any(row["is_excluded"] for row in own):
        yield "† Excluded by decision, and not used."
    if any(row["interpolated_strata"] for row in own):
        yield "‡ Some strata are interpolated from other years."
    for reason in dict.fromkeys(row["empty_reason"] for row in own if row["empty_reason"]):
        years = year_spans(row["year"] for row in own if row["empty_reason"] == reason)
        yield f"A value is missing in {years}: {reason.rstrip('.')}."


def survey_tables(con: duckdb.DuckDBPyConnection) -> Iterator[Grid]:
    """One for each coast and season, as Tables 3 and 4 of OMP-2010's Appendix C."""
    estimates = con.sql(
        f"from survey_index where species in {SPECIES} order by coast desc, season, year, survey_id, species desc"
    )
    for place, ((coast, season), found) in enumerate(_grouped(rows(estimates), "coast", "season"), start=1):
        factors = {(row["gear"], row["species"]): row["gear_factor"] for row in found if row["gear_factor"] != 1}
        calibrations = [f"{factor:g} for {one} on {gear} gear" for (gear, one), factor in factors.items() if factor]
        lines = [_survey_cells(own) for _, own in _grouped(found, "year", "survey_id")]
        width = None if any(line[-1] for line in lines) else -1
        yield Grid(
            f"survey-{place}",
            f"Biomass from the {coast} coast {season} survey, with standard errors (SE), in tonnes.",
            [("", 3), *((f"M. {species}", 3) for species in SPECIES), ("", 1)][:width],
            ["Year", "Gear", "#Hauls", *["#Biomass", "#SE", "#Calibrated"] * len(SPECIES), "Not used"][:width],
            [line[:width] for line in lines],
            [f"The calibration multiplies the biomass by {', and by '.join(calibrations)}."] if calibrations else [],
        )


def _survey_cells(estimates: list[Row]) -> list[str]:
    """Of one survey. The last says why an estimate cannot be used."""
    by_species, first = {row["species"]: row for row in estimates}, estimates[0]
    columns = ("biomass_t", "se_t", "calibrated_biomass_t")
    masses = [number(by_species.get(species, {}).get(column)) for species in SPECIES for column in columns]
    excluded = [row["species"] for row in estimates if row["is_excluded"]]
    causes = {
        "excluded" if len(excluded) != 1 else f"{excluded[0]} excluded": bool(excluded),
        "incomplete": not all(row["is_complete"] for row in estimates),
        "no gear factor": any(row["gear_factor"] is None for row in estimates),
    }
    unused = ", ".join(cause for cause, holds in causes.items() if holds)
    return [str(first["year"]), first["gear"] or BLANK, number(first["hauls"]), *masses, unused]


def sample_tables(con: duckdb.DuckDBPyConnection) -> Iterator[Grid]:
    """One for each coast, as Glazer and Butterworth's Table 4."""
    cells = rows(con.sql("from sample_sizes where fleet = 'listed' order by coast desc, year"))
    for (coast,), own in _grouped(cells, "coast"):
        days = {(row["year"], row["depth_band"], row["area"]): _days(row) for row in own}
        areas = sorted({row["area"] for row in own}, key=_position)
        letters = dict(zip(areas, ascii_uppercase if len(areas) <= len(ascii_uppercase) else areas, strict=False))
        strata = sorted({key[1:] for key in days}, key=lambda stratum: [*map(_position, stratum)])
        bands = [band.removeprefix(f"{coast} ") for band, _ in strata]
        notes = [f"The areas are {'; '.join(f'{letters[area]}, {place_words(area)}' for area in areas)}."]
        if any(row["is_sparse"] for row in own):
            notes.append("Cells in brackets have too few days, and are not in the model.")
        if any(row["days"] is None for row in own):
            notes.append(f"× is withheld, so that no figure of fewer than {MIN_VESSELS} vessels can be found.")
        yield Grid(
            f"days-{coast}",
            f"Sample sizes on the {coast} coast: vessel-days by year, depth and area.",
            [("", 1), *((band, bands.count(band)) for band in dict.fromkeys(bands))],
            ["Year", *(f"#{letters[area]}" for _, area in strata)],
            [
                [str(year), *(days.get((year, *stratum), "0") for stratum in strata)]
                for year in dict.fromkeys(row["year"] for row in own)
            ],
            notes,
        )


def _days(cell: Row) -> str:
    if cell["days"] is None:
        return "×"
    return f"({cell['days']})" if cell["is_sparse"] else number(cell["days"])


def _position(name: str) -> tuple[list[int], int, str]:
    """Orders depth bands and areas by their bounds: `north of 31S` is before `31S to 33S`."""
    bounds = [int(digits) for digits in re.findall(r"\d+", name)]
    return bounds, name.startswith(("south of", "east of")), name


def _grouped(table: Iterable[Row], *keys: str) -> list[tuple[tuple[Any, ...], list[Row]]]:
    return [(key, list(own)) for key, own in groupby(table, lambda row: tuple(row[name] for name in keys))]
