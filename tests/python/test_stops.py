"""Doubtful input stops the build where it can change the result, and only there. Each printed remedy is followed."""

import numpy as np
import pandas as pd
import pytest
from remedies import follow
from support import case, copy_of, edit

from hake_omp.report.attention import concerns
from hake_omp.report.disclosure.door import shareable
from verification.chain import Chain

approx = pytest.approx
W2012 = "survey_id == 'W2012'"


def stops(chain):
    return chain.table("input_findings", "severity = 'error' and status = 'failed'")


def found(chain, check):
    return chain.table("input_findings", f"check_name = '{check}' and status = 'failed'")


def answered(folder, when, check):
    """Follow the remedies of the stops, which must include those of this check. Nothing may stop after that."""
    before = stops(Chain(folder))
    assert check in set(before.check_name)
    lines = dict.fromkeys(line for own in before.remedies[before.check_name == check] for line in own)
    follow("\n".join(lines), folder, when)
    after = Chain(folder)
    assert list(stops(after).message) == []
    return after


def tac(chain):
    return chain.row("tac_recommendation").unconstrained_t


def by_hand(folder, catch_kg, km2_per_unit=1):
    """Each year's tonnes: the mean density of each stratum, times its area."""
    hauls, areas = pd.read_csv(folder / "hauls.csv"), pd.read_csv(folder / "strata.csv", index_col="stratum").area_km2
    density = (catch_kg(hauls) / (hauls.swept_area_km2 * km2_per_unit)).groupby([hauls.year, hauls.stratum]).mean()
    return list(density.unstack() @ areas / 1000)


def changed(rows, where, **values):
    rows = rows.astype({name: object for name in values if name in rows})
    for name, value in values.items():
        rows.loc[rows.eval(where) if isinstance(where, str) else where, name] = value
    return rows


@pytest.fixture
def doubtful(tmp_path):
    return lambda name: copy_of(case(f"doubtful/{name}"), tmp_path / name)


@pytest.fixture
def hauls(doubtful):
    """A clean folder for the TAC of 2013, with surveys from 2006 to 2012."""
    return doubtful("clean_hauls")


@pytest.fixture(scope="module")
def clean_t():
    return tac(Chain(case("doubtful/clean_hauls")))


def test_a_species_that_was_not_yet_sorted_has_no_estimate_until_its_absence_is_accepted(doubtful):
    folder = doubtful("not_yet_sorted")
    chain = Chain(folder)
    skates = pd.read_csv(folder / "survey_catches.csv").query("species == 'skate'").set_index("haul_id").catch_kg
    expected = by_hand(folder, lambda hauls: hauls.haul_id.map(skates).fillna(0))
    index = chain.table("survey_index", "species = 'skate'")
    assert list(index.biomass_t) == approx([np.nan, np.nan, *expected[2:]], nan_ok=True)
    assert index.se_t[:2].isna().all()
    assert chain.table("survey_stratum_index", "species = 'skate' and year < 2020").biomass_t.isna().all()
    assert list(chain.warnings("input_findings").check_name) == ["species_not_recorded"] * 2

    first, second = sorted(found(chain, "species_not_recorded").full_name)
    (folder / "accepted_findings.csv").write_text(f"finding,reason\n{first},None were there\n")
    accepted = Chain(folder, accepted_checks=[second])
    assert list(accepted.table("survey_index", "species = 'skate'").biomass_t) == approx(expected)
    assert found(accepted, "species_not_recorded").empty


def test_a_rare_species_can_be_absent(doubtful):
    folder = doubtful("not_yet_sorted")
    edit(folder, "survey_catches", lambda d: d.query("species != 'skate' or haul_id % 8 == 0"))
    assert Chain(folder).table("survey_index", "species = 'skate' and year = 2018").biomass_t.item() == 0


def test_a_hake_that_a_survey_did_not_record_stops_the_tac(hauls):
    edit(hauls, "survey_catches", lambda d: d.query(f"not ({W2012} and species == 'capensis')"))
    after = answered(hauls, "cannot be corrected", "species_not_recorded")
    assert after.table("tac_observations", "survey_id = 'W2012'").set_index("species").value.isna().to_dict() == {
        "capensis": True,
        "paradoxus": False,
    }


