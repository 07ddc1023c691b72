"""Stress fields as VTU files and pictures.

VTK crashes its process where there is no GL, so it runs in a child, and matplotlib stands in if that fails.
"""

import json
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from jointlab.analytic.errors import SolveError
from jointlab.analytic.inputs import Array
from jointlab.fem.idealisation import FIRST_HARMONIC
from jointlab.fem.solution import Field
from jointlab.fem.stress import von_mises
from jointlab.meshes.files import write_vtu
from jointlab.meshes.mesh import Mesh

TITLE = "von Mises stress [MPa]"
# The colour scale leaves out the places that hold this share of the strain energy, or a singular point
# would take all of it.
CLIPPED_SHARE = 0.01
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]


@dataclass(frozen=True)
class View:
    """What the renderer needs beside the VTU file."""

    limit: float
    revolved: bool
    turned: bool  # y is drawn from left to right
    depth: float
    window: tuple[float, float, float, float] | None  # a close-up: x from and to, y from and to


class Scene:
    """The parts that are shown together, as one mesh."""

    def __init__(self, name: str, parts: list[Field]) -> None:
        self.name, self.kind = name, parts[0].kind
        starts = np.cumsum([0, *(len(part.mesh.points) for part in parts)])
        triangles = [part.mesh.triangles + start for part, start in zip(parts, starts, strict=False)]
        self.mesh = Mesh(np.vstack([part.mesh.points for part in parts]), np.vstack(triangles), {})
        fillets = [
            p.mesh.nodes("fillet") + s for p, s in zip(parts, starts, strict=False) if "fillet" in p.mesh.boundaries
        ]
        self._of_interest = np.concatenate(fillets) if fillets else np.arange(starts[-1])
        stress, moved = np.vstack([p.stress for p in parts]), np.vstack([p.displacement for p in parts])
        self.data: dict[str, Array] = {
            "displacement": np.pad(moved, ((0, 0), (0, 3 - moved.shape[1]))),
            "stress": stress,
            "von_mises": von_mises(stress),
            "part": np.repeat(np.arange(len(parts)), np.diff(starts)),
        }
        if self.kind is FIRST_HARMONIC:  # the last two shears peak a quarter turn from the rest
            self.data["von_mises"] = von_mises(stress * [1, 1, 1, 1, 0, 0])
            self.data["von_mises_at_90"] = von_mises(stress * [0, 0, 0, 0, 1, 1])

    def view(self) -> View:
        corners = self.mesh.points[self.mesh.triangles[:, :3]]
        area = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
        stress = self.data["von_mises"][self.mesh.triangles].mean(axis=1)
        order = np.argsort(-stress)
        energy = np.cumsum((area * stress**2)[order])
        limit = stress[order[np.searchsorted(energy, CLIPPED_SHARE * energy[-1])]]
        centre = self.mesh.points[self._of_interest[np.argmax(self.data["von_mises"][self._of_interest])]]
        hot = area[stress > 0.4 * limit].sum() ** 0.5
        half = min(1.5 * hot, 0.08 * np.ptp(self.mesh.points, axis=0).max())
        window = (centre[0] - half, centre[0] + half, centre[1] - half, centre[1] + half) if half else None
        width, height = np.ptp(self.mesh.points, axis=0)
        turned = bool(self.kind.revolved and height > width)
        return View(float(f"{limit:.2g}") or 1.0, self.kind.revolved, turned, self.kind.depth, window)

    def vtu(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            write_vtu(Path(folder) / "field.vtu", self.mesh, self.data)
            return (Path(folder) / "field.vtu").read_bytes()

    def _render(self, folder: Path, *options: str) -> bool:
        (folder / "field.vtu").write_bytes(self.vtu())
        (folder / "view.json").write_text(json.dumps(asdict(self.view())))
        command = [sys.executable, "-P", "-m", "jointlab.showing.render", str(folder), *options]
        try:
            return subprocess.run(command, capture_output=True, timeout=None if options else 180).returncode == 0
        except subprocess.TimeoutExpired:
            return False

    def pictures(self) -> dict[str, bytes]:
        """PNG pictures named "section" and "cutaway"."""
        with tempfile.TemporaryDirectory() as folder:
            if self._render(Path(folder)):
                return {name: (Path(folder) / f"{name}.png").read_bytes() for name in ("section", "cutaway")}
        return {"section": self._flat_section(), "cutaway": self._flat_cutaway()}

    def show(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            if not self._render(Path(folder), "--show"):
                raise SolveError("--show needs a screen with OpenGL; use --out, and open the report or the VTU file")

    def _flat_section(self) -> bytes:
        from matplotlib.figure import Figure

        from jointlab.showing.plots import png

        view, figure = self.view(), Figure((10, 4.5), layout="constrained")
        order = [1, 0] if view.turned else [0, 1]
        x, y = self.mesh.points.T[order]
        triangles = self.mesh.triangles[:, _QUARTERS].reshape(-1, 3)
        panels = figure.subplots(1, 2, width_ratios=(2, 1))
        for axes in panels:
            colours = axes.tripcolor(
                x, y, triangles, self.data["von_mises"], shading="gouraud", vmin=0, vmax=view.limit
            )
            across, up = np.array(["r [mm]", "z [mm]"] if view.revolved else ["x [mm]", "y [mm]"])[order]
            axes.set(aspect="equal", xlabel=across, ylabel=up)
        if view.window:
            across, up = np.reshape(view.window, (2, 2))[order]
            panels[1].set(xlim=across, ylim=up, title="Close-up")
        figure.colorbar(colours, ax=panels, label=TITLE, extend="max", location="bottom", shrink=0.5)
        return png(figure)

    def _flat_cutaway(self) -> bytes:
        from matplotlib import cm, colormaps, colors
        from matplotlib.figure import Figure
        from mpl_toolkits.mplot3d.art3d import Poly3DCollection

        from jointlab.showing.plots import png

        view, (x, y), stress = self.view(), self.mesh.points.T, self.data["von_mises"]
        stations = np.linspace(0, np.pi, 25) if view.revolved else np.array([-view.depth, 0])
        layers = np.array([[x * np.cos(s), x * np.sin(s), y] if view.revolved else [x, 0 * x - s, y] for s in stations])
        layers, triangles = layers.transpose(0, 2, 1), self.mesh.triangles[:, [0, 1, 2, 2]]
        sides = self.mesh.outline[:, :2]
        walls = np.concatenate([layers[:-1][:, sides], layers[1:][:, sides[:, ::-1]]], axis=2)
        scale = cm.ScalarMappable(colors.Normalize(0, view.limit), colormaps["viridis"])
        figure = Figure((7, 5.5))
        axes = figure.add_subplot(projection="3d", computed_zorder=False, elev=20, azim=-65)
        cut = [(layers[i][triangles], stress[triangles].mean(axis=1)) for i in ((0, -1) if view.revolved else (-1,))]
        for faces, values in [(walls.reshape(-1, 4, 3), np.tile(stress[sides].mean(axis=1), len(walls))), *cut]:
            axes.add_collection3d(Poly3DCollection(faces, facecolors=scale.to_rgba(values), antialiased=False))
        axes.auto_scale_xyz(*layers.reshape(-1, 3).T)
        axes.set_aspect("equal")
        axes.set_axis_off()
        figure.colorbar(scale, ax=axes, label=TITLE, extend="max", shrink=0.6)
        return png(figure)


def scenes(fields: list[Field]) -> list[Scene]:
    names = dict.fromkeys(field.scene for field in fields)
    return [Scene(name, [field for field in fields if field.scene == name]) for name in names]
