"""Ordinary slips in the worked case and the published series: each is stopped, named or read."""

import numpy as np
import pandas as pd
import pytest
from support import assert_matches, copy_of, edit, reference

from hake_omp.calculation.findings import finding_lines
from hake_omp.lib.errors import UserError
from verification import real_surveys
from verification.chain import Chain
from verification.slip_places import pointing_to

CLEAN_T = 136_068.5416


def stops(folder, **variables):
    return "\n".join(Chain(folder, **variables).stops())


def unconstrained_t(folder):
    return Chain(folder).row("tac_recommendation").unconstrained_t


def scaled(table, rows, columns, factor):
    return table.assign(**{name: table[name] * np.where(rows, factor, 1) for name in columns})


def code_map(folder, *rows):
    (folder / "code_map.csv").write_text("\n".join(["table_name,column_name,value,means", *rows]))


def test_an_old_years_effort_in_hours(worked_input):
    edit(worked_input, "drags", lambda d: scaled(d, d.drag_date.str[:4] == "2010", ["effort_min"], 1 / 60))
    found = stops(worked_input)
    assert "drags, 2010: the median effort of a drag is 2." in found
    assert "Were hours typed for minutes? [effort_per_drag:2010=" in found


def test_a_years_catches_and_landings_in_tonnes(worked_input):
    landed = pd.read_csv(worked_input / "drags.csv").query("drag_date.str.startswith('2006')").landing_id
    for table in ("drags", "landings"):
        edit(worked_input, table, lambda t: scaled(t, t.landing_id.isin(landed), t.filter(like="_kg"), 0.001))
    assert "[hake_per_drag:2006=" in stops(worked_input)
    assert "Were tonnes typed for kg" in stops(worked_input)


def test_swept_areas_in_square_kilometres(worked_input):
    def with_areas(h):
        return h.assign(
            swept_area_nm2=h.speed_knots
            * h.duration_min
            / 60
            * h.net_width_m
            / 1852
            * np.where(h.year < 2009, 1.852**2, 1)
        )

    edit(worked_input, "survey_hauls", with_areas)
    assert "west summer survey W2007: the swept area is 3.43 times speed" in stops(worked_input)


def test_a_misplaced_decimal_point_in_a_supplied_index(published_input, tmp_path):
    folder = copy_of(published_input, tmp_path / "in")
    path = folder / "cpue_indices.csv"
    line = path.read_text().splitlines().index("paradoxus,combined,2001,5.64") + 1
    path.write_text(path.read_text().replace("2001,5.64", "2001,0.564"))
    assert f"paradoxus combined CPUE, 2001, cpue_indices.csv, line {line}: cpue_kg_per_min goes from" in stops(
        folder, procedure="omp_2006"
    )


def test_a_tac_with_a_point_in_its_thousands(published_input, tmp_path):
    path = copy_of(published_input, tmp_path / "in") / "catch_history.csv"
    path.write_text(path.read_text().replace("150000", "150.000"))
    assert "Is the TAC in tonnes?" in stops(path.parent, procedure="omp_2006")


def test_an_impossible_gear_factor(worked_input):
    edit(worked_input, "survey_hauls", lambda h: h.assign(gear=h.gear.mask(h.survey_id == "W2010", "newer")))
    (worked_input / "gear_calibration.csv").write_text("gear,species,factor\nnewer,paradoxus,0.05\nnewer,capensis,1")
    assert "gear_calibration.csv, line 2: the factor is 0.05." in stops(worked_input)


def set_a_catch(folder, value):
    """Returns the haul and the line."""
    catches = pd.read_csv(folder / "survey_catches.csv")
    row = catches.query("survey_id == 'W2007' and species == 'capensis'").index[20]
    catches.loc[row, "catch_kg"] = value
    catches.to_csv(folder / "survey_catches.csv", index=False)
    return catches.haul_id[row], row + 2


def test_a_sentinel_catch_is_named_with_its_worth(worked_input):
    haul, line = set_a_catch(worked_input, 9999)
    chain = Chain(worked_input)
    (suspect,) = chain.table("suspect_values", "finding like 'sentinel%'").itertuples()
    assert (suspect.table_name, suspect.source_line, suspect.column_name, suspect.value) == (
        "survey_catches",
        line,
        "catch_kg",
        "9999",
    )
    worth = chain.table("tac_influence", f"subject = 'haul {haul} of W2007'").effect_t.item()
    assert f"in haul {haul} of W2007." in suspect.reason
    assert f"changes by {worth:+,.0f} t".replace(",", " ") in suspect.reason
    assert worth == pytest.approx(CLEAN_T - chain.row("tac_recommendation").unconstrained_t, rel=0.15)