def test_a_sentinel_is_read_as_missing(doubtful):
    folder = doubtful("sentinel_9999")
    assert sorted(stops(Chain(folder)).source_line) == [1255, 1257, 1258]
    blanked = copy_of(folder, folder.with_name("blanked"))
    edit(blanked, "survey_catches", lambda d: d.replace({"catch_kg": {9999: None}}))
    assert tac(answered(folder, "missing", "sentinel")) == approx(tac(Chain(blanked)))


def test_a_sentinel_in_a_species_own_column_is_left_out(doubtful):
    folder = doubtful("impossible_net")
    edit(folder, "hauls", lambda d: changed(d.assign(swept_area_km2=0.05), "haul_id == 7", lingcod_kg=99999))
    expected = by_hand(folder, lambda hauls: hauls.lingcod_kg.where(hauls.haul_id != 7))
    assert list(answered(folder, "cannot be corrected", "sentinel").table("survey_index").biomass_t) == approx(expected)


@pytest.mark.parametrize(
    ("table", "change"),
    [
        ("survey_catches", lambda d: changed(d, "survey_id == 'W2006' and haul_id < 4", catch_kg=9999)),
        ("survey_catches", lambda d: pd.concat([d, d.query(W2012)[:1].assign(species="monk", catch_kg=9999)])),
        ("cpue_indices", lambda d: changed(d, "coast == 'combined' and year == 2010", cpue_kg_per_min=999)),
        ("catch_history", lambda d: changed(d, "year == 2011", tac_t=999)),
    ],
    ids=["year", "species", "series", "row"],
)
def test_a_sentinel_that_the_tac_does_not_use_stops_nothing(hauls, clean_t, table, change):
    edit(hauls, table, change)
    chain = Chain(hauls)
    assert (set(found(chain, "sentinel").severity), list(stops(chain).message)) == ({"warning"}, [])
    assert tac(chain) == approx(clean_t)


def test_the_seed_alone_says_what_a_sentinel_is(hauls):
    edit(hauls, "cpue_indices", lambda d: changed(d, "coast == 'west' and year == 2010", cpue_kg_per_min=99))
    chain = Chain(hauls)
    assert found(chain, "sentinel").empty
    chain.give("sentinels", pd.DataFrame({"value": [99]}))
    assert list(found(chain, "sentinel").observed) == [99, 99]


def test_catches_repeated_under_another_category(doubtful, hauls, clean_t):
    folder = doubtful("repeat_category")
    (stop,) = stops(Chain(folder)).itertuples()
    assert (stop.check_name, stop.survey_id, stop.records) == ("repeated_by_category", "W2012", 114)
    deleted = copy_of(folder, folder.with_name("deleted"))
    edit(deleted, "survey_catches", lambda d: d.query("category == 'a'"))
    assert tac(Chain(deleted)) == approx(clean_t, rel=1e-4)
    for table in ("survey_hauls", "survey_catches"):
        edit(hauls, table, lambda d: d.query(f"not {W2012}"))
    assert tac(answered(folder, "cannot be corrected", "repeated_by_category")) == approx(tac(Chain(hauls)), rel=1e-4)


def test_repeats_of_a_species_that_the_tac_does_not_use_stop_nothing(hauls):
    def with_monk(rows):
        monk = rows.query(f"{W2012} and species == 'capensis'")
        monk = monk.assign(species="monk", catch_kg=monk.catch_kg + 0.5)
        return pd.concat([rows.assign(category="a"), monk.assign(category="a"), monk.assign(category="b")])

    edit(hauls, "survey_catches", with_monk)
    assert list(found(Chain(hauls), "repeated_by_category").severity) == ["warning"]


def test_swept_areas_that_no_trawl_has_are_read_as_hectares(doubtful):
    folder = doubtful("impossible_net")
    after = answered(folder, "in ha", "swept_area_possible")
    assert list(after.table("survey_index").biomass_t) == approx(by_hand(folder, lambda d: d.lingcod_kg, 0.01))


