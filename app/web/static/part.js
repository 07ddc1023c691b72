// The form of a custom model. It edits the case's own data, so whatever it has no field for is kept.

import { button, element, inWords, offer } from "./common.js";

const KINDS = { plane_stress: "a thin plate", plane_strain: "a long prism", axisymmetric: "a turned part" };
const FIXES = { all: "clamped", x: "held in x", y: "held in y", normal: "on rollers" };
const LOADS = { force: "N", pressure: "MPa", moment: "N·m", torque: "N·m", side_force: "N", bearing: "N", traction: "MPa" };
const PAIRS = ["force", "bearing", "traction"];
const UNITS = { ...LOADS, thickness: "mm", overlap: "mm", preload: "N", depth: "mm", E: "MPa", yield_strength: "MPa", fatigue_limit: "MPa", critical_distance: "mm" };
const HINTS = { ratio: "steady; −1 reverses it", formula: "as F/(w*t)", depth: "at the surface", scale: "as the file says", thickness: "1, or the solid's" };
const WORDS = ["formula", "title", "project", "author", "unit"];

// So that a saved case reads as a person would write it. 160.000 stays text, for the reader to doubt.
const typed = (text, key) => (!WORDS.includes(key) && /^-?\d+(\.\d+)?$/.test(text) && !/\.\d{3}$/.test(text) ? Number(text) : text);

export function withoutBlanks(value, key) {
  if (Array.isArray(value)) return value.map((item) => (item === "" ? 0 : withoutBlanks(item)));
  if (value === null || typeof value !== "object") return value;
  const entries = Object.entries(value).filter(([own, item]) => item !== "" || key === "parameters" || own === "unit");
  return Object.fromEntries(entries.map(([own, item]) => [own, withoutBlanks(item, own)]));
}

export function newPart(key, name) {
  return { model: "custom", title: name, kind: "plane_stress", parameters: {}, bodies: { part: { material: "steel", [key]: name } } };
}

// What the user has still to do before there is anything to solve.
export function nextStep(data) {
  const isBlank = (load) => Object.keys(LOADS).some((key) => key in load && [load[key]].flat().every((value) => value === ""));
  if (!data.loads?.length && !data.supports?.some(({ by }) => by) && !data.contacts?.length) {
    return data.supports?.length ? "Click an edge, and load it." : "Click an edge, and hold it.";
  }
  if (data.loads?.some(isBlank)) return "Give the load its size, in the form.";
  if (!Object.keys(data.quantities ?? {}).length) return "Click the edge whose stress you want, and read it.";
  const [blank] = Object.entries(data.parameters ?? {}).find(([, value]) => value === "") ?? [];
  return blank ? `Give the parameter ${blank} its value, with a unit, as 12 kN.` : "";
}

function unitOf({ field, take }) {
  const special = { plastic_strain: "", temperature: "°C", turn_torque: "N*m" }[field];
  return special ?? (take === "total" ? "N" : /^(u.|slip)$/.test(field) || take.endsWith("width") ? "mm" : "MPa");
}