def test_code_map_makes_a_sentinel_a_blank(worked_input):
    haul, _ = set_a_catch(worked_input, -9)
    with pytest.raises(UserError, match="say in code_map"):
        Chain(worked_input)
    code_map(worked_input, "survey_catches,catch_kg,-9,")
    densities = Chain(worked_input).table("haul_densities", "catch_kg is null")
    assert densities[["survey_id", "haul_id", "species"]].to_numpy().tolist() == [["W2007", str(haul), "capensis"]]


def test_a_species_code_that_changes(worked_input):
    def recoded(c):
        return c.assign(
            species=c.species.mask((c.survey_id == "W2012") & (c.haul_id >= 50) & (c.species == "paradoxus"), "HKO")
        )

    edit(worked_input, "survey_catches", recoded)
    (found,) = Chain(worked_input).table("input_findings", "check_name = 'rare_species_code'").itertuples()
    assert (found.severity, found.subject) == ("warning", "hko in W2012")
    code_map(worked_input, "survey_catches,species,hko,paradoxus")
    assert unconstrained_t(worked_input) == pytest.approx(CLEAN_T)


def test_drags_repeated_under_new_ids(worked_input):
    def repeated(d):
        again = d[d.drag_date.between("2011-01", "2011-03")]
        return pd.concat([d, again.assign(drag_id=again.drag_id + 10**6)])

    edit(worked_input, "drags", repeated)
    assert "except for their drag_id. This one is the same as drags.csv, line" in stops(worked_input)


