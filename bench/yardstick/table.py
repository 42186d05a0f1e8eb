"""Rows of figures: ours beside the peers', each against its target."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .clap import Missing
from .data import Skipped


@dataclass
class Row:
    """One measure. Lower is better in every row, and ours must not exceed `target`."""

    name: str
    what: str
    measure: Callable[[Any], float]
    target: float
    peers: bool = True  # whether the peers can be measured this way too
    relative_to: str | None = None  # a peer: the row is then a ratio to its figure


@dataclass
class Table:
    name: str
    ours: Any
    peers: Callable[[], Sequence[Any]]
    rows: Sequence[Row]


@dataclass
class Result:
    row: Row
    ours: float = math.nan
    theirs: dict[str, float] = field(default_factory=dict)
    lack: Missing | Skipped | None = None

    @property
    def is_skipped(self) -> bool:
        return isinstance(self.lack, Skipped)

    @property
    def is_short(self) -> bool:
        return not self.is_skipped and not self.ours <= self.row.target

    def __str__(self) -> str:
        return f"skipped: {self.lack}" if self.is_skipped else str(self.lack or f"{self.ours:.2f}")


def peer_figure(row: Row, peer: Any) -> float:
    """A peer that is not installed leaves its column empty."""
    try:
        return row.measure(peer)
    except Missing as lack:
        print(f"{peer.name}: {lack}", file=sys.stderr)
        return math.nan


def measure(row: Row, ours: object, peers: Sequence[Any]) -> Result:
    result = Result(row)
    try:
        figures = {peer.name: peer_figure(row, peer) for peer in peers if row.peers}
        unit = figures[row.relative_to] if row.relative_to else 1
        result.theirs = {name: figure / unit for name, figure in figures.items()}
        result.ours = row.measure(ours) / unit
    except (Missing, Skipped) as lack:
        result.lack = lack
    return result


def show(table: Table, only: Sequence[str], with_peers: bool) -> list[Result]:
    """Measures the table, and prints it as Markdown a row at a time."""
    peers, results = table.peers(), []
    shown = [peer.name for peer in peers if with_peers]
    print(f"\n## {table.name}\n\n| row | measure | target | ours |" + "".join(f" {name} |" for name in shown))
    print("|---" * (4 + len(shown)) + "|")
    for row in table.rows:
        if only and row.name not in only:
            continue
        result = measure(row, table.ours, [peer for peer in peers if with_peers or peer.name == row.relative_to])
        figures = (result.theirs.get(name, math.nan) for name in shown)
        theirs = "".join(" |" if math.isnan(figure) else f" {figure:.2f} |" for figure in figures)
        verdict = " SHORT" if result.is_short else ""
        print(f"| {row.name} | {row.what} | {row.target:g} | {result}{verdict} |{theirs}", flush=True)
        results.append(result)
    return results
