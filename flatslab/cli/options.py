"""The options that several commands share, and what they do."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from flatslab.cli import console
from flatslab.files import FileError
from flatslab.files.atomic import require_writable

if TYPE_CHECKING:
    from flatslab.model import Slab

# Stated here so that --help need not import the solvers.
METHODS = ("plate", "grillage", "frames")
CODES = ("ec2-2004", "nbr6118-2014", "nbr6118-2023")
PICTURES = (".png", ".svg", ".pdf")

Decorator = Callable[[Any], Any]


def _settings(ctx: click.Context, param: click.Parameter, pairs: tuple[str, ...]) -> dict[str, Any]:
    """Values are read as TOML, or else as text. A dotted key nests."""
    import tomllib

    settings: dict[str, Any] = {}
    for pair in pairs:
        key, _, text = (part.strip() for part in pair.partition("="))
        if not key or not text:
            raise click.BadParameter(f"{pair!r} is not of the form KEY=VALUE")
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except ValueError:
            value = text
        for part in reversed(key.split(".")):
            value = {part: value}
        settings = _merged(settings, value)
    return settings


def _merged(old: Any, new: Any) -> Any:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    return old | {key: _merged(old.get(key), value) for key, value in new.items()}


def settings(help: str) -> Decorator:
    return click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", callback=_settings, help=help)


def output(flag: str, suffixes: tuple[str, ...], help: str) -> Decorator:
    """An option naming a file to write. A wrong name is refused before any work is done."""

    def check(ctx: click.Context, param: click.Parameter, path: str | None) -> str | None:
        if path is not None and Path(path).suffix.lower() not in suffixes:
            raise click.BadParameter(f"end the name of {path!r} with {' or '.join(suffixes)}")
        return path

    return click.option(flag, metavar="FILE", callback=check, help=f"{help} ({', '.join(suffixes)}).")


def code(help: str, required: bool = False) -> Decorator:
    return click.option("--code", type=click.Choice(CODES, case_sensitive=False), required=required, help=help)


model = click.argument("model", type=click.Path(readable=False))
method = click.option("--method", type=click.Choice(METHODS), help="Replaces the model's method of analysis.")
mesh_size = click.option("--mesh-size", type=float, metavar="M", help="Size of the elements in the spans, in m.")
model_settings = settings("Replaces a key of [analysis] or [design], as refinement=2. Repeatable.")
annex = click.option("--annex", metavar="NAME", help="For Eurocode 2: recommended (the default), portugal or uk.")
language = click.option(
    "--language", type=click.Choice(["en", "pt"]), default="en", help="Of the calculations and drawings."
)
encoding = click.option("--encoding", metavar="NAME", help="Of a file that is not Unicode, as cp1250.")
tables = output("--tables", (".xlsx", ".csv"), "Write the tables")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON in place of tables.")


def check_outputs(source: str, *outputs: str | Path | None) -> None:
    """Refuse an output that is the input, under any name, or that cannot be written."""
    for path in filter(None, outputs):
        if os.path.exists(path) and os.path.exists(source) and Path(path).samefile(source):  # noqa: PTH110
            raise FileError(f"{path} is the input, and would be overwritten: choose another name")
        require_writable(path)


def load_model(path: str, encoding: str | None, settings: dict[str, Any], **named: Any) -> tuple["Slab", list[str]]:
    """The floor with the command's settings in place of its own, and the warnings from reading it."""
    from fem import ModelError
    from fem.validation import suggestion
    from flatslab.files.model_file import load

    with console.reading() as notes:
        slab = load(path, encoding=encoding)
    changes = dict(settings) | {key: value for key, value in named.items() if value is not None}
    tables = {table: type(getattr(slab, table)) for table in ("analysis", "design")}
    known = [key for kind in tables.values() for key in kind.model_fields]
    if unknown := next((key for key in changes if key not in (*known, *tables)), None):
        raise ModelError(f"--set: unknown key '{unknown}': {suggestion(unknown, known)}")
    for table, kind in tables.items():
        own = {key: value for key, value in changes.items() if key in kind.model_fields}
        stated = getattr(slab, table).model_dump(exclude_unset=True)
        if str(own.get("code")).startswith("nbr") and "annex" not in own:
            stated.pop("annex", None)  # it belongs to the code that is being replaced
        setattr(slab, table, _merged(_merged(stated, own), changes.get(table, {})))
    return slab, notes


def wrote(paths: Iterable[str | Path | None]) -> None:
    for path in filter(None, paths):
        console.tell(f"wrote {path}")
