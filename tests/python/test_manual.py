"""The manual against the code: its reference tables, its links and its examples."""

import re
import shlex
import subprocess
from dataclasses import fields

import pytest
import yaml
from support import ROOT, manual_page

from hake_omp import advise
from hake_omp.any_fishery.standardisation.model_file import ModelFile
from hake_omp.any_fishery.standardisation.model_reader import read_model
from hake_omp.calculation.procedures import procedure_file
from hake_omp.calculation.tac.names import FIXED_TAC, PARAMETERS, SPECIES
from hake_omp.cli import main
from hake_omp.lib.dbt_files.project import node_files, node_properties, project_glob, read_seed, read_yaml
from hake_omp.lib.formula.syntax import SIGNATURES
from hake_omp.lib.reader.schema import input_tables

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def section(name, heading):
    """The text under a heading, up to the next heading of that level or above."""
    marks, text = re.search(rf"^(#+) {heading}\n(.*)", manual_page(name), re.MULTILINE | re.DOTALL).groups()
    return re.split(rf"^#{{1,{len(marks)}}} ", text, flags=re.MULTILINE)[0]


def named_in(text):
    return set(re.findall(r"`(what-if|[\w./*]+)`", text))


def table_rows(text):
    """The other cells of each row, under each name in its first cell."""
    rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines() if line.startswith("|"))
    return {name: cells for first, *cells in rows for name in named_in(first)}


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def test_the_commands():
    assert set(table_rows(section("refresh.md", "Commands"))) == set(main.commands)


def test_the_settings_and_their_defaults():
    listed = {
        name: yaml.safe_load(default.strip("`"))
        for name, (default, _) in table_rows(section("refresh.md", "Settings")).items()
    }
    assert listed == read_yaml(ROOT / "dbt_project.yml")["vars"] | {"accepted_checks": None}


def test_the_input_tables_and_which_columns_are_optional():
    listed = table_rows(section("inputs.md", "Tables"))
    assert set(listed) == {table.name for table in input_tables(ROOT)}
    for table in input_tables(ROOT):
        text = listed[table.name][0]
        named = set(re.findall(r"\w+", text)) - {"or", "and", "else", "with"}
        assert named == {column.name for column in table.columns}, table.name
        optional = set(re.findall(r"\w+", " ".join(re.findall(r"\[(.*?)\]", text))))
        assert {column.name for column in table.columns if column.required != "no"} & optional == set(), table.name


def test_the_parameters_with_their_meanings_and_values():
    seed, listed = read_seed("tuning_parameters"), table_rows(section("procedure.md", "Parameters"))
    assert {name: cells[0] for name, cells in listed.items()} | {FIXED_TAC: PARAMETERS[FIXED_TAC]} == PARAMETERS

    def as_text(rows):
        return ", ".join(
            f"{row.year:.0f}: {row.value:g}" if row.year > 0 else f"{row.value:g}" for row in rows.itertuples()
        )

    for name, (_, *values) in listed.items():
        for procedure, value in zip(["omp_2010", "omp_2006"], values, strict=True):
            own = seed[(seed.procedure == procedure) & (seed.parameter == name)].fillna({"year": 0})
            parts = [own[own.species == species] for species in SPECIES] if own.species.notna().any() else [own]
            assert value == "; ".join(map(as_text, parts)), (procedure, name)


def test_the_keys_of_a_procedure_file():
    assert set(table_rows(section("procedure.md", "Keys"))) == set(procedure_file.KEYS)
    assert set(procedure_file.TABLES) <= named_in(section("procedure.md", "Tables"))


def test_the_functions_of_a_formula():
    assert set(re.findall(r"`(\w+)\(", section("formulas.md", "The language"))) == set(SIGNATURES)


def test_the_keys_of_a_model_file():
    keys = {field.name for field in fields(ModelFile) if "wanted" in field.metadata}
    assert set(table_rows(section("standardise.md", "The model file"))) == keys


def test_the_checks_of_the_fields():
    assert set(table_rows(section("fields.md", "Checks"))) == {*read_seed("field_check_limits").check_name}


