"""A sketchpad as a cell's output: a place in the site, a widget, or a still picture."""

import html
import json
import os
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._numerics.types import Ints
from ..._numerics.validation import as_values
from ..controls import Control
from ..explorer import MODE_VARIABLE, Explorer
from ..legibility import flaws_of
from ..live import display_live
from ..pictures import Picture, as_output, image_tag
from .scripts import STYLE_SHEET, pad_names, widget_module


def _as_field(name: str, value: ArrayLike) -> int | list[int]:
    numbers = as_values(np.atleast_1d(value), name)
    if np.any(numbers != np.round(numbers)):
        raise ValueError(f"{name} must hold whole numbers, which is all that a sketchpad draws")
    whole = [int(number) for number in numbers.flat]
    return whole if np.ndim(value) else whole[0]


class Sketchpad:
    """A pad to draw on, made by :func:`sketchpad`. It displays itself in a notebook."""

    def __init__(self, name: str, start: Mapping[str, ArrayLike], figure: Explorer) -> None:
        if name not in pad_names():
            raise ValueError(
                f"there is no sketchpad {name!r}; choose from {', '.join(pad_names())}"
            )
        if not start or not np.ndim(next(iter(start.values()))):
            raise ValueError("start must begin with the drawing, as in start={'f': [0, 1, …]}")
        self.name, self.figure = name, figure
        self._start = {key: _as_field(key, value) for key, value in start.items()}
        self._key = next(iter(start))
        self._shape = np.shape(start[self._key])
        image, drawn = figure.frame()
        #: What the PDF shows, and a notebook in which the pad is not running.
        self.still = Picture(image, figure.alt, flaws_of(drawn))

    @cached_property
    def widget(self) -> Any:
        """The anywidget. Observe its ``state`` to be told of each change."""
        from anywidget import AnyWidget
        from traitlets import Dict

        class SketchpadWidget(AnyWidget):
            _esm, _css = widget_module(self.name), STYLE_SHEET.read_text(encoding="utf-8")
            start, state = Dict().tag(sync=True), Dict().tag(sync=True)

        return SketchpadWidget(start=self._start, state=self._start)

    @property
    def state(self) -> dict[str, Any]:
        """The drawing and the positions of the controls, as whole numbers."""
        return dict(self.widget.state if "widget" in vars(self) else self._start)

    @property
    def drawing(self) -> Ints:
        """What is drawn on the pad now. Assign an array of the same shape to change it."""
        return np.reshape(self.state[self._key], self._shape)

    @drawing.setter
    def drawing(self, values: ArrayLike) -> None:
        if np.shape(values) != self._shape:
            raise ValueError(f"the drawing has shape {self._shape}, got {np.shape(values)}")
        self.widget.state = {**self.state, self._key: _as_field("the drawing", values)}

    def _for_the_site(self) -> dict[str, Any]:
        # Only controls in the notebook make it count as the explorer of a statement.
        statements = self.figure.statements if self.figure.controls else []
        page = (
            f'<div class="sparsedom-sketchpad" data-pad="{self.name}" '
            f'data-start="{html.escape(json.dumps(self._start))}" '
            f'data-statements="{html.escape(json.dumps(statements))}">'
            f"{image_tag(self.still.image, self.still.alt, self.still.flaws)}</div>"
        )
        return as_output(page, self.still.image)

    def _for_a_notebook(self) -> Any:
        import ipywidgets

        shown = [self.widget]
        if self.figure.controls:
            fold = ipywidgets.Accordion([self.figure.widget()])
            fold.set_title(0, "The opening example, drawn by the library")
            shown.append(fold)
        return ipywidgets.VBox(shown)

    def _ipython_display_(self) -> None:
        from IPython.display import display

        if os.environ.get(MODE_VARIABLE) == "frames":
            display(self._for_the_site(), raw=True)  # type: ignore[no-untyped-call]
        elif find_spec("anywidget"):
            display_live(self._for_a_notebook(), self.still, ".sparsedom-sketchpad")
        else:
            display(self.figure if self.figure.controls else self.still)  # type: ignore[no-untyped-call]

    def __repr__(self) -> str:
        return f"<Sketchpad {self.name}: {self.still.alt}>"


def sketchpad(
    name: str,
    draw: Callable[..., object],
    /,
    *,
    start: Mapping[str, ArrayLike],
    alt: str,
    statements: Sequence[str] = (),
    height: float = 3.6,
    **controls: Control,
) -> Sketchpad:
    """Show one of the book's sketchpads. In a notebook it needs the package ``anywidget``.

    Parameters
    ----------
    name : str
        Which pad, such as ``"percentiles"``.
    draw, alt, statements, height, **controls
        As for :func:`explore`. They draw the still picture of the opening input. In a notebook,
        any controls appear under the pad.
    start : dict
        The opening input, in whole numbers: first the drawing, and then any of the pad's settings.

    Examples
    --------
    >>> f = [0, 8] * 16
    >>> pad = sketchpad("percentiles", lambda figure: None, start={"f": f}, alt="A comb.")
    >>> pad.drawing[:4]
    array([0, 8, 0, 8])
    """
    return Sketchpad(name, start, Explorer(draw, controls, alt, statements, height, stored=False))