@pytest.mark.parametrize(
    ("rows", "check"), [("year == 2020", "swept_area_possible"), ("haul_id == 7", "odd_swept_area")]
)
def test_another_unit_is_not_offered_for_a_part_of_the_file(doubtful, rows, check):
    folder = doubtful("impossible_net")
    edit(
        folder, "hauls", lambda d: d.assign(swept_area_km2=d.swept_area_km2.where(d.eval(rows), d.swept_area_km2 / 100))
    )
    expected = by_hand(folder, lambda d: d.lingcod_kg.mask(d.eval(rows)))
    index = answered(folder, "cannot be corrected", check).table("survey_index", "not is_excluded")
    assert list(index.biomass_t) == approx([one for one in expected if not np.isnan(one)])


def test_a_net_width_that_gives_no_swept_area_stops_nothing(doubtful):
    folder = doubtful("impossible_net")
    edit(folder, "hauls", lambda d: d.assign(swept_area_km2=d.swept_area_km2 / 100, net_width_m=1400))
    assert set(found(Chain(folder), "net_width_possible").severity) == {"warning"}


def test_south_africas_strata_are_not_assumed_for_another_survey(doubtful):
    folder = doubtful("assumed_strata")
    assert list(stops(Chain(folder)).check_name) == ["assumed_strata"]
    (folder / "survey_strata.csv").write_text("coast,stratum,above_m,up_to_m,area_km2\nwest,all,0,500,2000\n")
    chain, hauls = Chain(folder), pd.read_csv(folder / "hauls.csv")
    assert stops(chain).empty
    expected = (hauls.lingcod_kg / hauls.swept_area_km2).groupby(hauls.year).mean() * 2000 / 1000
    assert list(chain.table("survey_index").biomass_t) == approx(list(expected))


@pytest.mark.parametrize(("when", "share"), [("only the sample", 0.25), ("whole catch", 1)])
def test_a_raising_factor_beside_the_catch(hauls, clean_t, when, share):
    def with_factors(rows):
        last = rows.eval(W2012)
        return rows.assign(
            Catch_KG=rows.pop("catch_kg") * np.where(last, share, 1), raising_factor=np.where(last, 4, 1)
        )

    edit(hauls, "survey_catches", with_factors)
    assert tac(answered(hauls, when, "raising_factor_not_applied")) == approx(clean_t)


def test_a_season_that_hides_a_survey_of_the_tac(hauls, clean_t):
    edit(hauls, "survey_hauls", lambda d: changed(d, W2012, season="q1"))
    assert tac(answered(hauls, "q1 is summer", "unknown_seasons")) == approx(clean_t)


def test_limits_for_a_misspelt_coast(hauls):
    twin = copy_of(hauls, hauls.with_name("twin"))
    for folder, coast in ((hauls, "wset"), (twin, "west")):
        (folder / "haul_limits.csv").write_text(
            f"coast,min_duration_min,max_duration_min,min_speed_knots,max_speed_knots\n{coast},0,,,\n"
        )
    assert tac(answered(hauls, "the coast west", "limits_unused")) == approx(tac(Chain(twin)))


@pytest.mark.parametrize(
    ("factor", "year", "severity"), [(1, 2012, "warning"), (2, 2012, "error"), (2, 2006, "warning")]
)
def test_a_supplied_estimate_of_a_survey_that_has_hauls(hauls, factor, year, severity):
    own = Chain(hauls).table("survey_index", f"survey_id = 'W{year}'")
    own.assign(biomass_t=own.biomass_t * factor)[["year", "coast", "season", "species", "gear", "biomass_t"]].to_csv(
        hauls / "survey_indices.csv", index=False
    )
    assert found(Chain(hauls), "unused_survey_indices").severity.item() == severity


def test_with_no_tac_every_estimate_is_the_result(doubtful):
    folder = doubtful("survey_in_thousands")
    (folder / "catch_history.csv").unlink()
    index = answered(folder, "cannot be corrected", "survey_unit").table("survey_index")
    assert list(index.is_excluded) == list(index.year == 2010)


