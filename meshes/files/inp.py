"""Reading the plane mesh of an Abaqus or CalculiX deck.

meshio knows neither its axisymmetric elements nor its surfaces. Whatever moves or makes the mesh is read, or refused.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Array
from jointlab.meshes.files.groups import Block, Groups
from jointlab.meshes.files.inp_cards import Card, cards, numbers

MAX_MEMBERS = 3_000_000  # nodes, elements and the members of all sets and surfaces together
MAX_INSTANCES = 100
_KINDS = {3: "triangle", 6: "triangle6", 4: "quad", 8: "quad8", 9: "quad9"}
_PLANE = re.compile(r"(CPS|CPE|CPEG|CAX|CGAX|DC2D|DCAX|AC2D|ACAX|S|DS|M3D|STRI)([34689])5?[A-Z]*5?")
_SHELLS = ("S", "DS", "M3D", "STRI")
_LINE = re.compile(r"(?:T[23]D[23]|B[23][123]|R2D2|RAX2|RB2D2|SAX[12]|MAX[12])[A-Z]*")
_WITHOUT_SHAPE = re.compile(r"D|MASS|ROTARYI|HEATCAP|SPRING\w|DASHPOT\w|CONN[23]D2|GAPUNI|DCOUP[23]D")
_UNREAD = {
    **{
        name: name for name in ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPERFECTION", "IMPORT", "ADJUST")
    },
    "SYMMETRICMODELGENERATION": "SYMMETRIC MODEL GENERATION",
    "PARAMETERSHAPEVARIATION": "PARAMETER SHAPE VARIATION",
}
_OPTIONS = {
    "NODE": {"NSET", "SYSTEM"},
    "ELEMENT": {"TYPE", "ELSET"},
    "NSET": {"NSET", "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"},
    "ELSET": {"ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"},
    "INSTANCE": {"NAME", "PART"},
    "SURFACE": {"NAME", "TYPE", "INTERNAL", "TRIM", "PROPERTY", "FILLETRADIUS", "MAXRATIO", "NOOFFSET", "NOTHICK"},
}
_FLATTEN = "write the mesh out node by node, as a preprocessor does"
# A node or an element: its instance, which is empty for the scope's own, and its number.
_Member = tuple[str, int]


@dataclass(frozen=True)
class _Element:
    nodes: list[int]
    dimension: int
    is_shell: bool = False

    def sides(self, label: str) -> list[tuple[int, int]]:
        """With no label, all. A shell's two faces are no sides: CalculiX counts them as S1 and S2."""
        if self.dimension == 1:
            return [(self.nodes[0], self.nodes[-1])]
        corners = self.nodes[: 3 if len(self.nodes) in (3, 6) else 4]
        sides = list(zip(corners, corners[1:] + corners[:1], strict=True))
        if not label or label in ("SPOS", "SNEG", "SP", "SN"):
            return [] if label else sides
        side = int(label[1:]) - (3 if self.is_shell and label[0] == "S" else 1)
        return [sides[side]] if side >= 0 else []


@dataclass
class _Scope:
    """A part, an instance of one, or the deck outside them. Each has its own numbers and names."""

    titles: tuple[str, ...] = ()
    nodes: dict[int, Array] = field(default_factory=dict)
    elements: dict[int, _Element] = field(default_factory=dict)
    sets: dict[tuple[str, str], list[_Member]] = field(default_factory=lambda: defaultdict(list))
    surfaces: dict[str, list[tuple[_Member, str]]] = field(default_factory=lambda: defaultdict(list))
    placement: Array = field(default_factory=lambda: np.eye(4, 3))  # of rows (x, y, z, 1)

    @property
    def size(self) -> int:
        members = sum(map(len, self.sets.values())) + sum(map(len, self.surfaces.values()))
        return len(self.nodes) + len(self.elements) + members


def read(content: bytes) -> Groups:
    text, deck = content.decode(errors="replace").replace("\r\n", "\n").replace("\r", "\n"), _Deck()
    card = Card("", {}, [])
    try:
        for card in cards(text):
            deck.take(card)
    except InputError:
        raise
    except (ValueError, KeyError, IndexError, OverflowError):
        raise InputError(
            f"its *{card.keyword[:30]} is damaged, or it is no Abaqus or CalculiX deck; save it again"
        ) from None
    try:
        return replace(deck.groups(), is_in_mm=bool(re.match(r"\*\* Units: mm,", text)))
    except (ValueError, KeyError, IndexError):
        raise InputError("damaged: it uses a node, an element or a face that it does not have; save it again") from None


