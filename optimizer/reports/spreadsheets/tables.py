"""The tables of a results folder, to be read batch by batch."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import pyarrow as pa

from optimizer.results.folder import ASSIGNMENTS, BOM, LAYOUTS, MARGINS, STOCK, TRADEOFF
from optimizer.results.parts import ALTERNATIVES, DESIGNS, Parts
from optimizer.results.reading import Results
from optimizer.results.standard_tables import StandardTable

BATCH_ROWS = 2000


class ExportTable(NamedTuple):
    name: str
    schema: pa.Schema
    rows: int
    batches: Callable[[], Iterable[pa.RecordBatch]]


def tables_of(results: Results) -> list[ExportTable]:
    def of_parts(name: str, parts: Parts) -> ExportTable:
        def batches() -> Iterable[pa.RecordBatch]:
            return (batch for table in parts.tables() for batch in table.to_batches(BATCH_ROWS))

        return ExportTable(name, parts.schema, sum(map(len, parts.tables(["case"]))), batches)

    tables = [of_parts(DESIGNS, results.design_parts)]
    if results.manifest.keep:
        tables.append(of_parts(ALTERNATIVES, results.alternative_parts))
    for name in (LAYOUTS, ASSIGNMENTS, TRADEOFF, STOCK, BOM, MARGINS):
        if StandardTable.exists(results.folder, name):
            stored = StandardTable(results.folder, name)
            tables.append(ExportTable(name, stored.schema, stored.rows, stored.batches))
    return tables
