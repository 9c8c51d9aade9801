"""The simulated logbooks as the database holds them: estimates and weighed landings, by invented product codes."""

from pathlib import Path

import duckdb
import pandas as pd

from hake_omp.lib.sql import file_literal

_CODES = pd.DataFrame(
    [
        ("HGS", "hake_small", 1.46),
        ("HGM", "hake_medium", 1.46),
        ("HGL", "hake_large", 1.46),
        ("HGU", "hake_ungraded", 1.46),
        ("HBR", "hake_broken", 1.46),
        ("HFS", "hake_fillet_small", 1.94),
        ("HFM", "hake_fillet_medium", 1.94),
        ("HFU", "hake_fillet_ungraded", 1.94),
        ("HPQ", "hake_pq", 1.1),
        ("SNK", "snoek", 1.3),
        ("HMK", "horse_mackerel", 1),
        ("MNK", "monk", 3.4),
        ("KKP", "kingklip", 1.5),
        ("ECS", "east_coast_sole", 1),
        ("WCS", "west_coast_sole", 1),
        ("MAC", "mackerel", 1),
        ("WSQ", "white_squid", 1),
        ("RSQ", "red_squid", 1),
        ("MIX", "other", 1),
    ],
    columns=["product_code", "category", "raising_factor"],
)
_TABLES = """
    create table live as
    select drag_id, landing_id, replace(name, '_kg', '') as category, kg
    from drags unpivot (kg for name in (columns('_kg$'))) where kg > 0 and name != 'hake_kg';

    -- Hake that was logged with no category is ungraded.
    insert into live
    select drag_id, any_value(drags.landing_id), 'hake_ungraded', any_value(hake_kg) - coalesce(sum(kg), 0) as excess
    from drags left join (from live where category like 'hake%') using (drag_id) group by drag_id having excess > 1;

    -- A skipper misjudges all of a trip's catch of one product by up to 20%.
    create table drag_catches as
    select drag_id, product_code,
        round(sum(kg) / raising_factor * (0.8 + md5_number_lower(landing_id || product_code) % 41 / 100), 1) as mass_kg
    from live join product_codes using (category) group by drag_id, landing_id, product_code, raising_factor
    order by drag_id, product_code;

    -- What no drag has is weighed under a code that only the factories use.
    insert into product_codes
    select product_code || 'X', category, raising_factor from product_codes where category like 'hake%';
    create table landing_catches as
    select landing_id, product_code, round(sum(kg) / raising_factor, 1) as mass_kg from (
        select landing_id, category, kg, false as is_dummy from live
        union all
        select landing_id, 'hake_' || replace(name[5:-4], 'fillet', 'fillet_ungraded'), kg, true
        from landings unpivot (kg for name in (columns('^dne_'))) where kg > 0
    ) join product_codes using (category)
    where is_dummy = (len(product_code) > 3) group by landing_id, product_code, raising_factor order by all;

    create or replace table drags as select columns(lambda name: name not like '%kg') from drags;
"""


def split_by_product(folder: Path) -> None:
    """Replace the masses of a simulated folder's drags, and its landings, by the three tables of products."""
    with duckdb.connect() as con:
        con.from_df(_CODES).create("product_codes")
        for name in ("drags", "landings"):
            con.execute(f"create table {name} as from read_csv({file_literal(folder / f'{name}.csv')}, sample_size=-1)")
        con.execute(_TABLES)
        for name in ("drags", "product_codes", "drag_catches", "landing_catches"):
            con.table(name).write_csv(str(folder / f"{name}.csv"))
    (folder / "landings.csv").unlink()
