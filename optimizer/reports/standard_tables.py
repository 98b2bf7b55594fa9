"""Reading the tables that `standardize` adds to a results folder."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from optimizer.errors import InputError

BATCH_ROWS = 50_000


class StandardTable:
    def __init__(self, folder: Path, name: str, needs: Sequence[str] = ()) -> None:
        self.path = folder / f"{name}.parquet"
        try:
            with pq.ParquetFile(self.path) as file:
                self.schema, self.rows = file.schema_arrow, file.metadata.num_rows
        except (OSError, pa.ArrowException) as error:
            raise self.damaged(str(error)) from None
        for title in needs:
            if title not in self.schema.names:
                raise self.damaged(f"it has no column {title}")

    @staticmethod
    def exists(folder: Path, name: str) -> bool:
        return (folder / f"{name}.parquet").exists()

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[pa.RecordBatch]:
        try:
            with pq.ParquetFile(self.path) as file:
                yield from file.iter_batches(BATCH_ROWS, columns=columns, use_threads=False)
        except (OSError, pa.ArrowException) as error:
            raise self.damaged(str(error)) from None

    def records(self) -> list[dict]:
        return [row for batch in self.batches() for row in batch.to_pylist()]

    def damaged(self, reason: str) -> InputError:
        reason = reason.strip().partition("\n")[0][:120]
        return InputError("", f"cannot be read ({reason}); run `standardize` again", str(self.path))
