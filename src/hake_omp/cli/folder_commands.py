"""`hake-omp init` and `hake-omp demo`: the commands that write an input folder."""

from importlib.resources import files
from pathlib import Path

import click

from hake_omp.cli.options import FOLDER
from hake_omp.extras.demo.cases import CASES
from hake_omp.lib.errors import UserError


def _require_empty(folder: Path) -> None:
    if folder.is_dir() and any(not path.name.startswith(".") for path in folder.iterdir()):
        raise UserError(f"{folder} is not empty. Name a new folder, so that nothing is overwritten or mixed.")
    folder.mkdir(parents=True, exist_ok=True)


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option("--published", is_flag=True, help="Fill in the real published series that gave the 2007 TAC.")
def init(folder: Path, published: bool) -> None:
    """Write a template of each input table, and of a procedure."""
    from hake_omp.calculation.inputs.templates import write_published, write_templates
    from hake_omp.lib.dbt_files.project import project_dir

    _require_empty(folder)
    write_templates(folder, project_dir())
    (folder / "procedure.yml").write_bytes((files("hake_omp.calculation.procedures") / "example.yml").read_bytes())
    if published:
        procedure = write_published(folder, project_dir())
        click.echo(f"Wrote the templates, with the real published series filled in, to {folder}. Next:")
        click.echo(f'  hake-omp build --input "{folder}" --procedure {procedure}')
    else:
        click.echo(f"Wrote the templates to {folder}. Fill in the tables that you have, and delete the others. Next:")
        click.echo(f'  hake-omp check --input "{folder}"')


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option(
    "--size", default="1", show_default=True, help="A multiple of the real fishery's million drags, 0.02 to 10."
)
@click.option(
    "--case", type=click.Choice(list(CASES)), default="usual", show_default=True, help="The others are harder."
)
@click.option("--by-product", is_flag=True, help="Give the catches by product, with invented codes.")
@click.option("--studies", is_flag=True, help="Also write the inputs of the thesis's studies.")
@click.option("--trials", is_flag=True, help="Write the simulated stock of the trials, in place of the logbooks.")
def demo(folder: Path, size: str, case: str, by_product: bool, studies: bool, trials: bool) -> None:
    """Write a SIMULATED fishery as an input folder."""
    from hake_omp.calculation.settings import load_settings
    from hake_omp.extras.demo.input_folder import write_demo
    from hake_omp.lib.dbt_files.project import project_dir

    multiple = load_settings(project_dir(), {"demo_size": size}).demo_size
    if by_product and trials:
        raise UserError("The simulated stock has no logbooks. Give --by-product or --trials, not both.")
    _require_empty(folder)
    click.echo("Simulating the fishery", err=True)
    if trials:
        from hake_omp.extras.demo.stock import write_stock_demo

        write_stock_demo(folder, project_dir())
    else:
        write_demo(folder, project_dir(), multiple, CASES[case])
    if by_product:
        from hake_omp.extras.demo.by_product import split_by_product

        split_by_product(folder)
    if studies:
        from hake_omp.extras.demo.lobster import write_study_demo

        write_study_demo(folder, project_dir(), multiple)
    command = "trials" if trials else "build"
    click.echo(
        f'Wrote a SIMULATED fishery, not the real one, to {folder}. Next:\n  hake-omp {command} --input "{folder}"'
    )