@pytest.mark.parametrize(("years", "is_stopped"), [([2005], False), ([2005, 2006, 2007, 2008, 2009], True)])
def test_a_change_of_unit_stops_only_if_it_lies_between_years_in_use(hauls, years, is_stopped):
    """The TAC of 2020 uses the CPUE of 2006 to 2008, and of 2013 to 2018."""
    rows = pd.MultiIndex.from_product([range(2005, 2019), ["paradoxus"], ["west"]], names=["year", "species", "coast"])
    rows = rows.to_frame().assign(cpue_kg_per_min=lambda d: np.where(d.year.isin(years), 300, 5))
    rows.to_csv(hauls / "cpue_indices.csv", index=False)
    steps = found(Chain(hauls, procedure="omp_2010", tac_year=2020), "cpue_unit")
    assert (steps.severity.item() == "error") == is_stopped


def test_a_supplied_survey_whose_gear_has_no_factor_is_its_own_concern(doubtful):
    folder = doubtful("stray_year")
    (folder / "survey_indices_2010.csv").unlink()
    edit(folder, "survey_indices", lambda d: changed(d, "year == 2009 and coast == 'west'", gear="borrowed"))
    chain = Chain(folder)
    for name in ("data_quality", "tac_series", "fit_checks", "review_rules"):
        chain.build(name)
    texts = [one.text for one in concerns(chain.con)]
    assert sorted(("2009" in text, "borrowed" in text) for text in texts if "without this survey" in text) == [
        (False, False),
        (True, True),
    ]


@pytest.fixture(scope="module")
def audit(small_input):
    """The drags of 2012 that the index uses, in which errors are planted."""
    return Chain(small_input).table("drag_audit", "year = 2012 and is_used and hake_kg > 0").sort_values("drag_id")


@pytest.fixture
def folder(small_input, tmp_path):
    return copy_of(small_input, tmp_path / "in")


@pytest.mark.parametrize(
    ("treatment", "values", "check", "severity"),
    [
        ("mapped", {"hake_kg": 4e8, "hake_small_kg": 2e9}, "impossible_catch", "warning"),
        ("mapped", {"effort_min": 9000}, "impossible_effort", "warning"),
        ("mapped", {"other_kg": 99999}, "sentinel", "warning"),
        ("recovered", {"hake_kg": 400_000}, "impossible_catch", "error"),
    ],
)
def test_an_impossible_drag_stops_only_if_it_reaches_the_index(folder, audit, treatment, values, check, severity):
    drag = audit[audit.landing_treatment == treatment].iloc[0]
    edit(folder, "drags", lambda d: changed(d, d.index == drag.source_line - 2, **values))
    chain = Chain(folder)
    assert found(chain, check).set_index("drag_id").severity[drag.drag_id] == severity
    assert stops(chain).empty == (severity == "warning")


def test_a_sentinel_for_hake_is_left_out_and_not_read_as_no_catch(folder, audit):
    drag = audit[audit.landing_treatment == "mapped"].iloc[0]
    twin = copy_of(folder, folder.with_name("twin"))
    edit(twin, "drags", lambda d: d.drop(drag.source_line - 2))
    edit(folder, "drags", lambda d: changed(d, d.index == drag.source_line - 2, hake_kg=99999))
    assert tac(answered(folder, "cannot be corrected", "sentinel")) == approx(tac(Chain(twin)))


@pytest.mark.parametrize(
    ("landed_kg", "check", "when"), [(0, "landed_nothing", "not weighed"), (9e7, "landing_mismatch", "corrected")]
)
def test_a_landed_mass_that_cannot_be_believed(folder, audit, landed_kg, check, when):
    row = f"landing_id == '{audit[audit.landing_treatment == 'recovered'].landing_id.iloc[0]}'"
    twin = copy_of(folder, folder.with_name("twin"))
    if landed_kg:
        edit(twin, "drags", lambda d: d.query(f"not {row}"))
    edit(twin, "landings", lambda d: changed(d, row, landed_hake_kg=None))
    edit(folder, "landings", lambda d: changed(d, row, landed_hake_kg=landed_kg))
    assert tac(answered(folder, when, check)) == approx(tac(Chain(twin)))


