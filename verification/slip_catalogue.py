"""Every slip that is planted: each measure × its usual wrong units × each extent, and whole parts gone astray."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from hake_omp.lib.reader.schema import Column, input_tables
from verification.chain import ROOT, Chain

# By the ending of a column's name. Every measure also gets a misplaced decimal point.
UNIT_FACTORS = {
    "_per_min": (60, 1 / 1000, 2.20462),
    "_kg": (1000, 1 / 1000, 2.20462),
    "_t": (1000, 1 / 1000, 2.20462),
    "_min": (60, 1 / 60),
    "_m": (3.28084, 0.546807),
    "_mm": (1 / 25.4,),
    "_knots": (1.852, 0.514444),
    "_nm2": (3.429904, 342.9904),
    "factor": (100,),
    "tude": (),
}
DECIMAL_FACTORS = (10, 0.1)
SENTINELS = (9999, -9)
SWAPS = {
    "drags": ["hake_kg", "hake_small_kg", "hake_large_kg", "snoek_kg", "effort_min", "depth_m"],
    "landings": ["landed_hake_kg", "dne_ungraded_kg"],
    "survey_hauls": ["depth_m", "speed_knots", "duration_min", "net_width_m"],
    "survey_indices": ["biomass_t", "se_t"],
    "catch_history": ["tac_t", "paradoxus_t", "capensis_t"],
}
CODES = {
    "drags": {"company_code": "901", "vessel_code": "vessel_code + 200", "target_species": "'hk'", "division": "1.5"},
    "survey_hauls": {"gear": "'other'", "season": "'winter'", "coast": "'wes'"},
    "survey_catches": {"species": "if(species = 'paradoxus', 'hko', species)"},
    "survey_indices": {"gear": "'other'", "season": "'winter'"},
}


@dataclass(frozen=True)
class Slip:
    """`sql` alters `tables` in the raw schema. `rows` picks the rows of the first that it touches."""

    name: str
    sql: str
    tables: tuple[str, ...]
    rows: str


def _extents(chain: Chain) -> dict[str, dict[str, str]]:
    """Rows that the TAC leans on most: its last year, its busiest vessel, and a large record of that year."""

    def value(sql: str) -> object:
        return next(iter(chain.con.execute(sql).fetchall()), [None])[0]

    tac_year = chain.row("tac_recommendation").tac_year
    year, survey = f"year(drag_date) = {tac_year - 2}", f"year = {tac_year - 1} and coast = 'west'"
    vessel = f"vessel_code = {value(f'select mode(vessel_code) from raw.drags where {year}') or 0}"
    hauls = f"survey_id in (select survey_id from raw.survey_hauls where {survey})"
    drags = {"one vessel": vessel, "one vessel's year": f"{vessel} and {year}", "one year": year}
    drags["the first year"] = f"year(drag_date) = {tac_year - 7}"
    wide = {
        "drags": drags,
        "landings": {n: f"landing_id in (select landing_id from raw.drags where {c})" for n, c in drags.items()},
        "survey_hauls": {"one survey": survey},
        "survey_catches": {"one survey": hauls},
        "cpue_indices": {"one year": f"year = {tac_year - 2}", "the first year": f"year = {tac_year - 7}"},
        "survey_indices": {"one survey": survey},
        "catch_history": {"one year": f"year = {tac_year - 2}", "the last year": f"year = {tac_year - 1}"},
        "survey_strata": {"one coast": "coast = 'west'"},
        "gear_calibration": {},
    }
    sizes = {"drags": "hake_kg", "survey_catches": "catch_kg", "survey_hauls": "depth_m between 300 and 400"}
    extents = {}
    for table, parts in wide.items():
        within = parts.get("one year") or next(iter(parts.values()), "true")
        size = sizes.get(
            table, "species = 'paradoxus'" if table.endswith(("indices", "calibration")) else "source_line"
        )
        line = value(f"select source_line from raw.{table} where {within} order by {size} desc nulls last, 1 limit 1")
        if line:
            extents[table] = {"one row": f"source_line = {line}", **parts, "every year": "true"}
    return extents


def _factors(column: Column) -> tuple[float, ...]:
    units = next((found for ending, found in UNIT_FACTORS.items() if column.name.endswith(ending)), None)
    return () if units is None else (*units, *DECIMAL_FACTORS)


def slips(chain: Chain) -> Iterator[Slip]:
    """The slips for the tables that this chain has rows in."""
    declared = {table.name: table for table in input_tables(ROOT)}
    for table, extents in _extents(chain).items():
        given = [
            column
            for column in declared[table].columns
            if chain.con.execute(f"from raw.{table} where {column.name} is not null limit 1").fetchall()
        ]
        names = {column.name for column in given}
        changes = {f"{c.name} × {f:.4g}": f"{c.name} = {c.name} * {f}" for c in given for f in _factors(c)}
        changes |= {
            f"{a} and {b} swapped": f"{a} = {b}, {b} = {a}"
            for a, b in combinations(SWAPS.get(table, []), 2)
            if {a, b} <= names
        }
        changes |= {f"{name} recoded": f"{name} = {code}" for name, code in CODES.get(table, {}).items()}
        if table == "drags":
            changes["latitude and longitude swapped"] = "latitude = longitude, longitude = latitude"
            for name, form in {"whole degrees": "trunc(X)", "minutes as decimals": "trunc(X) + 0.6 * (X % 1)"}.items():
                changes[name] = ", ".join(f"{c} = {form.replace('X', c)}" for c in ("latitude", "longitude"))
            for factor in UNIT_FACTORS["_kg"]:
                masses = (name for name in sorted(names) if name.endswith("_kg"))
                changes[f"every mass × {factor:.4g}"] = ", ".join(f"{name} = {name} * {factor}" for name in masses)
        for extent, rows in extents.items():
            here = dict(changes)
            if extent == "one row":
                here |= {f"{c.name} = {s}": f"{c.name} = {s}" for c in given if _factors(c) for s in SENTINELS}
            for name, assignment in here.items():
                # A code that differs within a survey is refused as it is read.
                if not (extent == "one row" and table == "survey_hauls" and name.endswith("recoded")):
                    yield Slip(
                        f"{table}, {extent}: {name}",
                        f"update raw.{table} set {assignment} where {rows}",
                        (table,),
                        rows,
                    )
            yield from _parts(table, extent, rows)


def _parts(table: str, extent: str, rows: str) -> Iterator[Slip]:
    """Parts dropped, and parts repeated under new identifiers."""
    if extent == "every year":
        return
    shares = {"all": "true"} if extent == "one row" else {"all": "true", "every other row": "source_line % 2 = 0"}
    if table == "drags" and "year" in extent:
        shares["July to December"] = "month(drag_date) > 6"
    if table == "survey_catches" and extent != "one row":
        shares["a fifth of the hauls"] = "cast(haul_id as integer) % 5 = 0"
    for share, condition in shares.items():
        chosen, tables = f"({rows}) and {condition}", tuple[str, ...]([table])
        cited = f"(survey_id, haul_id) in (select (survey_id, haul_id) from raw.survey_hauls where {chosen})"
        drop = f"delete from raw.{table} where {chosen}"
        copy = (
            "insert into raw.{} select * replace ({} || 'b' as {}, "
            "source_line + 1000000 as source_line) from raw.{} where {}"
        )
        if table == "survey_hauls":
            drop, tables = f"delete from raw.survey_catches where {cited}; {drop}", (table, "survey_catches")
            repeat = "; ".join(
                copy.format(t, "haul_id", "haul_id", t, c) for t, c in (("survey_catches", cited), (table, chosen))
            )
        elif table == "survey_catches":
            repeat = copy.format(table, "'size '", "category", table, chosen)
        else:
            repeat = copy.format(table, "drag_id", "drag_id", table, chosen) if table == "drags" else ""
        yield Slip(f"{table}, {extent}: {share} dropped", drop, tables, rows)
        if repeat:
            yield Slip(f"{table}, {extent}: {share} repeated", repeat, tables, rows)
