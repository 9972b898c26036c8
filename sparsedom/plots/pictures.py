"""Figures as images with alternative text."""

import base64
import html
import io
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from PIL import Image

from .legibility import flaws_of
from .style import DPI

# Screen pixels for each pixel drawn. This makes the labels as large as the book's text.
_SHOWN = 0.64


@lru_cache(maxsize=4)
def _renderer(width: int, height: int, dpi: float, _thread: int) -> RendererAgg:
    return RendererAgg(width, height, dpi)  # type: ignore[no-untyped-call]


class _Canvas(FigureCanvasAgg):
    """Frames of one size share a renderer, which remembers the labels that it has measured."""

    def get_renderer(self) -> RendererAgg:
        width, height = self.get_width_height(physical=True)
        return _renderer(width, height, self.figure.dpi, threading.get_ident())


def rasterise(figure: Figure) -> Image.Image:
    """Draw a figure at the book's resolution, on an opaque background."""
    figure.set_dpi(DPI)
    canvas = _Canvas(figure)
    pixels, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
    return Image.frombytes("RGBA", size, pixels).convert("RGB")


def as_output(page: str, image: Image.Image) -> dict[str, Any]:
    """Return a cell's output: this HTML, and the image as a PNG for print and plain viewers."""
    buffer = io.BytesIO()
    image.save(buffer, "png", dpi=(DPI, DPI), compress_level=3)
    return {"text/html": page, "image/png": base64.b64encode(buffer.getvalue()).decode()}


def as_address(image: Image.Image) -> str:
    """Encode an image as a data address. Lossless WebP is a third of the size of PNG here."""
    buffer = io.BytesIO()
    image.save(buffer, "webp", lossless=True, method=1, quality=25)
    return "data:image/webp;base64," + base64.b64encode(buffer.getvalue()).decode()


def image_tag(image: Image.Image, alt: str, flaws: Sequence[str] = ()) -> str:
    """Return a self-contained ``<img>``. The book's tests look for its ``flaws``."""
    noted = f'data-flaws="{html.escape("; ".join(flaws))}" ' if flaws else ""
    return (
        f'<img class="sparsedom-picture" src="{as_address(image)}" alt="{html.escape(alt)}" '
        f'width="{round(image.width * _SHOWN)}" height="{round(image.height * _SHOWN)}" {noted}'
        'style="max-width:100%;height:auto">'
    )


@dataclass(frozen=True, repr=False)
class Picture:
    """A finished figure and its description. It displays itself in a notebook."""

    image: Image.Image
    alt: str
    flaws: Sequence[str] = ()

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        return as_output(image_tag(self.image, self.alt, self.flaws), self.image)

    def __repr__(self) -> str:
        return f"<Picture: {self.alt}>"


def show(figure: Figure, alt: str) -> Picture:
    """Close a figure and return it as a picture, with ``alt`` for those who cannot see it."""
    plt.close(figure)
    return Picture(rasterise(figure), alt, flaws_of(figure))
