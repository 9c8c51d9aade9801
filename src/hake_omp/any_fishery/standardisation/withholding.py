"""The result as it may leave: with no figure of too few vessels, and no vessel, company or file named."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import pandas as pd
from scipy.spatial import KDTree

from hake_omp.any_fishery.standardisation.model_file import YEAR, ModelFile
from hake_omp.any_fishery.standardisation.result import IN_TABLES, Standardisation
from hake_omp.any_fishery.standardisation.slips import register
from hake_omp.any_fishery.standardisation.spatial_tables import in_one_piece
from hake_omp.any_fishery.verdicts import Doubt, Verdict
from hake_omp.lib.glm.mesh import Projection
from hake_omp.lib.reader.schema import words_of
from hake_omp.runs.results.own_files import CONFIDENTIAL

_SQUARES = 30
_ELSEWHERE = f"see {CONFIDENTIAL}/left_out.csv"
_SOME_LEVELS = f"some levels ({_ELSEWHERE})"
_REASON_WITHHELD = "It is withheld, because it could name a vessel."
_RELATIVE = ["relative", "relative_lower", "relative_upper"]
_OF_A_YEAR = ["cpue", "lower", "upper", "nominal", "relative_nominal", "zero_share", "observations", *_RELATIVE]
_VESSEL_WORDS = {"vessel", "vessels", "boat", "boats", "ship", "ships"}
_OWNER_WORDS = {"company", "skipper", "owner"}
_ID_WORDS = {"id", "code", "name", "no", "number", "key"}
# The findings whose words are about the model or the whole fleet. Any other can name a vessel, or give one row.
_OF_THE_FLEET = (
    *("outside_strata", "estimate_at_bound", "no_variance", "unfished_cells", "spread_changes", "family_not_chosen"),
    *("shot_count", "shot_effort", "shot_catch", "part_year", "mixed_species", "missing_zeros", "years_with_no_catch"),
)
# Tables of single rows, and tables that have the levels of the model's terms.
_OF_ROWS = ("excluded_rows", "largest_residuals", "residuals_in_space", "notices")
_OF_LEVELS = ("coefficients", "effects", "distribution", "standard_conditions", "left_out", "exclusion_summary")


def _terms_called(model: ModelFile, names: set[str]) -> list[str]:
    """Such as `vessel` and `VesselID`, but not `vessel_class`."""
    meanings = {term: set(words_of(term)) - _ID_WORDS for term in model.all_factors}
    return [term for term, words in meanings.items() if len(words) == 1 and words <= names]


def vessel_term(model: ModelFile) -> str | None:
    """The factor that the key `vessel` names or, without that key, one that is called vessel, boat or ship."""
    return model.vessel or next(iter(_terms_called(model, _VESSEL_WORDS)), None)


def _naming_terms(model: ModelFile) -> set[str]:
    """The factors whose levels name vessels or their owners."""
    return {*_terms_called(model, _OWNER_WORDS), *filter(None, [vessel_term(model)])}


def confidential_tables(model: ModelFile) -> tuple[str, ...]:
    """Those that are written only in the confidential folder."""
    return (*_OF_ROWS, *(_OF_LEVELS if _naming_terms(model) else ()))


def are_meshes_confidential(result: Standardisation, rows: pd.DataFrame) -> bool:
    """Whether they could show where too few vessels fished.

    Our meshes are fine around the grid and around each row, so they show the rows that are away from the grid.
    A user's mesh can have its vertices on the rows.
    """
    model, vessel = result.model, vessel_term(result.model)
    if not (model.spatial and vessel and model.min_vessels > 1):
        return False
    if not model.cutoff_km:
        return True
    points, cells = (table[model.position].to_numpy(dtype=float) for table in (rows, result.tables["density"]))
    if "longitude" in model.spatial:
        projection = Projection.around(points)
        points, cells = projection.km(points), projection.km(cells)
    away = points[KDTree(cells).query(points)[0] > model.cutoff_km]
    tree, vessels = KDTree(points), rows[vessel].to_numpy()
    return any(len(set(vessels[tree.query_ball_point(point, model.cutoff_km)])) < model.min_vessels for point in away)


def for_circulation(result: Standardisation, rows: pd.DataFrame) -> Standardisation:
    """`rows` are those that were fitted. With no factor for the vessels, nothing is known of their number."""
    model, tables = result.model, dict(result.tables)
    naming, vessel = _naming_terms(model), vessel_term(model)
    files = dict.fromkeys(tables["input_files"].source_file)
    aliases = {name: f"file {number}" for number, name in enumerate(files, start=1)}
    for name in ("input_files", "largest_residuals"):
        tables[name] = tables[name].assign(source_file=tables[name].source_file.map(aliases))
    tables["left_out"] = _left_out(tables["left_out"], _shareable_levels(model, rows) if naming else None)
    for name in (name for name in ("effects", "distribution") if len(tables.get(name, ()))):
        tables[name] = tables[name][~tables[name].term.isin(naming)]
    held = tables["standard_conditions"]
    is_named = held.term.isin(naming) & held.held_at.astype(str).str.startswith("level ")
    tables["standard_conditions"] = held.assign(held_at=held.held_at.mask(is_named, "one level"))
    if vessel and model.min_vessels > 1:
        tables |= _without_thin_figures(result, tables, rows, vessel)
    is_any_withheld = tables["index"].observations.isna().any() or tables["left_out"].subject.eq(_SOME_LEVELS).any()
    in_full = (*IN_TABLES, *(() if is_any_withheld else _OF_THE_FLEET))
    return replace(result, tables=tables, verdict=_in_few_words(result.verdict, in_full, aliases))


def _shareable_levels(model: ModelFile, rows: pd.DataFrame) -> set[str]:
    """Each level that names no vessel and has enough of them, as left_out writes it."""
    vessel, levels = vessel_term(model), set()
    for term in (term for term in model.all_factors if term not in _naming_terms(model)):
        counts = rows[vessel].groupby(rows[term]).nunique() if vessel else rows[term].value_counts()
        levels |= {f"{term} {level}" for level in counts.index[counts >= model.min_vessels]}
    return levels


def _left_out(table: pd.DataFrame, shareable_levels: set[str] | None) -> pd.DataFrame:
    """A subject can have a file's name. If the model has vessels, so can a filter, and a rule can take only one."""
    kind, subject = table.kind, table.subject.astype("str")
    shown = subject.mask(kind.isin(["file", "sheet"]) | subject.str.contains(", line"), _ELSEWHERE)
    shown = shown.mask(kind == "column", subject.str.replace("^.*, column ", "", regex=True))
    if shareable_levels is None:
        return table.assign(subject=shown)
    is_thin_level = (kind == "level") & ~subject.isin(shareable_levels)
    shown = shown.mask(is_thin_level, _SOME_LEVELS).mask((kind == "rows") & ~subject.str.fullmatch(r"\w+"), "a_rule")
    is_withheld = is_thin_level | (kind == "rows")
    figures = {name: table[name].mask(is_withheld) for name in ("rows", "catch_share")}
    return table.assign(subject=shown, **figures).drop_duplicates()


