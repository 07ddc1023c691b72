"""Reading the plane mesh of an Abaqus or CalculiX deck.

meshio knows neither its axisymmetric elements nor its surfaces.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.meshes.files.groups import Block, Groups

_KINDS = {3: "triangle", 6: "triangle6", 4: "quad", 8: "quad8", 9: "quad9"}
_PLANE, _LINE = re.compile(r"(?:CPS|CPE|CAX|CGAX|S|M3D|DC2D|DCAX)([34689])[A-Z]*"), re.compile(r"T[23]D[23]|B[23][12]")
_LONGEST_RANGE = 10**6


@dataclass
class _Part:
    """Numbers are the deck's own, and each part has its own."""

    nodes: dict[int, list[float]] = field(default_factory=dict)
    elements: dict[int, tuple[int, list[int]]] = field(default_factory=dict)  # the dimension and the nodes
    sets: dict[tuple[str, str], list[int]] = field(default_factory=lambda: defaultdict(list))
    surfaces: dict[str, list[tuple[int, int]]] = field(default_factory=lambda: defaultdict(list))

    def members(self, kind: str, word: str) -> list[int]:
        return [int(word)] if word.isdigit() else self.sets[kind, word.upper()]


def _cards(text: str) -> Iterator[tuple[str, dict[str, str], list[list[str]]]]:
    """Each keyword, with its options and its rows of words."""
    for card in re.split(r"(?m)^[ \t]*\*", re.sub(r"(?m)^[ \t]*\*\*.*", "", text))[1:]:
        head, *lines = card.splitlines() or [""]
        keyword, *options = (word.strip() for word in head.split(","))
        pairs = (option.partition("=") for option in options)
        rows = [[word.strip() for word in line.split(",") if word.strip()] for line in lines if line.strip(" ,\t")]
        yield keyword.upper(), {key.strip().upper(): value.strip(' "') for key, _, value in pairs}, rows


def read(content: bytes) -> Groups:
    try:
        return _groups(_parts(content.decode(errors="replace").replace("\r", "\n")))
    except InputError:
        raise
    except (ValueError, KeyError, IndexError, OverflowError):
        raise InputError("damaged, or not an Abaqus or CalculiX deck; save it again") from None


def _parts(text: str) -> dict[str, _Part]:
    parts: dict[str, _Part] = defaultdict(_Part)
    instances: dict[str, str] = {}
    current = ""
    for keyword, options, rows in _cards(text):
        part = parts[instances.get(options.get("INSTANCE", "").upper(), current)]
        if keyword == "INCLUDE" or "INPUT" in options:
            raise InputError("includes other files; name the one that holds the mesh, or paste them in")
        if keyword in ("PART", "END PART", "END INSTANCE"):
            current = options.get("NAME", "").upper()
        elif keyword == "INSTANCE":
            if options["PART"].upper() in instances.values() or len(rows) > 1:
                raise InputError("repeats or turns a part; write it without parts and assemblies")
            current = instances[options["NAME"].upper()] = options["PART"].upper()
            shift = np.array([*rows[0], 0, 0][:3] if rows else [0, 0, 0], dtype=float)
            parts[current].nodes = {number: list(point + shift) for number, point in parts[current].nodes.items()}
        elif keyword == "NODE":
            part.nodes |= {
                int(row[0]): [float(x.upper().replace("D", "E")) for x in [*row[1:], "0", "0"][:3]] for row in rows
            }
        elif keyword == "ELEMENT":
            _add_elements(part, options, rows)
        elif keyword in ("NSET", "ELSET"):
            part.sets[keyword, options[keyword].upper()] += _listed(part, keyword, rows, "GENERATE" in options)
        elif keyword == "SURFACE" and options.get("TYPE", "ELEMENT").upper() == "ELEMENT":
            for owner, (word, face) in ((p, row) for p in parts.values() for row in rows if len(row) == 2):
                elements = owner.members("ELSET", word) if owner is part or not word.isdigit() else []
                owner.surfaces[options["NAME"].upper()] += [(element, int(face[1:]) - 1) for element in elements]
        elif keyword == "SURFACE":
            part.sets["NSET", options["NAME"].upper()] += _listed(part, "NSET", [row[:1] for row in rows], False)
    return parts


def _listed(part: _Part, kind: str, rows: list[list[str]], generated: bool) -> list[int]:
    found: list[int] = []
    for row in rows:
        span = range(int(row[0]), int(row[1]) + 1, int([*row, "1"][2])) if generated else range(0)
        found += span[:_LONGEST_RANGE] if generated else [n for word in row for n in set(part.members(kind, word))]
        if len(found) > _LONGEST_RANGE:
            raise InputError(f"has a set past the limit of {_LONGEST_RANGE:,} members; coarsen it")
    return found


def _add_elements(part: _Part, options: dict[str, str], rows: list[list[str]]) -> None:
    kind = options["TYPE"].upper()
    if not ((plane := _PLANE.fullmatch(kind)) or _LINE.fullmatch(kind)):
        raise InputError(f"has {kind[:20]} elements; mesh the 2D section with plane or axisymmetric ones")
    if plane:  # an element's nodes may run on over two lines
        rows = np.reshape([word for row in rows for word in row], (-1, 1 + int(plane[1]))).tolist()
    for number, *nodes in ([int(word) for word in row] for row in rows):
        part.elements[number] = (2, nodes) if plane else (1, [nodes[0], nodes[-1]])
        part.sets["ELSET", options.get("ELSET", "").upper()].append(number)


def _groups(parts: dict[str, _Part]) -> Groups:
    points: list[list[float]] = []
    blocks = []
    for title, part in parts.items():
        index = {number: len(points) + i for i, number in enumerate(part.nodes)}
        points += part.nodes.values()
        names, cells = defaultdict(list), defaultdict(list)
        for (kind, name), members in part.sets.items():
            if kind == "NSET" and members:
                blocks.append(Block(0, "node", np.array([index[n] for n in members if n in index]), (name,)))
            for member in set(members) if kind == "ELSET" and name else ():
                names[member].append(name)
        for number, (dimension, nodes) in part.elements.items():
            own = (*names[number], *[title] * (dimension == 2 and bool(title)))
            cells[dimension, _KINDS.get(len(nodes), "line"), own].append([index[n] for n in nodes])
        for name, faces in part.surfaces.items():
            for number, face in faces:
                nodes = part.elements[number][1]
                corners = nodes[: 3 if len(nodes) in (3, 6) else 4]
                cells[1, "line", (name,)].append([index[corners[i % len(corners)]] for i in (face, face + 1)])
        blocks += [Block(dimension, kind, np.array(rows), own) for (dimension, kind, own), rows in cells.items()]
    return Groups(np.reshape(points, (-1, 3)), tuple(blocks))
