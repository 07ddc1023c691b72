// A custom model's drawing, on which a shape is picked and edges are clicked. y points up.

import { button, byId, element } from "./common.js";

function drawn(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const path = (lines, end = "") => lines.map((line) => `M${line.map(([x, y]) => `${x},${-y}`).join("L")}${end}`).join("");

function clickable(made, label, act) {
  for (const [name, value] of Object.entries({ tabindex: 0, role: "button", "aria-label": label })) made.setAttribute(name, value);
  made.append(drawn("title", {}, label));
  made.onclick = act;
  made.onkeydown = ({ key }) => key === "Enter" && act();
  return made;
}

// An empty picture that holds some lines, and how many mm a pixel of it is.
function canvasFor(lines) {
  const ends = [0, 1].map((axis) => lines.flat().reduce(([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])], [Infinity, -Infinity]));
  const [[left, right], [bottom, top]] = ends, margin = 0.06 * Math.max(right - left, top - bottom);
  const width = right - left + 2 * margin, height = top - bottom + 2 * margin;
  const svg = drawn("svg", { viewBox: [left - margin, -top - margin, width, height].join(" ") });
  svg.dataset.size = `${Number((right - left).toPrecision(4))} × ${Number((top - bottom).toPrecision(4))} mm`;
  return [svg, Math.max(width / Math.max(byId("sheet").clientWidth - 32, 300), height / Math.min(0.36 * innerHeight, 0.75 * innerWidth))];
}

function showShapes(body, shapes, edited) {
  const [svg] = canvasFor(shapes.map(({ rings }) => rings[0]));
  const pick = (inside) => () => ((body.inside = inside), edited(true));
  svg.append(...shapes.map(({ rings, words, inside }) => clickable(drawn("path", { class: "shape", d: path(rings, "Z") }), words, pick(inside))));
  byId("sheet").replaceChildren(element("div", { className: "actions" }, "Click the shape that is your part."), svg);
}

const unused = (stem, table) => Array.from({ length: 999 }, (_, n) => stem + (n ? `_${n + 1}` : "")).find((name) => !Object.hasOwn(table, name));

// The edge's place in the case. One that has no name of its own gets one, by a point on it.
function placeOf(data, bodies, { body, edge }, stem) {
  if (!edge.name) {
    const taken = Object.fromEntries(bodies[body].edges.flatMap(({ names }) => names).map((name) => [name, true]));
    edge.name = unused(stem, { ...taken, ...data.bodies[body].edges });
    (data.bodies[body].edges ??= {})[edge.name] = edge.point;
  }
  return `${body}.${edge.name}`;
}

function usesOf(data, body, { names }) {
  const has = (tables) => tables.some(({ on, between }) => [on ?? between].flat(2).some((place) => names.some((name) => place === `${body}.${name}`)));
  const uses = { held: data.supports, loaded: data.loads, contact: data.contacts, read: Object.values(data.quantities ?? {}) };
  return Object.keys(uses).filter((use) => has(uses[use] ?? []));
}

// Another shape has other edges.
function forgetShape(data, name) {
  const isElsewhere = ({ on, between }) => ![on ?? between].flat(2).some((place) => place.startsWith(`${name}.`));
  for (const key of ["inside", "edges"]) delete data.bodies[name][key];
  for (const list of ["supports", "loads", "contacts"]) data[list] &&= data[list].filter(isElsewhere);
  data.quantities &&= Object.fromEntries(Object.entries(data.quantities).filter(([, each]) => isElsewhere(each)));
}

function showEdges(data, bodies, edited) {
  const [svg, pixel] = canvasFor(Object.values(bodies).flatMap(({ rings }) => rings)), bar = element("div", { className: "actions" });
  let touching;

  function choose(chosen, group) {
    const place = (stem) => placeOf(data, bodies, chosen, stem), act = (words, change) => button(words, () => (change(), edited(true)));
    if (touching) {
      (data.contacts ??= []).push({ between: [placeOf(data, bodies, touching, "contact"), place("contact")] });
      return edited(true);
    }
    svg.querySelector(".chosen")?.classList.remove("chosen");
    group.classList.add("chosen");
    bar.replaceChildren(
      "This edge:",
      act("Hold it", () => (data.supports ??= []).push({ on: place("held"), fix: "all" })),
      act("Load it", () => (data.loads ??= []).push({ on: place("loaded"), force: ["", ""] })),
      act("Read it", () => ((data.quantities ??= {})[unused("stress", data.quantities)] = { unit: "MPa", field: "principal", take: "max", on: place("read") })),
      Object.keys(bodies).length > 1 ? button("Let it touch…", () => ((touching = chosen), bar.replaceChildren("Click the edge that it touches."))) : "",
    );
  }

  const labels = [], { y: top, height } = svg.viewBox.baseVal;
  if (data.kind === "axisymmetric") svg.append(drawn("path", { class: "axis", d: `M0,${top}v${height}` }));
  for (const { rings } of Object.values(bodies)) svg.append(drawn("path", { class: "body", d: path(rings, "Z") }));
  const length = ({ edge }) => edge.lines.reduce((sum, line) => sum + Math.hypot(line[0][0] - line.at(-1)[0], line[0][1] - line.at(-1)[1]), 0);
  const all = Object.entries(bodies).flatMap(([body, { edges }]) => edges.map((edge) => ({ body, edge })));
  for (const chosen of all.sort((a, b) => length(b) - length(a))) { // so that a fillet lies over its neighbours
    const { body, edge } = chosen, uses = usesOf(data, body, edge), d = path(edge.lines), [line] = edge.lines;
    const group = drawn("g", { class: `edge${uses.length ? " used" : ""}` }, drawn("path", { class: "target", d }), drawn("path", { class: "line", d }));
    svg.append(clickable(group, `Edge of ${body} at ${edge.point.map((x) => Number(x.toPrecision(4))).join(", ")}`, () => choose(chosen, group)));
    const [x, y] = [0, 1].map((axis) => (line[(line.length - 1) >> 1][axis] + line[line.length >> 1][axis]) / 2);
    if (uses.length) labels.push(drawn("text", { x, y: -y - (length(chosen) < 80 * pixel ? 14 * pixel : 0), "font-size": 13 * pixel }, uses.join(", ")));
  }
  svg.append(...labels);
  const again = Object.keys(bodies).filter((name) => bodies[name].shapes.length > 1).map((name) => button("Pick another shape", () => (forgetShape(data, name), edited(true))));
  const axes = data.kind === "axisymmetric" ? "x is the radius, and the axis y points up." : "x points right, and y up.";
  bar.append(`Click an edge to hold it, load it or read it. The part spans ${svg.dataset.size}; ${axes}`, ...again);
  const warnings = Object.values(bodies).flatMap(({ warnings }) => warnings).map((words) => element("p", { className: "warning" }, words));
  byId("sheet").replaceChildren(bar, ...warnings, svg);
}

// Returns the words for what stands in the way, if anything does.
export function showSheet(data, bodies, edited) {
  for (const [name, { shapes, error }] of Object.entries(bodies)) {
    const body = data.bodies[name], isNew = !(body.inside || body.layers || body.group || body.edges || data.loads?.length);
    if ((isNew && shapes.length > 1) || (shapes.length && error?.includes("inside = ["))) {
      showShapes(body, shapes, edited);
      return { step: "Click the shape that is your part." };
    }
    if (error) {
      byId("sheet").replaceChildren(body.inside ? button("Pick another shape", () => (forgetShape(data, name), edited(true))) : "");
      return { error };
    }
  }
  showEdges(data, bodies, edited);
  return {};
}
