"""Which posterior draw each replicate runs."""

from pathlib import Path

from polioflow.storage import read_table


class Draws:
    """Replicate n runs draw n, starting over when the draws run out."""

    def __init__(self, posterior: Path) -> None:
        self._table = read_table(posterior).sort_values("draw").drop(columns="draw")

    def __len__(self) -> int:
        return len(self._table)

    def for_replicate(self, replicate: int) -> dict[str, float]:
        return dict(self._table.iloc[replicate % len(self._table)].items())
