"""Explorers: one drawing function, shown as live widgets, as stored frames or as one picture."""

import html
import json
import math
import os
import traceback
from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec
from itertools import product
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image

from .._numerics.validation import refuse_above
from .controls import Control, Slider
from .legibility import Frame, boxes_of_text, flaws_of, idleness_of
from .live import display_live
from .pictures import Picture, as_address, as_output, image_tag, rasterise
from .style import STYLE, WIDTH

#: The book's build sets this variable to ``frames``. Without it, explorers are live.
MODE_VARIABLE = "SPARSEDOM_EXPLORERS"
MAX_FRAMES = 200

_ERROR_STYLE = "line-height:1.3;white-space:pre-wrap;border-left:4px solid #D55E00;padding:0 1em"
# A restart of the kernel leaves the controls in place, but marks them so.
_CONNECTED = ".widget-html:not(.jupyter-widgets-disconnected)"
_Position = tuple[int, ...]


class Explorer:
    """A figure with controls, made by :func:`explore`. It displays itself in a notebook."""

    def __init__(
        self,
        draw: Callable[..., object],
        controls: Mapping[str, Control],
        alt: str,
        statements: Sequence[str],
        height: float,
        *,
        stored: bool = True,
    ) -> None:
        for name, control in controls.items():
            if not isinstance(control, Control):
                raise TypeError(
                    f"{name} must be a Slider or a Choice, got {type(control).__name__}"
                )
        self.draw, self.controls = draw, dict(controls)
        self.alt, self.statements, self.height = alt, list(statements), height
        self._start = tuple(control.start for control in self.controls.values())
        self._layouts: dict[_Position, list[Bbox]] = {}
        # Drawn now, because IPython would swallow an error raised while it displays the result.
        in_site = stored and os.environ.get(MODE_VARIABLE) == "frames"
        self._stored = self._stored_bundle() if in_site else None

    def frame(self) -> tuple[Image.Image, Figure]:
        """Return the picture with every control at its default, and its figure."""
        return self._frame(self._start)

    def figure(self, **values: object) -> Figure:
        """Return the figure for any values of the controls; the others keep their defaults."""
        return self._figure({**self._values(self._start), **values}, None)

    def _values(self, position: _Position) -> dict[str, Any]:
        pairs = zip(self.controls.items(), position, strict=True)
        return {name: control.values[index] for (name, control), index in pairs}

    def _anchor(self, position: _Position) -> _Position:
        """Return the position with the same choices and every slider at its default."""
        pairs = zip(self.controls.values(), position, strict=True)
        return tuple(index if control.rescales else control.start for control, index in pairs)

    def _figure(self, values: Mapping[str, object], layout: list[Bbox] | None) -> Figure:
        with mpl.rc_context(STYLE):
            engine = "constrained" if layout is None else "none"
            figure = Figure(figsize=(WIDTH, self.height), layout=engine)  # type: ignore[arg-type]
            self.draw(figure, **values)
        for ax, box in zip(figure.axes, layout or (), strict=False):
            ax.set_position(box)
        return figure

    def _frame(self, position: _Position) -> tuple[Image.Image, Figure]:
        """Return a frame, and the figure that it shows."""
        # The panels are laid out once per choice, which is faster and keeps them in place.
        anchor = self._anchor(position)
        if anchor not in self._layouts and position != anchor:
            self._frame(anchor)
        figure = self._figure(self._values(position), self._layouts.get(anchor))
        with mpl.rc_context(STYLE):
            image = rasterise(figure)
        self._layouts.setdefault(anchor, [ax.get_position(original=True) for ax in figure.axes])
        return image, figure

    def _extremes(self) -> list[_Position]:
        """Return, for each choice, the positions with all sliders first, as set, and last."""
        controls = list(self.controls.values())
        options = [range(len(c.values)) if c.rescales else [c.start] for c in controls]
        found = []
        for anchor in product(*options):
            pairs = list(zip(controls, anchor, strict=True))
            first = tuple(index if c.rescales else 0 for c, index in pairs)
            last = tuple(index if c.rescales else len(c.values) - 1 for c, index in pairs)
            found += [first, anchor, last]
        return list(dict.fromkeys(found))

    def _stored_bundle(self) -> dict[str, Any]:
        sizes = [len(control.values) for control in self.controls.values()]
        refuse_above(math.prod(sizes), MAX_FRAMES, "frames of an explorer", "offer fewer values")
        positions = list(product(*map(range, sizes)))
        addresses, limits, flaws, extremes = {}, {}, set(), self._extremes()
        # For each control, its positions while the others rest.
        tracks = [
            [(*self._start[:i], index, *self._start[i + 1 :]) for index in range(size)]
            for i, size in enumerate(sizes)
        ]
        on_track: dict[_Position, Frame] = {}
        for position in sorted(positions, key=lambda p: p != self._anchor(p)):
            image, figure = self._frame(position)
            limits[position] = [(*ax.get_xlim(), *ax.get_ylim()) for ax in figure.axes]
            if position in extremes:
                flaws.update(flaws_of(figure))
            addresses[position] = as_address(image)
            if any(position in track for track in tracks):
                on_track[position] = image, boxes_of_text(figure)
            if limits[position] != limits[self._anchor(position)]:
                raise ValueError(
                    f"the axes move with a slider, at {self._values(position)}; "
                    "fix their limits in the drawing function"
                )
        for control, track in zip(self.controls.values(), tracks, strict=True):
            flaws.update(idleness_of(control.label, [on_track[p] for p in track], control.start))
        first = on_track[self._start][0]
        frames = {address: i for i, address in enumerate(dict.fromkeys(addresses.values()))}
        data = {"frames": list(frames), "index": [frames[addresses[p]] for p in positions]}
        controls = "".join(map(_as_html, self.controls.values()))
        page = (
            '<div class="sparsedom-explorer tex2jax_ignore mathjax_ignore" '
            f'data-statements="{html.escape(json.dumps(self.statements))}">'
            f'<div class="sparsedom-controls">{controls}</div>'
            f"{image_tag(first, self.alt, sorted(flaws))}"
            f'<script type="application/json">{json.dumps(data)}</script></div>'
        )
        return as_output(page, first)

    def widget(self) -> Any:
        """Return the live form: a box of the controls, a line for errors and the picture."""
        return self._live()[0]

    def _live(self) -> tuple[Any, Image.Image | None]:
        """Return the live form, and its first picture unless the drawing failed."""
        import ipywidgets as widgets

        inputs = [
            (widgets.SelectionSlider if isinstance(control, Slider) else widgets.Dropdown)(
                options=control.names,
                index=control.start,
                description=control.label,
                style={"description_width": "initial"},
                layout={"width": "26em", "max_width": "95%"},
                **({"continuous_update": False} if isinstance(control, Slider) else {}),
            )
            for control in self.controls.values()
        ]
        # The Image widget has no alternative text, and fails to display if given a tooltip.
        message, picture = widgets.HTML(), widgets.HTML()

        def update(_change: object = None) -> Image.Image | None:
            try:
                image, _figure = self._frame(tuple(item.index for item in inputs))
                picture.value = image_tag(image, self.alt)
                message.value = ""
                return image
            except Exception:
                # A widget callback has no cell to print to, so the error would be lost.
                text = html.escape(traceback.format_exc())
                message.value = f'<pre role="alert" style="{_ERROR_STYLE}">{text}</pre>'
                picture.value = ""
                return None

        for item in inputs:
            item.observe(update, names="index")
        first = update()
        return widgets.VBox([*inputs, message, picture]), first

    def _ipython_display_(self) -> None:
        from IPython.display import display

        if self._stored or not find_spec("ipywidgets"):
            shown = self._stored or Picture(self.frame()[0], self.alt)
            display(shown, raw=bool(self._stored))  # type: ignore[no-untyped-call]
            return
        box, first = self._live()
        if first is None:
            display(box)  # type: ignore[no-untyped-call]
        else:
            display_live(box, Picture(first, self.alt), _CONNECTED)

    def __repr__(self) -> str:
        return f"<Explorer of {', '.join(self.controls)}: {self.alt}>"