def test_the_scenarios():
    """A user can add their own to the seed."""
    assert set(table_rows(section("review.md", "Sensitivities"))) <= {"base", *read_seed("scenarios").scenario}


def test_the_published_tables(demo, trials, studies):
    assert set(table_rows(manual_page("tables.md"))) == set(demo.query("show tables").name)
    for name, build in (("trials", trials), ("studies", studies)):
        assert set(table_rows(section(f"{name}.md", "Results"))) == set(build.query("show tables", name).name)


@pytest.mark.long
def test_the_spatial_tables(spatial):
    assert set(table_rows(section("spatial.md", "Results"))) == set(spatial.query("show tables", "spatial").name)


def test_the_files_of_a_run_and_the_recipe_for_its_digest(first_year):
    (record,) = (first_year.output / "history").iterdir()
    listed = {name.rstrip("/") for name in table_rows(section("history.md", "A run's folder"))}
    assert listed - {"own_*.csv"} == {path.name for path in record.iterdir()}
    (recipe,) = blocks(manual_page("history.md"), "sh")
    printed = subprocess.check_output(recipe.replace("results/", ""), shell=True, cwd=first_year.output, text=True)
    assert printed[:64] in (record / "report.html").read_text(encoding="utf-8")
    # On Windows, sha256sum writes a star before each name.
    as_on_windows = recipe.replace("results/", "").replace("sha256sum catch", "sha256sum --binary catch")
    assert subprocess.check_output(as_on_windows, shell=True, cwd=first_year.output, text=True) == printed


def test_the_maps_of_rules_name_only_what_exists():
    pages = (read_yaml(path) for path in project_glob(ROOT, "models/**/*.yml"))
    known = {*node_files(ROOT), *(test["name"] for page in pages for test in page.get("unit_tests", []))}
    for name in node_files(ROOT):
        known |= {one["name"] for test in node_properties(name, ROOT).get("data_tests", []) for one in test.values()}
    for path in (ROOT / "tests" / "python").glob("test_*.py"):
        known |= set(re.findall(r"^def (test_\w+)", path.read_text(encoding="utf-8"), re.MULTILINE))
    for name in ("rules.md", "studies_rules.md"):
        # The first cell of a row has the rule's own words, which name its parameters.
        named = named_in(re.sub(r"^\|[^|]*", "", manual_page(name), flags=re.MULTILINE))
        assert len(named) > 50
        assert named - known == set()


def test_the_architecture_names_every_package():
    packages = {path.stem for path in (ROOT / "src" / "hake_omp").glob("[a-z]*") if path.suffix in ("", ".py")}
    assert set(table_rows(section("architecture.md", "The packages"))) == packages


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere_and_commands_have_their_options(path):
    text = path.read_text(encoding="utf-8")
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        target = path.parent / name if name else path
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings], name
    for line in re.findall(r"^hake-omp (.*)", "".join(blocks(text, "sh")), re.MULTILINE):
        name, *arguments = shlex.split(line)
        options = {option for parameter in main.commands[name].params for option in parameter.opts}
        assert {word for word in arguments if word.startswith("--")} <= options, line


def test_the_sql_of_the_data_managers_page_runs(demo):
    found = [demo.query(query) for query in blocks(manual_page("querying.md"), "sql")]
    assert [len(rows) > 0 for rows in found] == [True, True, True, False, True]


def test_the_example_files_are_read_with_no_warning(tmp_path):
    for text in blocks(manual_page("procedure.md") + manual_page("formulas.md"), "yaml"):
        assert procedure_file.parse_procedure(text.encode(), tmp_path / "procedure.yml", ROOT).warnings == []
    for text in blocks(manual_page("standardise.md"), "yaml"):
        (tmp_path / "model.yml").write_text(text)
        assert read_model(tmp_path / "model.yml").catch == "catch_kg"


def test_the_example_of_advice_gives_its_figure(tmp_path):
    for name, language in (("stock.csv", "csv"), ("rule.yml", "yaml")):
        (tmp_path / name).write_text(*blocks(manual_page("advise.md"), language))
    assert advise(tmp_path / "stock.csv", tmp_path / "rule.yml", 2025).tac_t == pytest.approx(500 * 1.2 * 0.9)
