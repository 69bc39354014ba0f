"""Reading files as people save them, and writing files that are whole or absent."""

from raks.files.compression import (
    TruncatedError,
    content_suffix,
    decompressed,
    fingerprint_file,
    open_binary,
)
from raks.files.decoding import as_text, open_text, open_utf8
from raks.files.full_disk import explaining_full_disk
from raks.files.layout import TableLayout, sniff_sample, sniff_table
from raks.files.locking import locked, remove_if_link
from raks.files.writing import CsvWriter, atomic_path, atomic_write, spreadsheet_safe, write_csv

__all__ = [
    "CsvWriter",
    "TableLayout",
    "TruncatedError",
    "as_text",
    "atomic_path",
    "atomic_write",
    "content_suffix",
    "decompressed",
    "explaining_full_disk",
    "fingerprint_file",
    "locked",
    "open_binary",
    "open_text",
    "open_utf8",
    "remove_if_link",
    "sniff_sample",
    "sniff_table",
    "spreadsheet_safe",
    "write_csv",
]
