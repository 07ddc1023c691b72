"""The child process that draws one stress field with pyvista: `python -m jointlab.showing.render FOLDER [--show]`.

The folder holds field.vtu and view.json, and receives section.png and cutaway.png.
"""

import json
import os
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

BAR = {
    "title": "von Mises stress [MPa]\n",
    "fmt": "%.4g",
    "color": "black",
    "title_font_size": 18,
    "label_font_size": 16,
    "position_x": 0.2,
    "position_y": 0.03,
    "width": 0.6,
    "height": 0.09,
}


def _paint(plotter: Any, surface: Any, limit: float, bar: bool = True, **options: Any) -> None:
    plotter.add_mesh(
        surface,
        scalars="von_mises",
        clim=(0, limit),
        cmap="viridis",
        show_scalar_bar=bar,
        scalar_bar_args=dict(BAR),
        **options,
    )


def _outlines(section: Any) -> Any:
    return section.extract_feature_edges(feature_edges=False, manifold_edges=False, non_manifold_edges=False)


def _look_at(plotter: Any, window: Any, turned: bool, margin: float) -> None:
    """Face the section, with y running from left to right if it is `turned`."""
    (x0, x1, y0, y1), (width, height) = window, plotter.renderer.GetSize()
    across, up = (y1 - y0, x1 - x0) if turned else (x1 - x0, y1 - y0)
    scale = margin * max(up, across * height / width) / 2
    upward = np.array([1, 0, 0] if turned else [0, 1, 0])
    centre = np.array([x0 + x1, y0 + y1, 0]) / 2 - (margin > 1) * 0.14 * scale * upward
    plotter.enable_parallel_projection()
    plotter.camera_position = [centre + np.array([0, 0, -scale if turned else scale]), centre, upward]
    plotter.camera.parallel_scale = scale
    plotter.reset_camera_clipping_range()


def _section(section: Any, view: dict[str, Any], path: Path) -> None:
    plotter = pv.Plotter(off_screen=True, shape=(1, 2), col_weights=[5, 3], window_size=(1200, 480), border=False)
    window = view["window"] or section.bounds[:4]
    for index, (shown, margin) in enumerate(((section.bounds[:4], 1.4), (window, 1))):
        plotter.subplot(0, index)
        _paint(plotter, section, view["limit"], bar=index == 0, lighting=False)
        plotter.add_mesh(_outlines(section), color="black", line_width=1.5)
        if index == 0:
            frame = pv.Rectangle([(window[0], window[2], 0), (window[1], window[2], 0), (window[1], window[3], 0)])
            plotter.add_mesh(frame, style="wireframe", color="red", line_width=2, lighting=False)
        _look_at(plotter, shown, view["turned"], margin)
    plotter.screenshot(path)


def _solid(section: Any, view: dict[str, Any]) -> list[Any]:
    """The surfaces of the body, with a quarter cut away if it is revolved."""
    if not view["revolved"]:
        return [section.extrude((0, 0, -view["depth"]), capping=True)]
    skin = _outlines(section).extrude_rotate(resolution=54, angle=270, capping=False, rotation_axis=(0, 1, 0))
    surfaces = [skin, section.copy(), section.rotate_y(270)]
    if "von_mises_at_90" in section.point_data:
        for surface in surfaces:
            angle = np.arctan2(surface.points[:, 2], surface.points[:, 0])
            surface["von_mises"] = np.hypot(
                surface["von_mises"] * np.cos(angle), surface["von_mises_at_90"] * np.sin(angle)
            )
    return surfaces


def _cutaway(section: Any, view: dict[str, Any], off_screen: bool) -> Any:
    plotter = pv.Plotter(off_screen=off_screen, window_size=(760, 600), title="jointlab")
    for surface in _solid(section, view):
        _paint(plotter, surface, view["limit"], ambient=0.35, diffuse=0.75)
    for angle in (0, 270) if view["revolved"] else (0,):
        plotter.add_mesh(_outlines(section).rotate_y(angle), color="black", line_width=1.5)
    plotter.view_vector((0.8, 0.5, 1) if view["revolved"] else (0.45, 0.45, 1), viewup=(0, 1, 0))
    plotter.camera.SetWindowCenter(0, -0.14)
    return plotter


def main(folder: Path, show: bool) -> None:
    if show and sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        sys.exit(1)
    view = json.loads((folder / "view.json").read_text())
    field = pv.read(folder / "field.vtu")
    quarters = field.cells.reshape(-1, 7)[:, 1:][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]]
    section = pv.PolyData.from_regular_faces(field.points, quarters.reshape(-1, 3))
    section.point_data.update({name: field[name] for name in field.point_data if name.startswith("von_mises")})
    if show:
        _cutaway(section, view, off_screen=False).show()
        return
    _section(section, view, folder / "section.png")
    _cutaway(section, view, off_screen=True).screenshot(folder / "cutaway.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--show" in sys.argv[2:])
