// What follows each change: first the formulas, and then FE. An answer to an earlier turn is ignored.

import { ask, button, byId, download, element, failure, keep, kept, pause, uploaded } from "./common.js";
import { showForm } from "./form.js";
import { newPart, nextStep, showPart, withoutBlanks } from "./part.js";
import { showSheet } from "./sheet.js";
import { TASKS, offerChoices, startTasks, takeLabFile } from "./tasks.js";

const OPENED = "file: "; // starts the name of a joint that came from a file
const INTERFERENCES = ["interference", "radial_interference", "shaft.size", "hub.size"];
let turn = 0, known;

const form = () => kept.forms[kept.joint];
const isPart = () => form().model === "custom" && !form().asText;
const say = (words) => (byId("status").textContent = words);

// A custom model's own text is sent until a field changes it, so that its comments are saved.
function theCase() {
  const { model, values, text, data } = form();
  return values ? { model, values } : text !== undefined ? { model, text } : { model, data: withoutBlanks(data) };
}

// Each at its field, or above the form or beneath the task if it has none. Returns whether there were any.
function showErrors({ errors = [] }, holder = byId("errors")) {
  document.querySelectorAll(".error").forEach((old) => old.remove());
  document.querySelectorAll("[aria-invalid]").forEach((old) => old.removeAttribute("aria-invalid"));
  const inputs = [...byId("form").querySelectorAll("input, select")].filter(({ name }) => name);
  for (const { place, message } of errors) {
    const input = inputs.find(({ name }) => name === place) ?? inputs.find(({ name }) => place && [".", "["].some((mark) => name.startsWith(place + mark)));
    input?.setAttribute("aria-invalid", "true");
    input?.closest("details")?.setAttribute("open", "");
    (input?.closest(".field") ?? holder).appendChild(element("div", { className: "error" }, message)).scrollIntoView({ block: "nearest" });
  }
  if (errors.length) (say("There is no result until the error is mended."), byId("report").classList.add("stale"));
  return errors.length > 0;
}

// In a new frame, so that reports do not pile up in the browser's history.
function showReport(source = {}) {
  byId("filling").hidden = true;
  byId("report").replaceWith(element("iframe", { id: "report", title: "The result", sandbox: "allow-scripts allow-downloads", ...source }));
}

function offerReport(address) {
  byId("save-report").setAttribute("aria-disabled", String(!address));
  address ? (byId("save-report").href = address) : byId("save-report").removeAttribute("href");
}

async function follow(started, own, { doing, done }, errors) {
  let job = started;
  while (own === turn && !showErrors(job, errors)) {
    if (job.state === "cancelled") return say("Another page took over the solver. Change an input to solve again.");
    if (job.state === "done") {
      showReport({ src: `report/${started.job}#${encodeURIComponent(JSON.stringify(kept.task === "check" ? kept.views[kept.joint] ?? {} : {}))}` });
      offerReport(`report/${started.job}`);
      done?.(job.data);
      return say("Done.");
    }
    if (job.data?.picture) Object.assign(byId("filling"), { src: job.data.picture, hidden: false });
    say(`${doing}… ${job.words ?? ""}`);
    await pause(200);
    job = await ask("job", started);
  }
}

// Returns whether the part is ready to be solved.
async function drawPart(own) {
  const answer = await ask("outlines", { case: theCase() });
  if (own !== turn || showErrors(answer)) return false;
  const { error, step = nextStep(form().data) } = showSheet(form().data, answer.bodies, partEdited);
  if (!error && !step) return true;
  showReport();
  error ? showErrors(failure(error)) : say(step);
  return false;
}

async function changed(delay = 150) {
  const own = ++turn;
  keep();
  offerReport(null);
  byId("found").hidden = byId("save-table").hidden = true;
  say("Working out the formulas…");
  await pause(delay);
  if (own !== turn || (isPart() && !(await drawPart(own)))) return;
  const preview = await ask("preview", { case: theCase() });
  if (own !== turn || showErrors(preview)) return;
  offerChoices(preview);
  showReport({ srcdoc: preview.page });
  if (kept.task !== "check") return say("These are the formulas, for the case as it stands.");
  await pause(2 * delay);
  if (own === turn) follow(await ask("solve", { case: theCase() }), own, { doing: "These are the formulas. FE is solving" });
}

async function run(task) {
  const own = ++turn, request = TASKS[task].request();
  offerReport(null);
  showReport();
  say(`${TASKS[task].doing}…`);
  follow(request.errors ? request : await ask(task, { ...request, case: theCase() }), own, TASKS[task], byId("task-errors"));
}

function partEdited(isRedrawn) {
  delete form().text;
  if (isRedrawn) drawForm();
  changed();
}

async function toggleText() {
  const saved = await ask("save", { case: theCase() });
  const opened = saved.errors ? saved : await ask("open", await uploaded(new File([saved.text], "the case")));
  if (!showErrors(opened)) show(kept.joint, { ...opened, asText: !form().asText });
}

function drawForm() {
  const holder = byId("form"), own = form();
  if (own.fields) return showForm(holder, own, known.materials, changed);
  if (isPart()) showPart(holder, own.data, known, partEdited);
  else {
    holder.replaceChildren(element("textarea", { name: "text", value: own.text, spellcheck: false, ariaLabel: "The case" }));
    holder.oninput = ({ target }) => ((own.text = target.value), changed());
  }
  if (own.model === "custom") holder.append(element("div", { className: "actions" }, button(own.asText ? "Back to the fields" : "Edit as text", toggleText)));
}

