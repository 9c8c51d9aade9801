"""Catches by product give what the same catches give in wide form. Every folder here is simulated."""

import numpy as np
import pandas as pd
import pytest
from memory_build import memory_build
from remedies import follow
from support import ROOT, command, copy_of, edit
from test_confidentiality import leaks

from hake_omp import UserError, what_if
from hake_omp.extras.demo.by_product import split_by_product
from hake_omp.lib.reader.schema import input_tables
from verification.chain import Chain
from verification.fisheries import write_logbook_case

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HEADER = "drag_id,landing_id,company_code,vessel_code,drag_date,effort_min,division,grid,depth_m,target_species,"
HEADER += "latitude,longitude"
PLACE = "110,25,{},120,1.6,400,350,H,-33.5,17.5"
DRAGS = [
    *(("a1", "A", "2005-03-01"), ("a2", "A", "2005-03-02"), ("b1", "B", "1999-12-31"), ("b2", "B", "2000-01-01")),
    *(("c1", "C", "2005-04-01"), ("c2", "C", "2005-04-02"), ("d1", "D", "2005-05-01"), ("d2", "D", "2005-05-02")),
]
BY_HAND = {
    "drags": f"{HEADER}\n" + "".join(f"{drag},{landing},{PLACE.format(date)}\n" for drag, landing, date in DRAGS),
    "product_codes": "product_code,category,raising_factor\nS,hake_small,1.5\nL,hake_large,2\nB,hake_broken,1.2\n"
    "F1,hake_fillet_small,2\nF2,hake_fillet_medium,2.5\nN,snoek,1\nM,monk,3\nO,other,1\nICE,ignore,\n",
    "drag_catches": "drag_id,product_code,mass_kg\na1,S,100\na2,S,300\na2,L,50\na1,B,10\na1,N,40\n"
    "b1,S,100\nb2,L,225\nc1,S,100\nc2,L,100\nd1,S,100\nD2,s,60\n",
    "landing_catches": "landing_id,product_code,mass_kg\nA,S,480\nA,L,45\nA,B,25\nA,F1,5\nA,F2,4\nA,M,7\nA,O,84\n"
    "A,ICE,900\nB,S,100\nB,L,225\nb,F1,30\nB,M,20\nC,S,120\nC,F1,100\n",
}


def by_hand(folder, **changed):
    for name, text in (BY_HAND | changed).items():
        if text:
            (folder / f"{name}.csv").write_text(text)
    return folder


def gate(folder):
    return "\n".join(Chain(folder).table("products_can_be_converted").problem)


def test_each_rule_of_the_conversion_by_hand(tmp_path):
    chain = Chain(by_hand(tmp_path))
    drags, landings = chain.table("stg_drags").set_index("drag_id"), chain.table("stg_landings").set_index("landing_id")
    # The weighed mass is shared 1 to 3, and raised. Broken hake in a drag is ungraded.
    assert list(drags.small_kg[["a1", "a2"]]) == pytest.approx([120 * 1.5, 360 * 1.5])
    assert (drags.large_kg["a2"], drags.ungraded_kg["a1"]) == pytest.approx((45 * 2, 25 * 1.2))
    assert list(drags.hake_kg[["a1", "a2"]]) == pytest.approx([210, 630])
    # What no drag has goes to the dummy drag, where bycatch is not used. But `other` follows the hake.
    assert landings.dne_fillet_kg["A"] == pytest.approx(5 * 2 + 4 * 2.5)
    assert list(drags.monk_kg[["a1", "a2"]]) == [0, 0]
    assert list(drags.other_kg[["a1", "a2"]]) == pytest.approx([21, 63])
    # Before 2000, by the first drag, everything follows the hake: 150 kg and 450 kg.
    assert list(drags.fillet_kg[["b1", "b2"]]) == list(drags.monk_kg[["b1", "b2"]]) == pytest.approx([15, 45])
    assert landings.dne_fillet_kg["B"] == 0
    # Bycatch that was not weighed is 0. Hake that was not weighed makes the raised estimates a recovery's weights.
    assert drags.snoek_kg["a1"] == 0
    assert list(chain.table("landing_audit", "landing_id = 'C'").unmapped_reasons[0]) == ["landing_codes_mismatched"]
    recovered = chain.table("drag_sizes").set_index("drag_id").recovered_kg
    assert list(recovered[["c1", "c2"]]) == pytest.approx([380 * 150 / 350, 380 * 200 / 350])
    assert landings.landed_hake_kg.to_dict() == pytest.approx({"A": 860, "B": 660, "C": 380})
    # A landing that was not weighed keeps its raised estimates, with a warning.
    assert list(drags.small_kg[["d1", "d2"]]) == pytest.approx([150, 90])
    assert chain.table("set_aside_findings", "check_name = 'landings_not_weighed'").observed.item() == 1
    assert chain.table("product_audit", "landing_id = 'A' and product_code = 'S'").weighed_over_estimated.item() == 1.2

    assert chain.table("weighed_mass_is_accounted_for").empty
    chain.con.execute("update converted_drags set other_kg = other_kg - 1 where drag_id = 'a1'")
    chain.forget("converted_drags")
    assert list(chain.table("weighed_mass_is_accounted_for").landing_id) == ["A"]

    chain.change("delete from raw.landing_catches", "landing_catches")
    assert chain.table("stg_drags", "drag_id = 'a1'").hake_kg.item() == pytest.approx(100 * 1.5 + 10 * 1.2)


