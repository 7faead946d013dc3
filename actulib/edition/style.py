"""The book's one figure style."""

import io
import os
import sys
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import matplotlib.style
from cycler import cycler
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from actulib._shared.formatting import spaced
from actulib.edition.display import in_jupyter

#: From the Okabe–Ito palette, which stays distinct under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (1, 3)))
_WIDTH = 6.2
_SCREEN_DPI = 96
_INLINE = "module://matplotlib_inline.backend_inline"

_STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": "medium",
    "figure.dpi": 2 * _SCREEN_DPI,
    # Opaque, for JupyterLab's dark theme. The book's inverts the picture: see edition.css.
    "figure.facecolor": "white",
    "font.size": 11,
    "grid.color": "#e3e3e3",
    "image.cmap": "cividis",
    "legend.edgecolor": "white",
    "legend.fontsize": 10,
    "lines.linewidth": 2,
}


def figure(xlabel: str, ylabel: str | Sequence[str], *, height: float = 0) -> tuple[Figure, Any]:
    """A figure and its labelled axes; several ``ylabel`` give panels stacked on one x axis."""
    if in_jupyter():
        _draw_in_the_notebook()
    _use_style()
    ylabels = [ylabel] if isinstance(ylabel, str) else ylabel
    size = (_WIDTH, height or 1.3 + 2.5 * len(ylabels))
    fig, axes = plt.subplots(len(ylabels), figsize=size, sharex=True, layout="constrained")
    for panel, label in zip(fig.axes, ylabels, strict=True):
        panel.set_ylabel(label)
    fig.axes[-1].set_xlabel(xlabel)
    if in_jupyter():
        formats = sys.modules["IPython"].get_ipython().display_formatter.formatters
        formats["image/png"].for_type(Figure, png)
    return fig, axes


def plain_figure(height: float) -> Figure:
    """An empty figure in the book's style, which the notebook does not show by itself."""
    _use_style()
    return Figure((_WIDTH, height), layout="constrained")


def _use_style() -> None:
    """On top of matplotlib's defaults, and not of whatever the user's matplotlibrc sets."""
    matplotlib.style.use(["default", _STYLE])


def _draw_in_the_notebook() -> None:
    """Jupyter shows pictures by itself only if MPLBACKEND names no other backend."""
    shell = sys.modules["IPython"].get_ipython()
    named = os.environ.get("MPLBACKEND", _INLINE).lower()
    if hasattr(shell, "kernel") and named != _INLINE and plt.get_backend().lower() == named:
        shell.enable_matplotlib("inline")


def png(fig: Figure) -> tuple[bytes, dict[str, int]]:
    """The picture at twice a screen's density, and the size at which to show it.

    A palette of 256 colours loses nothing that a chart needs, and takes a quarter of the bytes.
    """
    canvas = FigureCanvasAgg(fig)
    canvas.draw()
    drawn = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    whole = fig.get_tightbbox()
    if fig.bbox_inches.count_contains(whole.corners()) < 4:
        # A long title or label runs over the edge, so the picture has to grow.
        fig.savefig(grown := io.BytesIO(), format="png", bbox_inches="tight")
        drawn = Image.open(grown)
    image = drawn.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    # The ground is averaged with the faintest edges, and would come out just off white.
    image.putpalette([255 if level > 252 else level for level in image.getpalette() or []])
    image.save(packed := io.BytesIO(), "png")
    return packed.getvalue(), {"width": image.width // 2, "height": image.height // 2}


def thousands(*axes: Axis) -> None:
    """Write the ticks of each axis, such as ``ax.xaxis``, as whole numbers like 25 000."""
    for axis in axes:
        axis.set_major_formatter(lambda tick, _: spaced(tick).replace("-", "−"))
