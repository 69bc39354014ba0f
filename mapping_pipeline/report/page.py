"""Putting a template, its scripts, its styles and its data into one file."""

import base64
import hashlib
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import orjson
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from raks.files import atomic_write

DRAWING_ASSETS = (
    *("base.css", "drawing.css"),
    *("dom.js", "layout.js", "labels.js", "drawing.js", "legend.js", "saving.js"),
    *("marks.js", "figure.js"),
)


def write_page(out: Path, template: str, assets: Sequence[str], **context: Any) -> None:
    """Stream a template to a file, with the named scripts and styles inlined in order."""
    environment = Environment(
        loader=PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["data"] = _as_inert_json
    script = '"use strict";\n' + _joined(assets, ".js")
    pieces = environment.get_template(template).generate(
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=Markup(_joined(assets, ".css")),
        **context,
    )
    with atomic_write(out) as stream:
        stream.writelines(pieces)


def _joined(assets: Sequence[str], suffix: str) -> str:
    folder = resources.files(__package__) / "assets"
    return "\n".join((folder / name).read_text("utf-8") for name in assets if name.endswith(suffix))


def _as_inert_json(value: Any) -> Markup:
    """JSON with no `<`, so that no text in it can end its script element."""
    return Markup(orjson.dumps(value).decode().replace("<", "\\u003c"))