def test_every_mass_of_a_drag_is_a_category():
    tables = {table.name: {column.name: column for column in table.columns} for table in input_tables(ROOT)}
    masses = {name.removesuffix("_kg") for name in tables["drags"] if name.endswith("_kg")}
    assert set(tables["product_codes"]["category"].choices) == masses | {"hake_broken", "ignore"}


WITH_A_MASS = BY_HAND["drags"].replace("longitude", "longitude,hake_kg").replace("17.5\n", "17.5,\n")


@pytest.mark.parametrize(
    ("changed", "stop", "as_remedied"),
    [
        ({"drag_catches": BY_HAND["drag_catches"] + "z9,S,5\n"}, "drag_catches.csv, line 13: the drag z9", {}),
        ({"drags": WITH_A_MASS[:-1] + "5\n"}, "drags.csv, line 9: drags has a mass", {"drags": WITH_A_MASS}),
        ({"landings": "landing_id\nA\n"}, "landings.csv, line 2: landings has rows", {"landings": "landing_id\n"}),
        ({"product_codes": BY_HAND["product_codes"].replace("M,monk,3", "M,monk,")}, "product_codes.csv, line 8", {}),
    ],
)
def test_what_cannot_be_converted_stops_at_its_line(tmp_path, changed, stop, as_remedied):
    assert gate(by_hand(tmp_path, **changed)).startswith(stop)
    assert gate(by_hand(tmp_path, **as_remedied)) == ""


def test_an_unknown_code_stops_a_build_and_its_remedy_works(tmp_path):
    (folder := tmp_path / "in").mkdir()
    by_hand(folder, landing_catches=BY_HAND["landing_catches"] + "C,ROE,5\n")
    stopped = memory_build(folder, tmp_path / "out").failed("landing_catches.csv, line 16: the product code ROE")
    follow(stopped.log, folder, "If it is no catch")
    assert gate(folder) == ""


def test_no_row_may_be_rejected_and_an_empty_template_excuses_no_mass(tmp_path):
    with pytest.raises(UserError, match=r"(?s)drag_catches.csv, line 13.*No row of drag_catches can be left out"):
        Chain(by_hand(tmp_path, drag_catches=BY_HAND["drag_catches"] + "a2,N,-1\n"), max_reject_share=0.5)
    with pytest.raises(UserError, match="missing: hake_kg"):
        Chain(by_hand(tmp_path, drag_catches="drag_id,product_code,mass_kg\n"))


@pytest.fixture(scope="module")
def wide(tmp_path_factory):
    """As a conversion leaves them, the totals are exactly the sums of their parts."""
    folder = write_logbook_case(tmp_path_factory.mktemp("wide"), size=0.03)
    edit(folder, "drags", lambda d: d.assign(hake_kg=d.filter(regex="^hake_.+_kg").sum(axis=1)))
    edit(folder, "landings", lambda d: d.assign(landed_hake_kg=None))
    return folder


