"""Any sequence of builds, decisions and accidents, on small stand-in runs, against a plain model of what is true."""

import io
import json
import shutil
import tempfile
from datetime import datetime, timedelta
from functools import cache
from itertools import count
from pathlib import Path
from unittest import mock

import duckdb
import pandas as pd
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from support import command, frozen_output

from hake_omp.calculation.given import Given
from hake_omp.calculation.past_tables import create_past_tables
from hake_omp.lib.reader.options import ReadOptions
from hake_omp.lib.reader.tables import Loader
from hake_omp.runs.build.publish import publish
from hake_omp.runs.history import adoptions
from hake_omp.runs.history.earlier_runs import load_earlier_runs
from hake_omp.runs.history.ledger import Ledger, kept_runs
from hake_omp.runs.history.record import finish_record, links
from hake_omp.runs.history.runs import DIGESTED, run_digest, write_json
from hake_omp.runs.history.seals import hashes_in, seal
from hake_omp.runs.history.setup import setup_of
from hake_omp.runs.results.output_folder import Output

YEARS = st.sampled_from([2010, 2011])
PICKS = st.integers(0, 50)
FORGED_T = 99_999
GIVEN = Given.chosen(None, {})


@cache
def template():
    """A real record's small files, and its setup."""
    with tempfile.TemporaryDirectory() as scratch:
        run = kept_runs(Output(frozen_output("years", Path(scratch))))[0]
        return {name: run.read(name) for name in (*DIGESTED, "input_years.csv")}, setup_of(run)


