"""The published TAC beside that of another procedure on the same indices."""

import hashlib
from typing import Any

import duckdb
import pandas as pd

from hake_omp.dbt_files.project import project_dir
from hake_omp.errors import UserError, listing
from hake_omp.procedures.choice import named_or_read
from hake_omp.procedures.on_frames import Tac, apply_rule, observations
from hake_omp.procedures.procedure_file import TABLES, Described

_SPECIES_TERMS = {
    "trend": "trend s",
    "level": "level J",
    "previous_catch_t": "previous catch C*, t",
    "target": "target T",
    "responsiveness": "lambda",
    "trend_catch_t": "catch by trend, t",
    "penalty_t": "penalty, t",
    "level_catch_t": "catch by level, t",
    "w": "w",
    "unconstrained_t": "blended catch, t",
}
_TOTAL_TERMS = {
    "previous_tac_t": "previous TAC, t",
    "unconstrained_t": "before the limits, t",
    "lower_limit_t": "lower limit, t",
    "upper_limit_t": "upper limit, t",
    "min_tac_t": "floor, t",
    "max_tac_t": "cap, t",
    "fixed_tac_t": "fixed TAC, t",
    "binding_limit": "limit that bound",
    "tac_t": "TAC, t",
}


def compare(con: duckdb.DuckDBPyConnection, asked: str) -> list[str]:
    """Both calculations as lines of text. `con` is to a published database, of this release or an earlier one."""
    own = Tac(con.table("tac_recommendation").df(), con.table("tac_by_species").df(), con.table("tac_series").df(), [])
    if own.total.empty:
        raise UserError("This build has no TAC, because its inputs had no catch_history table.")
    described, run = named_or_read(asked, project_dir()), con.table("run_info").df().iloc[0]
    procedure, year = described.procedure(run.get("schedule_year", "current")), int(own.total.tac_year.item())
    history = _history(con, own, year, run.get("based_on", run.procedure))
    other = apply_rule(procedure, year, observations(con), history, described.warnings)

    names = (f"{run.procedure} (published)", described.name)
    width = max(14, *map(len, names)) + 2
    lines = [f"The TAC for {year}, from the published indices", "", " " * 26 + "".join(n.rjust(width) for n in names)]
    for heading, rows in _sections(own, other).items():
        lines += [
            heading,
            *(f"  {label:<24}" + "".join(_shown(label, v).rjust(width) for v in pair) for label, pair in rows),
        ]
    change = other.tac_t - own.tac_t
    lines += ["", f"Under {described.name} the TAC would differ by {change:+.0f} t ({100 * change / own.tac_t:+.2f}%)."]
    if other.total.review_required.item():
        lines.append(f"It would call for a review: {other.total.review_reasons.item()}.")
    if causes := _would_change_indices(con, run.get("based_on", run.procedure), described):
        lines.append(
            f"CAUTION: {described.name} would also have changed the indices, through its {listing(causes)}. "
            "This is its control rule alone. Run a build for its own TAC."
        )
    return lines + [f"Warning: {warning}" for warning in other.warnings]


def _history(con: duckdb.DuckDBPyConnection, own: Tac, year: int, base: str) -> pd.DataFrame:
    """The two rows of catch_history that the published calculation used."""
    (lag,) = con.execute(
        "select catch_share_lag_years from parameters.procedures where procedure = ?", [base]
    ).fetchall()[0]
    shares = {f"{row.species}_t": row.catch_share for row in own.species.itertuples()}
    rows = pd.DataFrame([{"year": year - lag, **shares}, {"year": year - 1, "tac_t": own.total.previous_tac_t.item()}])
    return rows.groupby("year", as_index=False).first().reindex(columns=["year", "tac_t", "paradoxus_t", "capensis_t"])


def _sections(*calculations: Tac) -> dict[str, list[tuple[str, list[Any]]]]:
    def cells(part: str, column: str, **key: str) -> list[Any]:
        rows = (getattr(one, part).to_dict("records") for one in calculations)
        return [next((row.get(column) for row in table if key.items() <= row.items()), None) for table in rows]

    series = pd.concat(one.series for one in calculations).reindex(columns=["species", "series"]).drop_duplicates()
    sections = {}
    for species, names in series.groupby("species", sort=False).series:
        sections[f"M. {species}"] = [
            *(
                (f"{name} {of}", cells("series", of, species=species, series=name))
                for of in ("slope", "level")
                for name in names
            ),
            *((label, cells("species", column, species=species)) for column, label in _SPECIES_TERMS.items()),
        ]
    sections["Both species"] = [(label, cells("total", column)) for column, label in _TOTAL_TERMS.items()]
    return {heading: [row for row in rows if pd.notna(row[1]).any()] for heading, rows in sections.items()}


def _shown(label: str, value: Any) -> str:
    if isinstance(value, str) or pd.isna(value):
        return value if isinstance(value, str) else "-"
    return f"{value:.{0 if label == 'TAC, t' else 1 if label.endswith(', t') else 6}f}"


def _would_change_indices(con: duckdb.DuckDBPyConnection, base: str, other: Described) -> list[str]:
    """What the other procedure would have done differently with the logbooks, if the indices came from any."""
    if not con.execute("from cpue_index where origin = 'glm' limit 1").fetchall():
        return []
    (version,) = con.execute(
        "select logbook_version from parameters.procedures where procedure = ?", [base]
    ).fetchall()[0]
    used = dict(con.execute("select table_name, sha256 from input_files").fetchall())
    given = {f"own_{name}": hashlib.sha256(path.read_bytes()).hexdigest() for name, path in other.tables.items()}
    rules = ["logbook rules and species split"] * (version != other.row["logbook_version"])
    return rules + [name for name in TABLES if used.get(f"own_{name}") != given.get(f"own_{name}")]