// `edited` is told whether the form must be drawn again.
export function showPart(holder, data, { materials, readings }, edited) {
  function control(table, key, name, options, after) {
    const input = options ? offer(element("select"), options, table[key] ?? "") : element("input", { value: table[key] ?? "", placeholder: HINTS[key] ?? "" });
    input.oninput = () => {
      table[key] = options ? input.value : typed(input.value.trim(), key);
      after?.();
      edited(Boolean(after));
    };
    return Object.assign(input, { name });
  }

  function field(table, key, prefix, options, after) {
    const name = prefix + key, value = table[key], isPair = Array.isArray(value) && value.length === 2 && key !== "steps" && !value.some(Array.isArray);
    const axis = (index) => Object.assign(control(value, index, `${name}[${index + 1}]`), { placeholder: "xy"[index], ariaLabel: `${key} along ${"xy"[index]}` });
    const input = isPair ? element("span", { className: "pair" }, axis(0), axis(1))
      : typeof value === "object" ? element("span", {}, JSON.stringify(value)) : control(table, key, name, options, after);
    return element("label", { className: "field" }, element("span", {}, inWords(key)), input, element("span", { className: "unit" }, UNITS[key] ?? ""));
  }

  const listed = (words) => words.map((word) => [word, inWords(word)]);
  const others = (table, prefix, known) => Object.keys(table).filter((key) => !["on", "between", ...known].includes(key)).map((key) => field(table, key, prefix));
  const card = (title, remove, ...fields) => element("div", { className: "card" }, element("header", {}, title, remove && button("Remove", () => (remove(), edited(true)))), ...fields);
  const group = (title, ...content) => element("fieldset", {}, element("legend", {}, title), ...content);
  const cards = (list, fieldsOf) => (data[list] ?? []).map((table, index) =>
    card([table.on ?? table.between].flat(2).join(", "), () => data[list].splice(index, 1), ...fieldsOf(table, `${list}[${index + 1}].`)));

  function bodyCard([name, body]) {
    const prefix = `bodies.${name}.`, isDrawn = !body.outline;
    const anew = () => ["E", "nu", "yield_strength", "fatigue_limit", "critical_distance"].forEach((key) => delete body[key]);
    const constant = (key) => {
      const made = field(body, key, prefix);
      made.querySelector("input").placeholder = materials[body.material]?.[key] ?? "";
      return made;
    };
    const folded = [...["E", "nu", "fatigue_limit", "critical_distance"].map(constant), isDrawn && field(body, "scale", prefix)];
    const axis = isDrawn && data.kind === "axisymmetric" && field(body, "axis", prefix, [["", "as found"], ...listed(["x", "y"])]);
    const material = field(body, "material", prefix, listed(["", ...Object.keys(materials)]), anew);
    return card(name, null, material, constant("yield_strength"), axis, element("details", {}, element("summary", {}, "More"), ...folded));
  }

  function loadFields(load, prefix) {
    const kind = Object.keys(LOADS).find((key) => key in load), choice = { kind };
    const change = () => (delete load[kind], (load[choice.kind] = PAIRS.includes(choice.kind) ? ["", ""] : ""));
    const kinds = kind && field(choice, "kind", prefix, listed(Object.keys(LOADS)), change);
    return [kinds, ...others(load, prefix, ["ratio"]), kind && field(load, "ratio", prefix)];
  }

  // A name in a formula that is no parameter yet becomes one.
  function addParameters(formula) {
    const names = (formula.match(/(?<![\p{L}\d_.])\p{L}[\p{L}\d_]*(?![\p{L}\d_]*\s*\()/gu) ?? []).filter((name) => name !== "pi");
    const fresh = /^\s*[\d.]+\s+\S+\s*$/.test(formula) ? [] : names.filter((name) => !Object.hasOwn(data.parameters ?? {}, name));
    for (const name of fresh) (data.parameters ??= {})[name] = "";
    if (fresh.length) (parameters.replaceChildren(...parameterFields()), edited(false));
  }

  function quantityCard([name, quantity]) {
    const prefix = `quantities.${name}.`, setUnit = () => (quantity.unit = unitOf(quantity)), formula = field(quantity, "formula", prefix);
    formula.onchange = () => addParameters(String(quantity.formula ?? ""));
    const choices = [field(quantity, "field", prefix, listed(readings.fields), setUnit), field(quantity, "take", prefix, listed(readings.takes), setUnit)];
    const title = `${inWords(name)}, on ${[quantity.on].flat().join(", ")}`;
    return card(title, () => delete data.quantities[name], formula, ...choices, ...others(quantity, prefix, ["formula", "field", "take"]));
  }

  function parameterFields() {
    return Object.keys(data.parameters ?? {}).map((name) => {
      const remove = Object.assign(button("×", () => (delete data.parameters[name], edited(true))), { ariaLabel: `Remove ${name}` });
      const input = Object.assign(control(data.parameters, name, `parameters.${name}`), { placeholder: "as 12 kN" });
      return element("label", { className: "field" }, element("span", {}, name), input, remove);
    });
  }

  const parameters = element("div", {}, ...parameterFields()), fresh = element("input", { placeholder: "a name", ariaLabel: "A new parameter" });
  const setKind = () => (data.kind === "axisymmetric" ? delete data.thickness : Object.values(data.bodies).forEach((body) => delete body.axis));
  holder.oninput = null;
  holder.replaceChildren(element("div", { className: "part" },
    group("Geometry", field(data, "kind", "", Object.entries(KINDS), setKind), data.kind !== "axisymmetric" && field(data, "thickness", "")),
    group("Parameters", parameters, element("div", { className: "pair" }, fresh, button("Add", () => (addParameters(fresh.value), (fresh.value = ""))))),
    group("Materials", ...Object.entries(data.bodies ?? {}).map(bodyCard)),
    group("Supports", ...cards("supports", (table, prefix) => [field(table, "fix", prefix, Object.entries(FIXES)), ...others(table, prefix, ["fix"])])),
    group("Loads", ...cards("loads", loadFields)),
    data.contacts?.length && group("Contacts", ...cards("contacts", (table, prefix) => [field(table, "friction", prefix), field(table, "overlap", prefix), ...others(table, prefix, ["friction", "overlap"])])),
    group("Readings", ...Object.entries(data.quantities ?? {}).map(quantityCard)),
    group("Record", ...["title", "project", "author"].map((key) => field(data, key, ""))),
  ));
}