def _as_html(control: Control) -> str:
    names = [html.escape(name) for name in control.names]
    if isinstance(control, Slider):
        field = (
            f'<input type="range" min="0" max="{len(names) - 1}" value="{control.start}" '
            f'autocomplete="off" data-names="{html.escape(json.dumps(control.names))}">'
            f"<output>{names[control.start]}</output>"
        )
    else:
        options = "".join(
            f'<option value="{i}"{" selected" * (i == control.start)}>{name}</option>'
            for i, name in enumerate(names)
        )
        field = f'<select autocomplete="off">{options}</select>'
    return f"<label><span>{html.escape(control.label)}</span>{field}</label>"


def explore(
    draw: Callable[..., object],
    /,
    *,
    alt: str,
    statements: Sequence[str] = (),
    height: float = 3.6,
    **controls: Control,
) -> Explorer:
    """Attach controls to ``draw(figure, **values)``, which fills an empty matplotlib figure.

    Parameters
    ----------
    draw : callable
        Takes the figure and one keyword argument per control.
    alt : str
        What the picture shows, for those who cannot see it.
    statements : sequence of str
        The numbers of the statements that it illustrates, as in ``["Lemma 1.1"]``.
    height : float
        In inches. The width is that of every figure in the book.
    **controls : Slider or Choice
        Named as the arguments of ``draw``.

    Examples
    --------
    >>> def draw(figure, slope):
    ...     figure.subplots().axline((0, 0), slope=slope)
    >>> explore(draw, slope=Slider("slope", [1, 2, 3]), alt="A line through the origin.")
    <Explorer of slope: A line through the origin.>
    """
    if not controls:
        raise ValueError("an explorer needs a control; pass one, as in r=Slider('r', [0.25, 0.5])")
    return Explorer(draw, controls, alt, statements, height)