def files_of(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class Copy:
    """One output folder. `written` has each record as it was made, and `latest` each year's undisputed adoptions."""

    def __init__(self, root, clock):
        self.root, self.clock, self.written, self.latest = root, clock, {}, {}
        (root / ".work").mkdir(parents=True, exist_ok=True)

    def run(self, *arguments):
        with mock.patch.object(adoptions, "datetime") as clock:
            clock.now.return_value = next(self.clock)
            return command(*arguments, "--output", self.root)

    def note_new(self, folder):
        (new,) = (path for path in (self.root / folder).iterdir() if f"{folder}/{path.name}" not in self.written)
        used = {place[: len(folder) + 5] for place in self.written}
        assert f"{folder}/{new.name[:4]}" not in used
        self.written[f"{folder}/{new.name}"] = files_of(new)
        return f"{folder}/{new.name}"

    def build(self, year):
        """A build's own reading of the past, its own links and seal, and its own publication."""
        files, setup = template()
        ledger = Ledger(Output(self.root))
        with duckdb.connect() as con:
            Loader(con, ReadOptions())
            create_past_tables(con)
            load_earlier_runs(con, ledger, GIVEN, setup, year)
            used = con.execute(
                "select tac_year, adopted_tac_t from raw.earlier_runs where adopted_tac_t > 0"
            ).fetchall()
        assert [one for one in used if list(self.latest[one[0]].values()) != [one[1]]] == []
        name = ledger.next_name("history", next(self.clock))

        def make(staging):
            (record := staging / "history" / name).mkdir(parents=True)
            for file, content in files.items():
                (record / file).write_bytes(content)
            total = pd.read_csv(record / "tac_recommendation.csv")
            total.assign(tac_year=year).to_csv(record / "tac_recommendation.csv", index=False)
            manifest = json.loads(files["manifest.json"]) | {"run_id": name, "index_columns": setup.index_seeds}
            write_json(manifest | {"is_archived": False} | links(ledger, staging), record / "manifest.json")
            (staging / "report.html").write_text(f'{run_digest(hashes_in(record))}<span id="adoption"></span>')
            finish_record(record, ledger, pd.DataFrame(columns=["kind", "name", "sha256"]), "")
            (staging / "STATUS.txt").write_text(f"PUBLISHED.\nRun {name} is published in here.")
            (staging / "hake.duckdb").touch()

        publish(ledger.output, make)
        for kept in (self.root / "history").glob("*_reports"):
            self.written.setdefault(f"history/{kept.name}", files_of(kept))
        self.note_new("history")
        return name

    def adopt(self, name, tac):
        before = set(self.root.glob("adoptions/*"))
        done = self.run("adopt", name, "--tac", tac)
        assert (done.exit_code == 0) == (set(self.root.glob("adoptions/*")) != before), done.output
        if done.exit_code == 0:
            place = self.note_new("adoptions")
            self.latest[json.loads(self.written[place][Path("adoption.json")])["tac_year"]] = {place: tac}

    def faults(self):
        """The records that are not as they were written, and those whose number is used twice."""
        changed = {place for place, files in self.written.items() if files_of(self.root / place) != files}
        numbers = [place.partition("_")[0] for place in self.written if not place.endswith("_reports")]
        doubled = {place for place in self.written if numbers.count(place.partition("_")[0]) > 1}
        return changed | {place for place in doubled if not place.endswith("_reports")}


class History(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.scratch = Path(tempfile.mkdtemp())
        self.clock = (datetime(2027, 1, 1) + timedelta(seconds=n) for n in count())
        self.tacs = count(130_000)
        self.own = Copy(self.scratch / "own", self.clock)
        self.has_backup, self.repaired = False, set()

    def teardown(self):
        shutil.rmtree(self.scratch)

    def present(self, pick, folders=("history", "adoptions", "repairs")):
        places = [place for place in self.own.written if place.startswith(folders) and (self.own.root / place).is_dir()]
        return places[-1 - pick % len(places)] if places else None

    @initialize()
    def first_year(self):
        self.own.adopt(self.own.build(2010), next(self.tacs))

    @rule(year=YEARS)
    def build(self, year):
        self.own.build(year)

    @rule(pick=PICKS)
    def adopt(self, pick):
        if place := self.present(pick, ("history",)):
            self.own.adopt(Path(place).name, next(self.tacs))

    @rule(pick=PICKS)
    def delete(self, pick):
        if place := self.present(pick):
            shutil.rmtree(self.own.root / place)

    @rule(pick=PICKS, file=PICKS, is_sealed_again=st.booleans())
    def edit(self, pick, file, is_sealed_again):
        if place := self.present(pick):
            folder = self.own.root / place
            path = (paths := sorted(folder.iterdir()))[file % len(paths)]
            if path.name == "adoption.json":
                write_json(json.loads(self.own.written[place][Path(path.name)]) | {"tac_t": FORGED_T}, path)
            else:
                path.write_text(f"edited {next(self.tacs)}")
            if is_sealed_again:
                (folder / "SHA256SUMS").unlink()
                seal(folder)

    @rule()
    def back_up(self):
        shutil.rmtree(self.scratch / "backup", ignore_errors=True)
        shutil.copytree(self.own.root, self.scratch / "backup")
        self.has_backup = True

    @precondition(lambda self: self.has_backup)
    @rule(folder=st.sampled_from(["history", "adoptions"]))
    def restore(self, folder):
        shutil.rmtree(self.own.root / folder)
        shutil.copytree(self.scratch / "backup" / folder, self.own.root / folder)

    @rule(years=st.tuples(YEARS, YEARS), adopts=st.tuples(st.booleans(), st.booleans()))
    def work_apart_and_merge(self, years, adopts):
        other = Copy(Path(shutil.copytree(self.own.root, self.scratch / "other")), self.clock)
        other.written, other.latest, shared = dict(self.own.written), dict(self.own.latest), set(self.own.written)
        for copy, year, is_adopted in zip((self.own, other), years, adopts, strict=True):
            name = copy.build(year)
            if is_adopted:
                copy.adopt(name, next(self.tacs))
        shutil.copytree(other.root, self.own.root, dirs_exist_ok=True)
        shutil.rmtree(other.root)
        self.own.written |= other.written
        for year, theirs in other.latest.items():
            both = self.own.latest.get(year, {}) | theirs
            self.own.latest[year] = {place: tac for place, tac in both.items() if place not in shared} or both

    @rule()
    def repair(self):
        if self.own.run("repair", "--reason", "Known").exit_code == 0:
            self.own.note_new("repairs")
        assert self.own.run("verify").exit_code == 0
        self.repaired |= self.own.faults()

    @invariant()
    def verify_names_every_fault(self):
        checked, faults = self.own.run("verify"), self.own.faults()
        assert [place for place in faults if place not in checked.stdout] == [], checked.stdout
        if faults - self.repaired or not faults:
            assert checked.exit_code == bool(faults), checked.stdout

    @invariant()
    def no_wrong_adopted_tac_is_shown(self):
        listed = pd.read_csv(io.StringIO(self.own.run("runs", "--csv").stdout))
        shown = listed.dropna(subset="adopted_tac_t")
        for run in shown.itertuples():
            assert list(self.own.latest[run.tac_year].values()) == [run.adopted_tac_t]
        if not self.own.faults():
            assert len(shown) == len(self.own.latest)
        assert "99 999" not in self.own.run("runs").stdout


def test_the_loss_of_one_side_of_a_fork_is_found():
    history = History()
    history.first_year()
    history.work_apart_and_merge(years=(2010, 2010), adopts=(False, False))
    history.verify_names_every_fault()
    history.delete(pick=1)
    assert history.own.faults()
    history.verify_names_every_fault()
    history.teardown()


TestHistory = History.TestCase
TestHistory.settings = settings(max_examples=25, stateful_step_count=10, suppress_health_check=list(HealthCheck))
