"""Reading made-up files with the product's reader."""

import duckdb
from support import ROOT

from hake_omp.calculation.inputs.folder import load_folder
from hake_omp.lib.reader.options import ReadOptions

HEADER = (
    "drag_id,landing_id,company_code,vessel_code,landing_date,drag_date,effort_min,division,grid,depth_m,"
    "target_species,latitude,longitude,hake_kg,hake_small_kg,hake_medium_kg,hake_large_kg,snoek_kg,horse_mackerel_kg"
)
ROWS = [
    "1,L1,2,30,2009-03-17,2009-03-15,131,1.6,457,260.5,H,30.634,15.677,1743,207,848,688,6,22",
    "2,L1,2,30,2009-03-17,2009-03-04,151,2.1,651,,M,35.51,20.523,12148.25,527,726,589,,0",
]
DRAGS = "\n".join([HEADER, *ROWS]) + "\n"
HAULS = "survey_id,haul_id,year,coast,season,gear,depth_m,swept_area_nm2\nW1,1,2009,west,summer,new,250,0.025\n"
CATCHES = "survey_id,haul_id,species,catch_kg\nW1,1,paradoxus,10.5\n"


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def read(folder, files=None, con=None, **options):
    """Write the files, and load the folder."""
    write(folder, files or {})
    con = con or duckdb.connect()
    load_folder(con, folder, ROOT, ReadOptions(**options))
    return con


def values(con, table="drags"):
    return con.sql(f"select * exclude (source_file, source_line) from raw.{table} order by all").fetchall()


def drags_with(**cells):
    """The sample, with some cells of its second row (line 3) replaced."""
    row = dict(zip(HEADER.split(","), ROWS[1].split(","), strict=True)) | cells
    return "\n".join([HEADER, ROWS[0], ",".join(row.values())]) + "\n"
