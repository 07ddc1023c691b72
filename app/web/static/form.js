// The form of a joint that has fixed settings, grouped by task. It knows no joint.

import { element, inWords, offer } from "./common.js";

const GROUPS = ["geometry", "fit", "materials", "loads", "service", "model", "record"];
const STRENGTHS = ["yield_strength", "tensile_strength", "fatigue_limit", "hardening", "stress_strain"];

function fieldFor({ key, label, unit, choices, help, default: usual }, value) {
  const options = ["", ...new Set([...choices, value].filter(Boolean))].map((choice) => [choice, inWords(choice) || (usual && `(${usual})`)]);
  const input = choices.length ? offer(element("select"), options) : element("input", { placeholder: usual });
  Object.assign(input, { name: key, value: value ?? "" });
  const parts = [element("span", { title: key }, label), input, element("span", { className: "unit" }, unit)];
  return element("label", { className: "field" }, ...parts, element("small", {}, help));
}

// The strengths of the old material would be wrong for the new one, and so are cleared.
function chooseMaterial(holder, select, materials, before) {
  const constants = materials[select.value], prefix = select.name.slice(0, -"material".length);
  const input = (key) => holder.elements[prefix + key] ?? {};
  if (!constants) return;
  const isAnother = before ? before !== select.value : Math.abs(input("E").value / constants.E - 1) > 0.05;
  const cleared = STRENGTHS.filter((key) => isAnother && input(key).value);
  for (const key of cleared) input(key).value = "";
  for (const [key, value] of Object.entries(constants)) input(key).value = value;
  for (const key of ["E", "nu"]) {
    const field = input(key).closest?.(".field");
    field?.closest("details")?.before(field);
  }
  select.parentElement.querySelector("small").textContent = `Its constants are filled in.${cleared.length ? ` Give its ${inWords(cleared.join(" and "))} again.` : ""}`;
}

// In each group, the settings that are seldom used fold away unless they have a value.
export function showForm(holder, form, materials, changed) {
  const isShown = ({ key, required, shown }) => shown || (required && !/\.(E|nu)$/.test(key)) || form.values[key];
  const made = (fields) => fields.map((field) => fieldFor(field, form.values[field.key]));
  holder.replaceChildren();
  for (const group of GROUPS) {
    const fields = form.fields.filter((field) => field.group === group), folded = fields.filter((field) => !isShown(field) && group !== "record");
    const more = folded.length && element("details", {}, element("summary", {}, `More on ${group}`), ...made(folded));
    const legend = element("legend", {}, group[0].toUpperCase() + group.slice(1));
    if (fields.length) holder.append(element("fieldset", { name: `group-${group}` }, legend, ...made(fields.filter((field) => !folded.includes(field))), more));
  }
  for (const [key, name] of Object.entries(form.values).filter(([key]) => key.endsWith(".material"))) {
    for (const [constant, value] of Object.entries(materials[name] ?? {})) {
      (holder.elements[key.slice(0, -"material".length) + constant] ?? {}).placeholder = value;
    }
  }
  holder.oninput = ({ target }) => {
    if (target.name.endsWith(".material")) chooseMaterial(holder, target, materials, form.values[target.name]);
    form.values = Object.fromEntries([...new FormData(holder)].filter(([, value]) => value));
    changed();
  };
}
