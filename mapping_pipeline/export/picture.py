"""An SVG that shows in a notebook and saves as a file."""

from pathlib import Path

from mapping_pipeline.destination import check_destination
from mapping_pipeline.destination.recognition import SVG_START
from raks.errors import RaksError
from raks.files import atomic_write

_OTHER_FORMATS = ".png .jpg .jpeg .pdf .tif .tiff .eps .ps .gif .webp .avif .bmp .emf .wmf .svgz"


class Picture:
    """A drawing. A notebook shows it inline, and `str()` gives its SVG.

    >>> Picture('<svg xmlns="http://www.w3.org/2000/svg"/>').save("empty.svg").name
    'empty.svg'
    """

    def __init__(self, svg: str) -> None:
        self._svg = svg

    def __str__(self) -> str:
        return self._svg

    def __repr__(self) -> str:
        return "<Picture: show it in a notebook, or .save('name.svg')>"

    def _repr_svg_(self) -> str:
        return self._svg

    def save(self, out: str | Path, *, overwrite: bool = False) -> Path:
        """Write the SVG. With `overwrite`, also replace a file that raks did not write."""
        if Path(out).suffix.lower() in _OTHER_FORMATS.split():
            raise RaksError(
                f"{out} would hold SVG, as every picture does; name it {Path(out).stem}.svg, "
                "and convert that with a program such as Inkscape"
            )
        check_destination(Path(out), overwrite=overwrite)
        with atomic_write(out) as stream:
            stream.write(f"{SVG_START}{self._svg}\n")
        return Path(out)