def split_at_random(folder, rng):
    """Two codes for each category, and a third that only the factory uses. Each landing misjudges each code."""
    drags, landings = (pd.read_csv(folder / f"{name}.csv") for name in ("drags", "landings"))
    masses = [name for name in drags if name.endswith("_kg")]
    live = drags.melt(["drag_id", "landing_id"], masses, "category", "kg").query("kg > 0 and category != 'hake_kg'")
    live["category"], share = live.category.str.removesuffix("_kg"), rng.choice([0, 0.3, 1], len(live))
    live = pd.concat([live.assign(kind="1", kg=live.kg * share), live.assign(kind="2", kg=live.kg * (1 - share))])
    dummy = landings.melt("landing_id", list(landings.filter(like="dne_")), "category", "kg").assign(kind="3")
    dummy["category"] = "hake_" + dummy.category.str[4:-3].replace("fillet", "fillet_medium")
    rows = pd.concat([live, dummy], ignore_index=True).query("kg > 0")
    rows["product_code"] = rows.category + rows.kind
    codes = rows[["product_code", "category"]].drop_duplicates()
    codes["raising_factor"] = rng.uniform(1, 2.5, len(codes))
    rows = rows.merge(codes).eval("mass_kg = kg / raising_factor")
    products = rows.groupby(["landing_id", "product_code"], as_index=False)
    estimates = rows.assign(mass_kg=rows.mass_kg * rng.uniform(0.7, 1.4, products.ngroups)[products.ngroup()])
    tables = {
        "drags": drags.drop(columns=masses),
        "product_codes": codes,
        "drag_catches": estimates.dropna(subset="drag_id")[["drag_id", "product_code", "mass_kg"]].astype(
            {"drag_id": int}
        ),
        "landing_catches": products.mass_kg.sum(),
    }
    for name, table in tables.items():
        table.sample(frac=1, random_state=rng).to_csv(folder / f"{name}.csv", index=False)
    (folder / "landings.csv").unlink()
    return folder


@pytest.fixture(scope="module")
def wide_chain(wide):
    return Chain(wide)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_wide_extract_split_into_products_gives_the_same_tac(wide, wide_chain, tmp_path, seed):
    chain = Chain(split_at_random(copy_of(wide, tmp_path / "in"), np.random.default_rng(seed)))
    assert set(chain.table("landing_audit").treatment) == {"mapped", "recovered", "excluded"}
    assert chain.table("products_can_be_converted").empty
    assert chain.table("weighed_mass_is_accounted_for").empty
    found, expected = (one.row("tac_recommendation") for one in (chain, wide_chain))
    assert found.unconstrained_t == pytest.approx(expected.unconstrained_t, rel=1e-9)
    assert found.tac_t == expected.tac_t


def test_each_error_in_the_products_is_answered_by_its_remedy(wide, tmp_path):
    split_by_product(folder := copy_of(wide, tmp_path / "in"))
    landings = Chain(folder).table("drag_audit", "is_used and year = 2012 and landing_treatment = 'mapped'").landing_id
    in_grams, no_hake, with_sentinel = sorted(set(landings))[:3]

    def plant(rows):
        rows.loc[rows.landing_id == in_grams, "mass_kg"] *= 1000
        rows.loc[(rows.landing_id == with_sentinel) & (rows.product_code == "HGM"), "mass_kg"] = 99999
        return rows[(rows.landing_id != no_hake) | ~rows.product_code.str.match("H[GBFP]")]

    edit(folder, "landing_catches", plant)
    edit(folder, "product_codes", lambda d: d.replace({"raising_factor": {1.3: 0.8}}))
    chain = Chain(folder)
    errors = set(chain.table("input_findings", "severity = 'error' and status = 'failed'").check_name)
    assert errors >= {"impossible_product_factor", "landing_against_estimates", "landed_nothing", "sentinel"}
    stops = "\n".join(chain.stops())
    assert "product_codes.csv, line 11: the factor is 0.8" in stops
    assert "If it is the yield, write 1.25 in its place" in stops
    edit(folder, "product_codes", lambda d: d.replace({"raising_factor": {0.8: 1.25}}))
    follow(stops, folder, "exclusions.csv")
    assert set(pd.read_csv(folder / "exclusions.csv").landing_id.dropna()) == {in_grams, no_hake, with_sentinel}
    assert Chain(folder).table("inputs_have_no_errors").empty


