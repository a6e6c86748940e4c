"""`flatslab design`."""

from typing import Any

import click

from flatslab.cli import console, options, summary
from flatslab.cli.guard import FAILS

_OUTCOMES = {
    "ok": "every check, with the reinforcement and any precamber designed",
    "not covered": "a check is not covered",
    "fails": "a check fails",
}


@click.command(short_help="Design a floor: steel, punching, deflection and remedies.")
@options.model
@options.code("Replaces the model's design code.")
@options.annex
@options.method
@options.mesh_size
@options.model_settings
@click.option("--no-remedies", is_flag=True, help="Skip the search for remedies, which analyses the floor again.")
@click.option("--all-remedies", is_flag=True, help="Search for every remedy on a large floor too. Takes minutes.")
@click.option("--details", multiple=True, metavar="COLUMN", help="Print this column's calculation and remedies.")
@options.output("--report", (".html", ".htm"), "Write the calculation report")
@options.language
@options.tables
@options.output("--dxf", (".dxf",), "Write the plan with perimeters and studs")
@options.encoding
@options.as_json
def design(
    model: str,
    code: str | None,
    annex: str | None,
    method: str | None,
    mesh_size: float | None,
    settings: dict[str, Any],
    no_remedies: bool,
    all_remedies: bool,
    details: tuple[str, ...],
    report: str | None,
    language: str,
    tables: str | None,
    dxf: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Analyse MODEL, combine its loads, design its steel, and check punching and deflection.

    \b
    flatslab design floor.toml --code ec2-2004 --annex uk
    flatslab design floor.toml --report floor.html --tables floor.xlsx --dxf floor.dxf

    Exit status: 0 if every check passes with the reinforcement designed, 1 if one fails or is not covered.
    """
    import flatslab
    from flatslab.files.exports import write_tables

    if no_remedies and all_remedies:
        raise click.UsageError("--no-remedies and --all-remedies contradict each other: give one")
    options.check_outputs(model, report, tables, dxf)
    slab, notes = options.load_model(
        model, encoding, settings, code=code, annex=annex, method=method, mesh_size=mesh_size
    )
    if slab.design.code is None:
        raise click.UsageError(f"the model names no design code: give --code {' or '.join(options.CODES)}")
    for name in details:
        slab.column(name)
    with console.progress() as progress:
        floor = flatslab.design(slab, remedies="all" if all_remedies else not no_remedies, progress=progress)
        if report:
            progress("writing the report")
            floor.write_report(report, language=language)
        written = write_tables(floor.tables(language), tables) if tables else []
        if dxf:
            floor.write_dxf(dxf)
    options.wrote([report, *written, dxf])
    if as_json:
        console.warn(floor.warnings)
        console.show_json(floor.to_dict(), notes)
    else:
        for name in details:
            console.show(f"{floor.punching[name].in_language(language)}\n")
            if name in floor.remedies:
                console.show(f"Remedies for {name}")
                summary.show_remedies(floor.remedies[name], language)
                console.show("")
        summary.show_floor(floor, slab.name or model)
        summary.show_verdict(floor.passes, _OUTCOMES[floor.status], floor.failures, floor.warnings)
    if not floor.passes:
        raise click.exceptions.Exit(FAILS)