def _in_few_words(verdict: Verdict, in_full: Collection[str], file_names: Mapping[str, str]) -> Verdict:
    """Only the checks `in_full` keep their words, and the reason for which they were accepted."""
    titles = register().set_index("check_name").title.dropna()

    def shown(doubt: Doubt) -> Doubt:
        if doubt.check_name not in in_full:
            title = titles.get(doubt.check_name, doubt.check_name.replace("_", " ").capitalize())
            return Doubt(doubt.check_name, (), f"{title}. {CONFIDENTIAL}/notices.csv has the details.")
        message = doubt.message
        for name in sorted(file_names, key=len, reverse=True):
            message = message.replace(name, file_names[name])
        return replace(doubt, message=message, remedies=())

    accepted = [(shown(one), why if one.check_name in in_full else _REASON_WITHHELD) for one, why in verdict.accepted]
    return Verdict(list({str(one): one for one in map(shown, verdict.warned)}.values()), accepted)


def _without_thin_figures(
    result: Standardisation, shown: dict[str, pd.DataFrame], rows: pd.DataFrame, vessel: str
) -> dict[str, pd.DataFrame]:
    least, tables = result.model.min_vessels, dict(shown)

    def thin(column: str) -> pd.Index:
        counts = rows[vessel].groupby(rows[column]).nunique()
        return counts.index[counts < least]

    index = result.index.copy()
    is_thin = index.year.isin(thin(YEAR))
    index = index.astype({"observations": "Int64"})
    for name in (name for name in index if name in _OF_A_YEAR or name.startswith("total")):
        index[name] = index[name].mask(is_thin)
    index["empty_reason"] = index.empty_reason.mask(is_thin, f"withheld, because fewer than {least} vessels fished")
    # Otherwise the mean of 1 would give the withheld years away.
    index[_RELATIVE] /= index.relative.mean()
    index["relative_nominal"] /= index.relative_nominal.mean()
    for name, table in shown.items():
        if YEAR in table:
            tables[name] = table[~table[YEAR].isin(thin(YEAR))]
    for name in ("effects", "distribution"):
        for term in (term for term in result.model.all_factors if len(tables.get(name, ()))):
            tables[name] = tables[name][(tables[name].term != term) | ~tables[name].level.isin(thin(term).astype(str))]
    if result.model.spatial:
        tables["residuals_in_space"] = _in_squares(
            in_one_piece(result.model, shown["residuals_in_space"]), result.model.position, rows[vessel], least
        )
    if (rows[vessel].groupby(rows.source_file).nunique() < least).any():
        tables["input_files"] = (
            tables["input_files"].drop(columns="size_bytes").assign(rows_read=None, rows_rejected=None)
        )
    return tables | {"index": index}


def _in_squares(residuals: pd.DataFrame, position: list[str], vessels: pd.Series, least: int) -> pd.DataFrame:
    """A row's position would show where one vessel fished. So the map has the means of squares with enough vessels."""
    places = residuals[position]
    width = (places.max() - places.min()).replace(0, 1) / _SQUARES
    squares = residuals.assign(vessel=vessels, **dict(((places / width).round() * width).items()))
    means = squares.groupby(position, as_index=False).agg(residual=("residual", "mean"), vessels=("vessel", "nunique"))
    return means[means.vessels >= least]
