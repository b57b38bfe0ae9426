"""How every figure looks, and how it is saved."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogFormatter, NullFormatter
from matplotlib.typing import RcKeyType

from polioflow.report.wording import compact, number
from polioflow.storage import replacing

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#7f7f7f")
MODEL, CONTRAST = PALETTE[:2]
OBSERVED = "#1d2733"
QUIET = "#7b8794"
WASH = "#eceff2"
HEAT = "YlOrRd"
BAND_OPACITY = 0.22
# More bands than this hide one another.
MOST_BANDS = 4
PAGE_WIDTH_INCHES = 11.0

_STYLE: dict[RcKeyType, Any] = {
    # Otherwise a district named $x$ would be set as mathematics.
    "text.parse_math": False,
    "font.size": 9.5,
    "figure.constrained_layout.h_pad": 0.09,
    "figure.constrained_layout.w_pad": 0.08,
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": QUIET,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": f"cycler(color={list(PALETTE)})",
    "grid.color": "#e3e7eb",
    "xtick.color": QUIET,
    "ytick.color": QUIET,
    "xtick.labelcolor": OBSERVED,
    "ytick.labelcolor": OBSERVED,
    "lines.linewidth": 1.4,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "date.converter": "concise",
    "savefig.dpi": 140,
    "svg.fonttype": "none",
    # Otherwise the identifiers in an SVG file differ from run to run.
    "svg.hashsalt": "polioflow",
}


@contextmanager
def house_style() -> Iterator[None]:
    """Figures are made and saved inside this, whatever the user's own matplotlib settings."""
    with matplotlib.style.context("default"), matplotlib.rc_context(_STYLE):
        yield


def new_figure(
    rows: int = 1, columns: int = 1, height: float = 3.2, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure of the page's width, and its panels row by row. `height` is a row's, in inches."""
    figure = Figure(figsize=(PAGE_WIDTH_INCHES, rows * height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def colour_of(position: int) -> str:
    return PALETTE[position % len(PALETTE)]


def plain_numbers(axis: Axis) -> None:
    """Written out, unless the axis reaches numbers that are too long for that."""

    def label(value: float, _: int) -> str:
        return compact(value) if max(axis.get_view_interval()) >= 1e5 else number(value, 4)

    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_formatter(NullFormatter())


def shortened(name: str, most: int = 28) -> str:
    """A user's text, cut so that it cannot squeeze a panel to nothing."""
    line = " ".join(name.split())
    return line if len(line) <= most else f"{line[: most - 1]}…"


def legend_above(figure: Figure, handles: Sequence[Artist], labels: Sequence[str]) -> None:
    """One legend for all panels. Labels given like this may begin with an underscore."""
    names = [shortened(label, 48) for label in labels]
    columns = max(1, 125 // (max(map(len, names)) + 8))
    figure.legend(handles, names, loc="outside upper center", ncols=min(columns, len(names)))


def save_figure(figure: Figure, stem: Path) -> None:
    """As PNG and SVG, the same bytes each time."""
    for panel in figure.axes:
        for axis in (panel.xaxis, panel.yaxis):
            # Matplotlib's own labels for logarithmic axes are mathematics, which is switched off.
            if isinstance(axis.get_major_formatter(), LogFormatter):
                plain_numbers(axis)
    # Laying out is the slow part, so it is done once for both formats.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    for kind, unstamped in (("png", {"Software": None}), ("svg", {"Date": None, "Creator": None})):
        with replacing(stem.with_name(f"{stem.name}.{kind}")) as scratch:
            figure.savefig(scratch, format=kind, metadata=unstamped)
