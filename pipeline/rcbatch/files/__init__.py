"""Tables from files as people save them, and to files that appear whole or not at all."""

from rcbatch.files.atomic import atomic_path
from rcbatch.files.joining import Join, joined, joins_of
from rcbatch.files.memory import frame_table
from rcbatch.files.overwriting import refuse_unsafe_output
from rcbatch.files.reading import open_table, working_through
from rcbatch.files.table import PLAIN, Legend, ReadOptions, Table
from rcbatch.files.writing import write_csv_stream, write_frames

__all__ = [
    "PLAIN",
    "Join",
    "Legend",
    "ReadOptions",
    "Table",
    "atomic_path",
    "frame_table",
    "joined",
    "joins_of",
    "open_table",
    "refuse_unsafe_output",
    "working_through",
    "write_csv_stream",
    "write_frames",
]