class _Deck:
    def __init__(self) -> None:
        self.parts: dict[str, _Scope] = {}
        self.instances: dict[str, _Scope] = {"": _Scope()}
        self.scope, self.system = self.instances[""], np.eye(4, 3)
        self.members, self.left_out = 0, Counter[str]()

    def take(self, card: Card) -> None:
        self._refuse_unread(card)
        match card.keyword:
            case "PART":
                self.scope = self.parts.setdefault(card.name("NAME"), _Scope((card.name("NAME"),)))
                self.system = np.eye(4, 3)
            case "INSTANCE":
                self.scope, self.system = self._instance(card), np.eye(4, 3)
            case "ENDPART" | "ENDINSTANCE":
                self.scope, self.system = self.instances[""], np.eye(4, 3)
            case "SYSTEM":
                self.system = _local_system(card)
            case "NODE":
                self._nodes(card)
            case "ELEMENT":
                self._elements(card)
            case "NSET" | "ELSET":
                self._add(card.keyword, card.name(card.keyword), list(self._listed(card)))
            case "SURFACE":
                self._surface(card)

    def _refuse_unread(self, card: Card) -> None:
        keyword = card.keyword
        if keyword == "INCLUDE" or (keyword in _OPTIONS and "INPUT" in card.options):
            raise InputError("includes other files; name the one that holds the mesh, or paste them in")
        if keyword in _UNREAD:
            raise InputError(f"*{_UNREAD[keyword]} makes or moves part of its mesh, and is not read; {_FLATTEN}")
        if keyword == "MODELCHANGE" and card.name("TYPE") in ("", "ELEMENT"):
            raise InputError("*MODEL CHANGE adds or removes elements, and is not read; keep those that count")
        for option in sorted(card.options.keys() - _OPTIONS.get(keyword, card.options.keys())):
            raise InputError(f"the option {option[:30]} of *{keyword} is not read; {_FLATTEN}")

    def _spend(self, count: int) -> None:
        self.members += count
        if self.members > MAX_MEMBERS:
            raise InputError(
                f"its nodes, elements and sets pass the limit of {MAX_MEMBERS:,} members in all; "
                "coarsen it, or remove the sets that name no edge"
            )

    def _add(self, kind: str, name: str, members: list[_Member]) -> None:
        if name:
            self.scope.sets[kind, name] += members

    def _instance(self, card: Card) -> _Scope:
        """It is shifted, and then turned about a line."""
        from scipy.spatial.transform import Rotation

        part, name = self.parts[card.name("PART")], card.name("NAME")
        if len(self.instances) > MAX_INSTANCES:
            raise InputError(f"has more than the limit of {MAX_INSTANCES} instances; save the part alone")
        self._spend(part.size)
        own = self.instances[name] = _Scope((*part.titles, name), dict(part.nodes), dict(part.elements))
        own.sets.update({key: list(members) for key, members in part.sets.items()})
        own.surfaces.update({key: list(faces) for key, faces in part.surfaces.items()})
        own.placement[3] = numbers(card.rows[0] if card.rows else [], 3)
        if len(card.rows) > 1:
            start, end, (angle,) = np.split(numbers(card.rows[1], 7), [3, 6])
            turn = Rotation.from_rotvec(_unit(end - start) * angle, degrees=True).as_matrix().T
            own.placement = np.vstack([turn, (own.placement[3] - start) @ turn + start])
        return own

    def _nodes(self, card: Card) -> None:
        self._spend(len(card.rows))
        points = np.reshape([numbers(row[1:], 3) for row in card.rows], (-1, 3))
        if (system := card.name("SYSTEM") or "R") == "C":
            turned = points[:, 0] * np.exp(1j * np.radians(points[:, 1]))
            points[:, 0], points[:, 1] = turned.real, turned.imag
        elif system != "R":
            raise InputError(f"the option SYSTEM={system[:10]} of *NODE is not read; give x and y")
        own = [int(row[0]) for row in card.rows]
        self.scope.nodes.update(zip(own, points @ self.system[:3] + self.system[3], strict=True))
        self._add("NSET", card.name("NSET"), [("", number) for number in own])

    def _elements(self, card: Card) -> None:
        kind, rows = card.name("TYPE"), card.rows
        self._spend(len(rows))
        if _WITHOUT_SHAPE.fullmatch(kind):
            self.left_out[f"{kind} element"] += len(rows)
            return
        if not ((plane := _PLANE.fullmatch(kind)) or _LINE.fullmatch(kind)):
            raise InputError(f"has {kind[:20]} elements; mesh the 2D section with plane or axisymmetric ones")
        if plane:  # an element's nodes may run on over two lines
            rows = np.reshape([word for row in rows for word in row], (-1, 1 + int(plane[2]))).tolist()
        for number, *nodes in ([int(word) for word in row] for row in rows):
            element = _Element(nodes, 2, plane[1] in _SHELLS) if plane else _Element([nodes[0], nodes[-1]], 1)
            self.scope.elements[number] = element
        self._add("ELSET", card.name("ELSET"), [("", int(row[0])) for row in rows])

    def _named(self, kind: str, word: str, instance: str = "") -> list[_Member]:
        """A number or a set, which may follow the name of its instance and a point."""
        word, (prefix, _, rest) = word.upper(), word.upper().partition(".")
        if rest and prefix in self.instances and (kind, word) not in self.scope.sets:
            instance, word = prefix, rest
        if word.isdigit():
            found = [(instance, int(word))]
        elif (kind, word) in (scope := self.instances[instance] if instance else self.scope).sets:
            found = [(own or instance, number) for own, number in dict.fromkeys(scope.sets[kind, word])]
        else:
            raise InputError(f"uses the set {word[:40]!r} before it is defined; define it first")
        self._spend(len(found))
        return found

    def _listed(self, card: Card) -> Iterator[_Member]:
        instance = card.name("INSTANCE")
        if card.keyword == "NSET" and "ELSET" in card.options:
            for own, number in self._named("ELSET", card.name("ELSET"), instance):
                nodes = (self.instances[own] if own else self.scope).elements[number].nodes
                self._spend(len(nodes))
                yield from ((own, node) for node in nodes)
        for row in card.rows:
            if "GENERATE" in card.options:
                span = range(int(row[0]), int(row[1]) + 1, int([*row, ""][2] or 1))
                self._spend(len(span))
                scope = self.instances[instance] if instance else self.scope
                known = scope.nodes if card.keyword == "NSET" else scope.elements
                # A range may run far past the last number, or stand before the mesh.
                yield from ((instance, number) for number in span if number in known or len(span) < 10**5)
            else:
                yield from (member for word in row if word for member in self._named(card.keyword, word, instance))

    def _surface(self, card: Card) -> None:
        kind, name = card.name("TYPE") or "ELEMENT", card.name("NAME")
        if kind == "NODE":
            self._add("NSET", name, [member for row in card.rows for member in self._named("NSET", row[0])])
        elif kind == "ELEMENT":
            for word, label, *_ in ([*row, ""] for row in card.rows):
                self.scope.surfaces[name] += [(member, label.upper()) for member in self._named("ELSET", word)]
        else:
            self.left_out["rigid surface"] += 1

    def groups(self) -> Groups:
        """A deck with parts and no assembly means all of them."""
        scopes = self.instances | (self.parts if len(self.instances) == 1 else {})
        unused = len(self.parts.keys() - {title for scope in scopes.values() for title in scope.titles[:1]})
        keys = [(name, number) for name, scope in scopes.items() for number in scope.nodes]
        index = dict(zip(keys, range(len(keys)), strict=True))
        points = [
            np.reshape(list(s.nodes.values()), (-1, 3)) @ s.placement[:3] + s.placement[3] for s in scopes.values()
        ]

        blocks, names = [], defaultdict(list)
        cells: dict[tuple[int, str, tuple[str, ...]], list[list[int]]] = defaultdict(list)
        for home, scope in scopes.items():
            for (kind, name), listed in scope.sets.items():
                members = dict.fromkeys((own or home, number) for own, number in listed)
                if kind == "NSET":
                    blocks.append(Block(0, "node", np.array([index[m] for m in members if m in index]), (name,)))
                for member in members if kind == "ELSET" else ():
                    names[member].append(name)
            for name, faces in scope.surfaces.items():
                for (own, number), label in faces:
                    for side in scopes[own or home].elements[number].sides(label):
                        cells[1, "line", (name,)].append([index[own or home, node] for node in side])
        for home, scope in scopes.items():
            for number, element in scope.elements.items():
                own_names = (*names[home, number], *(scope.titles if element.dimension == 2 else ()))
                kind = _KINDS[len(element.nodes)] if element.dimension == 2 else "line"
                cells[element.dimension, kind, own_names].append([index[home, node] for node in element.nodes])
        blocks += [Block(dimension, kind, np.array(rows), own) for (dimension, kind, own), rows in cells.items()]
        left_out = self.left_out + Counter({"unplaced part": unused})
        return Groups(np.vstack(points), tuple(blocks), tuple(left_out.items()))


def _unit(vector: Array) -> Array:
    if not vector.any():
        raise ValueError("a direction has no length")
    return vector / np.linalg.norm(vector)


def _local_system(card: Card) -> Array:
    """From its origin, a point on its x axis and one in its x-y plane, each of which may be left out."""
    first, second = [*card.rows, [], []][:2]
    origin, on_axis = np.split(numbers(first, 6), 2)
    if len(first) <= 3:
        return np.vstack([np.eye(3), origin])
    x = _unit((on_axis - origin) * [1, 1, bool(second)])
    z = _unit(np.cross(x, numbers(second, 3) - origin)) if second else np.eye(3)[2]
    return np.array([x, np.cross(z, x), z, origin])