def in_two_columns(degrees, name):
    return {name: degrees // 1, f"{name}_minutes": 60 * (degrees % 1)}


def clock(minutes):
    return (minutes // 60 % 24).astype(str) + ":" + (minutes % 60).astype(str).str.zfill(2)


def as_times(d):
    """The first few hundred drags start at 23:30. One of a day or more, or less than nothing, keeps its minutes."""
    start = pd.Series(np.where(d.index < 500, 1410, 360))
    timed = d.effort_min.between(0, 1439)
    return d.assign(start_time=clock(start), end_time=clock(start + d.effort_min), effort_min=d.effort_min.mask(timed))


FORMS = {
    "minutes in a column": lambda d: d.assign(
        **in_two_columns(d.latitude, "latitude"), **in_two_columns(d.longitude, "longitude")
    ),
    "degrees and minutes": lambda d: d.assign(
        latitude=[f"{x // 1:.0f}°{60 * (x % 1):.2f}'S" for x in d.latitude],
        longitude=[f"{x // 1:.0f} {60 * (x % 1):.2f} E" for x in d.longitude],
    ),
    "run together": lambda d: d.assign(
        **{c: (100 * (d[c] // 1) + 60 * (d[c] % 1)).round(2) for c in ("latitude", "longitude")}
    ),
    "hours and minutes": lambda d: d.assign(
        effort_min=[f"{m // 60}:{m % 60:02}" if m >= 0 else m for m in d.effort_min]
    ),
    "start and end times": as_times,
}


@pytest.mark.parametrize("form", FORMS)
def test_positions_and_times_are_read(worked_input, form):
    expected = pd.read_csv(worked_input / "drags.csv")[["drag_id", "effort_min", "latitude", "longitude"]]
    edit(worked_input, "drags", FORMS[form])
    assert_matches(Chain(worked_input).table("stg_drags").astype({"drag_id": int}), expected, ["drag_id"], 1e-9)


def test_whole_degrees_with_their_minutes_nowhere(worked_input):
    edit(worked_input, "drags", lambda d: d.assign(latitude=d.latitude // 1, lat_min=60 * (d.latitude % 1)))
    assert "100% of the positions are whole degrees" in stops(worked_input)


def test_vessel_codes_with_letters(worked_input):
    codes = pd.read_csv(worked_input / "drags.csv").vessel_code.unique()
    edit(worked_input, "drags", lambda d: d.assign(vessel_code="CT-" + d.vessel_code.astype(str)))
    with pytest.raises(UserError, match=r"must be one: codes of 500 and over are foreign vessels\. code_map"):
        Chain(worked_input)
    code_map(worked_input, *(f"drags,vessel_code,CT-{code},{code}" for code in codes))
    assert unconstrained_t(worked_input) == pytest.approx(CLEAN_T)


def test_a_long_table(worked_input):
    def long(d):
        return d.melt([name for name in d if not name.endswith("_kg")], var_name="species", value_name="catch_kg").head(
            99
        )

    edit(worked_input, "drags", long)
    with pytest.raises(UserError, match=r"looks like a long table.*standardise\.md shows how to pivot it"):
        Chain(worked_input)


def test_strata_that_overlap(worked_input):
    strata = "coast,stratum,area_nm2,above_m,up_to_m\nwest,inner,22000,0,250\nwest,outer,12000,200,500"
    (worked_input / "survey_strata.csv").write_text(strata)
    assert "inner and outer, survey_strata.csv, line 3: these two strata overlap" in stops(worked_input)


def test_hauls_outside_the_depths_of_the_stratum_that_they_name(tmp_path):
    real_surveys.WRITERS["us_lingcod_survey"](reference("real/us_lingcod_survey"), tmp_path)
    strata = pd.read_csv(tmp_path / "survey_strata.csv").sort_values("from_latitude")
    edges = [*strata.from_latitude, strata.to_latitude.max()]
    edit(tmp_path, "survey_hauls", lambda h: h.assign(stratum=pd.cut(h.latitude, edges, labels=strata.stratum)))
    edit(tmp_path, "survey_strata", lambda s: s.drop(columns=["from_latitude", "to_latitude"]))
    edit(tmp_path, "survey_hauls", lambda h: h.assign(valid=h.stratum.notna()))
    chain = Chain(tmp_path)
    assert chain.table("survey_index", "year = 2003").biomass_t.item() == pytest.approx(41_465, abs=0.5)
    assert set(chain.table("input_findings", "check_name = 'outside_named_stratum'").severity) == {"warning"}


def test_a_haul_with_no_swept_area(worked_input):
    edit(worked_input, "survey_hauls", lambda h: h.assign(net_width_m=h.net_width_m.mask(h.index == 200)))
    (found,) = Chain(worked_input).table("input_findings", "check_name = 'no_swept_area'").itertuples()
    assert (found.severity, found.source_line) == ("warning", 202)


def test_the_sweep_counts_a_warning_only_if_it_points_to_the_error():
    changed = pd.DataFrame([{"table_name": "drags", "source_line": 7, "year": 2012, "vessel_code": 30}])

    def is_named(table, year, vessel_code=None):
        warning = {"check_name": "any", "table_name": table, "other_table_name": None, "source_line": None}
        return bool(pointing_to(pd.DataFrame([warning | {"years": [year], "vessel_code": vessel_code}]), changed))

    assert is_named("drags", 2012)
    assert is_named("drags", 2012, 30)
    assert not any([is_named("drags", 2011), is_named("drags", 2012, 31), is_named("survey_hauls", 2012)])


def test_one_cause_gives_one_message_with_what_follows_beneath_it(worked_input):
    edit(worked_input, "drags", lambda d: scaled(d, d.drag_date.str[:4] == "2010", ["effort_min"], 1 / 60))
    chain = Chain(worked_input)
    chain.build("input_findings")
    (message,) = [line for line in finding_lines(chain.con, "input_findings", ("error", "warning")) if "2010" in line]
    assert "Were hours typed for minutes?" in message
    assert "\n  This probably also explains: " in message


def test_a_warning_gives_the_cause_that_is_known(worked):
    assert "It covered 87% of the area, and 95% is needed." in worked.log
    assert "This drag is already excluded from the index." in worked.log


def test_a_survey_of_many_species_gets_one_line_for_each_check(tmp_path):
    rng = np.random.default_rng(0)
    hauls = pd.DataFrame({"haul_id": range(240), "year": np.repeat(range(2001, 2007), 40), "stratum": "a"})
    hauls = hauls.assign(survey_id=hauls.year, coast="north", swept_area_nm2=rng.uniform(0.02, 0.03, 240))
    catches = hauls[["survey_id", "haul_id"]].merge(pd.Series(range(172), name="species"), how="cross")
    catches = catches[rng.random(len(catches)) < 0.5 * 0.97**catches.species]
    hauls.to_csv(tmp_path / "survey_hauls.csv", index=False)
    catches.assign(species="fish " + catches.species.astype(str), catch_kg=rng.lognormal(-1, 2, len(catches))).to_csv(
        tmp_path / "survey_catches.csv", index=False
    )
    (tmp_path / "survey_strata.csv").write_text("coast,stratum,area_nm2\nnorth,a,1000\n")
    chain = Chain(tmp_path)
    assert chain.stops() == []
    checks = set(chain.warnings().check_name)
    assert len(finding_lines(chain.con, "findings", ("warning",))) <= len(checks) <= 4