SECRETS = ["Marlin", "Albatross", "Petrel", "ZQX77"]


@pytest.fixture(scope="module")
def by_product(wide, tmp_path_factory):
    """Run 1 lacks the first year of logbooks. Run 2 has it, a revised landing and an exclusion."""
    base = tmp_path_factory.mktemp("by_product")
    split_by_product(second := copy_of(wide, base / "second"))
    for name in ("product_codes", "drag_catches", "landing_catches"):
        edit(second, name, lambda d: d.replace({"product_code": {"HPQ": "ZQX77"}}))
    edit(second, "product_codes", lambda d: d.assign(raising_factor=d.raising_factor.replace(1.1, 3.3)))

    first = copy_of(second, base / "first")
    edit(first, "drags", lambda d: d[d.drag_date > "2007"])
    kept = pd.read_csv(first / "drags.csv")
    edit(first, "drag_catches", lambda d: d[d.drag_id.isin(kept.drag_id)])
    edit(first, "landing_catches", lambda d: d[d.landing_id.isin(kept.landing_id)])
    memory_build(first, base / "out").succeeded()

    edit(second, "landing_catches", lambda d: d.assign(mass_kg=d.mass_kg.mask(d.landing_id == "SIM2006-3", 500)))
    (second / "exclusions.csv").write_text("reason,landing_id\nLost sheet,SIM2007-5\n")
    for name, secret in zip(("product_codes", "drag_catches", "landing_catches"), SECRETS, strict=False):
        (second / name).mkdir()
        (second / f"{name}.csv").rename(second / name / f"{secret}.csv")
    return memory_build(second, base / "out").succeeded()


def test_products_stay_confidential_and_explain_reaches_the_estimates(by_product):
    assert "product_codes/Marlin.csv, line" in by_product.log
    assert leaks(by_product.output, [*SECRETS, "SIM2006-3", "SIM2007-5"]) == {}
    one = by_product.query("from estimate_audit order by source_line limit 1").iloc[0]
    words = command("explain", one.drag_id, "--output", by_product.output).output
    assert f"{one.estimated_kg:g} kg (drag_catches/Albatross.csv, line 2)" in words
    assert "were weighed (landing_catches/Petrel.csv, line " in words


def test_the_bridge_separates_revised_products_from_new_ones(by_product):
    steps = by_product.query("from tac_change").drop_duplicates("cause").set_index("cause")
    assert steps.is_separated.all()
    assert "Changed inputs: landing_catches (2010)." in steps.detail["revised_data"]
    assert steps.detail["procedure"] == "No difference."


def test_a_run_by_product_reruns(by_product, tmp_path):
    assert "SAME" in command("rerun", 1, "--output", by_product.output, "--to", tmp_path / "again").output


def test_a_what_if_scales_the_converted_hake(by_product):
    code = by_product.query("select mode(company_code) as code from vessel_days where is_used and year = 2012").code[0]
    scale = f"company_code={code},year=2012,by=1.2"
    answer = what_if(by_product.output, 1, exclude="landing_id=SIM2006-3", scale=scale)
    chain = Chain(by_product.output.parent / "first")
    hake = [name for name in chain.relation("converted_drags").columns if name.startswith("hake_")]
    chain.con.execute(f"""
        update converted_drags set {", ".join(f"{name} = 1.2 * {name}" for name in hake)}
        where company_code = {code} and year(drag_date) = 2012;
        delete from converted_drags where landing_id = 'SIM2006-3'
    """)
    before, after = answer.table.unconstrained_t
    assert after == pytest.approx(chain.row("tac_recommendation").unconstrained_t, rel=1e-9)
    assert abs(after - before) > 1
