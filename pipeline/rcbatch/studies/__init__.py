"""Parametric studies: rows from a table, a grid and a sample, through the engine, to the rows or figures asked for.

`spec` reads the study. `space` numbers its rows, `job` turns a range of them into a partial result, and `execution`
joins these in row order, on threads or on a `cluster`, into a table, a file or a `folder`.
"""

from rcbatch.studies.front import study

__all__ = ["study"]