function showTask(task) {
  kept.task = task === "design" && form().model !== "press_fit" ? "check" : task;
  for (const tab of document.querySelectorAll("[data-task]")) {
    tab.ariaSelected = String(tab.dataset.task === kept.task);
    tab.hidden = tab.dataset.task === "design" && form().model !== "press_fit";
  }
  for (const panel of document.querySelectorAll("[data-panel]")) panel.hidden = panel.dataset.panel !== kept.task;
}

function show(joint, shown = kept.forms[joint]) {
  kept.joint = joint;
  kept.forms[joint] = shown;
  const files = Object.keys(kept.forms).filter((name) => name.startsWith(OPENED));
  byId("files").replaceChildren(...files.map((name) => new Option(name.slice(OPENED.length), name)));
  byId("files").hidden = !files.length;
  byId("joint").value = joint;
  byId("reset").hidden = joint.startsWith(OPENED);
  byId("sheet").replaceChildren();
  drawForm();
  showTask(kept.task);
  changed(0);
}

async function showExample(joint) {
  const example = await ask("example", { joint });
  if (!showErrors(example)) show(joint, example);
}

function showOpened(name, opened) {
  kept.task = "check";
  delete kept.views[OPENED + name];
  show(OPENED + name, opened);
}

// A solid that is no extrusion may be a turned part.
async function partFrom(name) {
  const data = newPart(/\.(msh|inp)$/i.test(name) ? "mesh" : "drawing", name);
  const isRead = async (kind) => (await ask("outlines", { case: { data: { ...data, kind } } })).bodies?.part.shapes.length;
  if (/\.ste?p$/i.test(name) && !(await isRead("plane_stress")) && (await isRead("axisymmetric"))) data.kind = "axisymmetric";
  return { model: "custom", data };
}

const kindOf = ({ name }) => (/\.(toml|json|zip)$/i.test(name) ? "case" : /\.(csv|tsv|txt|dat|xlsx?|xlsm|ods)$/i.test(name) ? "lab" : "drawing");

// Drawings first, since a case that comes with them names them.
async function take(files, kind) {
  ++turn;
  say("Reading the file…");
  for (const file of [...files].sort((a, b) => (kindOf(b) === "drawing") - (kindOf(a) === "drawing"))) {
    const sent = await uploaded(file), own = kind ?? kindOf(file);
    const answer = sent.errors ? sent : own === "lab" ? await takeLabFile(sent, theCase()) : await ask(own === "case" ? "open" : "drawing", sent);
    if (showErrors(answer)) return;
    if (own === "case") return showOpened(file.name, answer);
    if (own === "lab") return showTask("calibrate"), run("calibrate");
    if (files.length > 1) continue;
    if (JSON.stringify(theCase()).includes(answer.name)) return changed(0); // the drawing was edited
    return kept.forms[OPENED + file.name] ? show(OPENED + file.name) : showOpened(file.name, await partFrom(answer.name));
  }
  changed(0);
}

async function saveCase() {
  const answer = await ask("save", { case: theCase() });
  if (answer.errors) return showErrors(answer);
  if (answer.bundle) download(`${form().model}.zip`, Uint8Array.from(atob(answer.bundle), (letter) => letter.charCodeAt(0)));
  else download(`${form().model}.toml`, answer.text);
}

function useFit() {
  for (const key of INTERFERENCES) delete form().values[key];
  form().values.fit = byId("passing").value;
  kept.task = "check";
  show(kept.joint);
}

function listen() {
  byId("form").onsubmit = (event) => event.preventDefault();
  byId("joint").onchange = ({ target }) => (kept.forms[target.value] ? show(target.value) : showExample(target.value));
  byId("reset").onclick = () => (delete kept.views[kept.joint], showExample(kept.joint));
  byId("save-case").onclick = saveCase;
  byId("use-fit").onclick = useFit;
  for (const tab of document.querySelectorAll("[data-task]")) tab.onclick = () => (showTask(tab.dataset.task), changed(0));
  for (const [id, kind] of [["open"], ["measurements", "lab"]]) {
    byId(id).onchange = async ({ target }) => {
      if (target.files.length) await take([...target.files], kind);
      target.value = "";
    };
  }
  // The frame would swallow a drop, so it says when a file is dragged over it.
  const dragging = (is) => (byId("report").style.pointerEvents = is ? "none" : "");
  document.addEventListener("dragover", (event) => (event.preventDefault(), dragging(true)));
  document.addEventListener("pointermove", () => dragging(false));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    if (event.dataTransfer.files.length) take([...event.dataTransfer.files]);
  });
  addEventListener("message", ({ source, data }) => {
    if (source !== byId("report").contentWindow) return;
    if (data.dragging) dragging(true);
    if (data.view && kept.task === "check") (Object.assign((kept.views[kept.joint] ??= {}), data.view), keep());
  });
}

async function start() {
  known = await ask("start");
  if (showErrors(known)) return;
  const models = Object.entries(known.joints).filter(([name]) => !name.includes("/"));
  byId("joint").append(element("optgroup", { id: "files", label: "Your files" }), ...models.map(([model, label]) => {
    const further = Object.entries(known.joints).filter(([name]) => name.startsWith(`${model}/`)).map(([name, title]) => new Option(title, name));
    return further.length ? element("optgroup", { label }, ...further, model !== "custom" && new Option("The published specimen", model)) : new Option(label, model);
  }));
  listen();
  startTasks(run);
  if (kept.joint && kept.server === known.server) return show(kept.joint);
  kept.server = known.server;
  known.joint ? show(known.joint, known.form) : showOpened("the served case", known.form);
}

start();
