// The form, and what follows each change: first the formulas, and then FE. It knows no joint.
"use strict";

const byId = (id) => document.getElementById(id);
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const MAX_FILE_BYTES = 5 * 2 ** 20;
let model, turn = 0; // any answer to an earlier turn is ignored

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const failure = (message) => ({ errors: [{ key: "", message }] });

async function ask(action, sent = {}) {
  try {
    const answer = await fetch(`api/${action}`, { method: "POST", body: JSON.stringify(sent) });
    return answer.ok ? await answer.json() : failure(await answer.text());
  } catch {
    return failure("The server has stopped. Start jointlab serve again.");
  }
}

function fieldFor({ key, unit, choices, help, default: usual }, value) {
  const options = ["", ...new Set([...choices, value].filter(Boolean))].map((choice) => new Option(choice || (usual && `(${usual})`), choice));
  const input = choices.length ? element("select", {}, ...options) : element("input", { placeholder: usual });
  Object.assign(input, { name: key, value: value ?? "" });
  const name = key.split(".").slice(key.includes(".") ? 1 : 0).join(" ").replaceAll("_", " ");
  return element("label", { className: "field" }, element("span", { title: key }, name), input, element("span", { className: "unit" }, unit), element("small", {}, help));
}

// In each table, the keys that have no value fold away.
function showForm(form) {
  model = form.model;
  if (!byId("joint").value.startsWith(model)) byId("joint").value = model;
  byId("form").replaceChildren(...(form.fields ? [] : [element("textarea", { name: "text", value: form.text, spellcheck: false, ariaLabel: "The case" })]));
  const tables = {};
  for (const field of form.fields ?? []) (tables[field.key.includes(".") ? field.key.split(".")[0] : ""] ??= []).push(field);
  for (const [table, fields] of Object.entries(tables).sort((a, b) => rank(...a, form) - rank(...b, form))) {
    const isShown = ({ key, required }) => required || key in form.values, made = (some) => some.map((field) => fieldFor(field, form.values[field.key]));
    const folded = fields.filter((field) => !isShown(field));
    const more = element("details", { hidden: !folded.length }, element("summary", {}, `${folded.length} more`), ...made(folded));
    byId("form").append(element("fieldset", {}, element("legend", {}, table.replaceAll("_", " ") || "joint"), ...made(fields.filter(isShown)), more));
  }
  changed(0);
}

const rank = (table, fields, form) => (!table ? 0 : fields.some(({ key }) => key in form.values) ? 1 : 2);

function theCase() {
  const values = Object.fromEntries(new FormData(byId("form")));
  return byId("form").querySelector("textarea") ? { model, text: values.text } : { model, values };
}

// Each at its field, or above the form if it has none. Returns whether there were any.
function showErrors({ errors = [] }) {
  document.querySelectorAll(".error").forEach((old) => old.remove());
  document.querySelectorAll("[aria-invalid]").forEach((old) => old.removeAttribute("aria-invalid"));
  const inputs = [...byId("form").querySelectorAll("input, select")];
  for (const { key, message } of errors) {
    const input = inputs.find(({ name }) => name === key) ?? inputs.find(({ name }) => key && name.startsWith(`${key}.`));
    input?.setAttribute("aria-invalid", "true");
    input?.closest("details")?.setAttribute("open", "");
    (input?.parentElement ?? byId("errors")).appendChild(element("div", { className: "error" }, message)).scrollIntoView({ block: "nearest" });
  }
  if (errors.length) say("There is no result until the error is mended.");
  byId("report").classList.toggle("stale", errors.length > 0);
  return errors.length > 0;
}

const say = (words) => (byId("status").textContent = words);

// In a new frame, so that reports do not pile up in the browser's history.
function showReport(source) {
  byId("report").replaceWith(element("iframe", { id: "report", title: "The result", sandbox: "allow-scripts allow-downloads", ...source }));
}

function offerReport(address) {
  byId("save-report").setAttribute("aria-disabled", String(!address));
  address ? (byId("save-report").href = address) : byId("save-report").removeAttribute("href");
}

async function follow(started, own, doing) {
  let job = started;
  while (own === turn && !showErrors(job)) {
    if (job.state === "cancelled") return say("Another page took over the solver. Change an input to solve again.");
    if (job.state === "done") {
      showReport({ src: `report/${started.job}` });
      offerReport(`report/${started.job}`);
      return say("Done.");
    }
    say(`${doing}… ${job.words ?? ""}`);
    await pause(200);
    job = await ask("job", started);
  }
}

async function changed(delay = 150) {
  const own = ++turn;
  offerReport(null);
  say("Working out the formulas…");
  await pause(delay);
  const preview = own === turn && (await ask("preview", { case: theCase() }));
  if (own !== turn || showErrors(preview)) return;
  showReport({ srcdoc: preview.page });
  await pause(2 * delay);
  if (own === turn) follow(await ask("solve", { case: theCase() }), own, "These are the formulas. FE is solving");
}

async function uploaded(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return { name: file.name, content: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) };
}

async function take(file, isCase) {
  const own = ++turn;
  if (file.size > MAX_FILE_BYTES) return showErrors(failure(`${file.name}: larger than the limit of 5 MB`));
  if (isCase) {
    const form = await ask("open", await uploaded(file));
    return showErrors(form) || showForm(form);
  }
  const options = { case: theCase(), fe: byId("with-fe").checked, identify: byId("identify").value };
  follow(await ask("calibrate", { ...(await uploaded(file)), ...options }), own, "Calibrating");
}

async function saveCase() {
  const answer = await ask("save", { case: theCase() });
  if (answer.errors) return showErrors(answer);
  element("a", { href: URL.createObjectURL(new Blob([answer.text])), download: `${model}.toml` }).click();
}

async function start() {
  byId("form").addEventListener("input", () => changed());
  byId("form").addEventListener("submit", (event) => event.preventDefault());
  byId("joint").addEventListener("change", async ({ target }) => showForm(await ask("example", { joint: target.value })));
  byId("save-case").addEventListener("click", saveCase);
  for (const id of ["open", "measurements"]) {
    byId(id).addEventListener("change", async ({ target }) => {
      if (target.files[0]) await take(target.files[0], id === "open");
      target.value = "";
    });
  }
  // The frame would swallow a drop.
  const dragging = (is) => (byId("report").style.pointerEvents = is ? "none" : "");
  document.addEventListener("dragover", (event) => (event.preventDefault(), dragging(true)));
  document.addEventListener("pointermove", () => dragging(false));
  document.addEventListener("drop", (event) => {
    const [file] = event.dataTransfer.files;
    event.preventDefault();
    if (file) take(file, /\.(toml|json)$/i.test(file.name));
  });
  const { joints, form } = await ask("start");
  byId("joint").append(...Object.entries(joints).map(([name, title]) => new Option(title, name)));
  showForm(form);
}

start();
