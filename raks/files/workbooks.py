"""The sheets of an Excel or LibreOffice workbook."""

from collections.abc import Iterator
from typing import IO, Any

from raks.errors import RaksError


def visible_sheets(name: str, content: IO[bytes]) -> Iterator[tuple[str, Iterator[list[Any]]]]:
    """The name and the rows of each worksheet that is neither hidden nor empty."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        workbook = CalamineWorkbook.from_filelike(content)
        for about in workbook.sheets_metadata:
            if (about.typ, about.visible) != (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible):
                continue
            if (sheet := workbook.get_sheet_by_name(about.name)).height:
                yield about.name, sheet.iter_rows()
    except CalamineError as error:
        raise RaksError(f"{name} is not a readable workbook ({error}); save it as CSV") from error