def test_a_pair_that_both_log_the_catch(folder, audit):
    clean = tac(Chain(folder))
    own = f"vessel_code == {audit.vessel_code.mode()[0]} and '2012' < drag_date < '2013'"

    def with_partner(rows):
        pair = rows.query(own).astype({"drag_id": str})
        return pd.concat([rows, pair.assign(vessel_code=498, drag_id=pair.drag_id + "b")])

    edit(folder, "drags", with_partner)
    assert tac(answered(folder, "are repeats", "repeated_by_vessel")) == approx(clean)


def test_a_vessel_that_logs_hours(folder, audit):
    own = f"vessel_code == {audit.vessel_code.mode()[0]} and '2012' < drag_date < '2013'"
    twin = copy_of(folder, folder.with_name("twin"))
    edit(twin, "drags", lambda d: d.query(f"not ({own})"))
    edit(folder, "drags", lambda d: d.assign(effort_min=d.effort_min.mask(d.eval(own), d.effort_min / 60)))
    assert tac(answered(folder, "cannot be corrected", "vessel_effort_unit")) == approx(tac(Chain(twin)))


def test_a_few_stray_drags_do_not_hide_a_part_year(folder):
    def part_loaded(rows):
        late = rows.query("'2013-05' < drag_date < '2014'")
        return pd.concat([rows.drop(late.index), late.groupby(late.drag_date.str[:7]).head(1)])

    edit(folder, "drags", part_loaded)
    assert found(Chain(folder), "months_fished")[["year", "observed"]].to_numpy().tolist() == [[2013, 4]]
    used = answered(folder, "cannot be loaded", "months_fished").table("tac_observations", "source = 'cpue'")
    assert used.query("year == 2013 and coast != 'combined'").value.isna().all()


def test_a_vessel_that_moves_to_an_unlisted_company(folder, audit):
    vessel = audit.vessel_code.mode()[0]
    edit(folder, "drags", lambda d: changed(d, f"vessel_code == {vessel} and drag_date > '2012'", company_code=7654))
    chain = Chain(folder)
    moved = found(chain, "moved_to_unlisted_company")
    assert (moved.severity.item(), list(moved.years[0]), "7654" in moved.message[0]) == (
        "warning",
        [2012, 2013],
        True,
    )
    chain.build("input_files")
    with shareable(chain.con, only=["input_findings"]) as shared:
        assert "7654" not in shared.table("input_findings").filter("status = 'failed'").df().to_csv()


def test_a_haul_far_larger_than_any_other_is_a_warning(hauls):
    catches = pd.read_csv(hauls / "survey_catches.csv").query(
        "species == 'paradoxus' and survey_id.str.startswith('W')"
    )
    haul = catches.query(W2012).catch_kg.idxmax()
    edit(hauls, "survey_catches", lambda d: changed(d, d.index == haul, catch_kg=2.6 * catches.catch_kg.max()))
    (warning,) = found(Chain(hauls), "outsized_haul").itertuples()
    assert (warning.severity, warning.source_line) == ("warning", haul + 2)


@pytest.mark.parametrize(
    ("gaps", "status"),
    [((0, 0, -4), "passed"), ((0, 0, -30), "passed"), ((-12, 0, -9), "raised"), ((-4,), "not assessed")],
)
def test_only_a_series_of_differences_between_catch_and_tac_is_raised(hauls, gaps, status):
    rows = [f"{2012 - len(gaps) + n},100000,{80000 + 1000 * gap},20000\n" for n, gap in enumerate(gaps)]
    (hauls / "catch_history.csv").write_text(f"year,tac_t,paradoxus_t,capensis_t\n{''.join(rows)}2012,100000,,\n")
    last = Chain(hauls).table("exceptional_circumstances", "check_name = 'catch_against_tac' and year = 2011")
    assert last.status.item() == status
