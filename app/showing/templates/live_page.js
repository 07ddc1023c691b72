// Brings the report's pictures to life. Until then, in print and wherever this fails, its still pictures stand.

const CONFIG = { displaylogo: false, modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d", "sendChartToCloud"] };
const FONT = { family: "system-ui, sans-serif", size: 13, color: "#222" };
const MODES = { line: "lines", dashed: "lines", points: "markers", marked: "lines+markers", crosses: "markers" };
const hasWebGL = () => Boolean(document.createElement("canvas").getContext("webgl"));

function bandTraces(band, panel) {
  const style = { fillcolor: `${band.colour}30`, line: { width: 0 }, mode: "lines", hoverinfo: "skip", name: plain(band.label), fill: "toself" };
  const x = band.x ?? extentOf(panel.series.map((series) => series.x));
  const [low, high] = [band.low, band.high].map((y) => (band.x ? y : [y, y]));
  return { ...style, x: [...x, ...[...x].reverse()], y: [...low, ...high.map((y, i) => y ?? low[i]).reverse()] };
}

function drawPanel(element, panel) {
  const traces = panel.bands.map((band) => bandTraces(band, panel));
  for (const { label, x, y, error, style, colour } of panel.series) {
    traces.push({
      x, y, name: plain(label), showlegend: Boolean(label), mode: MODES[style],
      line: { color: colour, dash: style === "dashed" ? "dash" : "solid" }, marker: { symbol: style === "crosses" ? "x" : "circle" },
      ...(error ? { error_y: { array: error } } : {}), hovertemplate: "%{x:.5g}: %{y:.5g}",
    });
  }
  if (panel.map) {
    const { x, y, values, label } = panel.map;
    traces.push({ type: "heatmap", x, y, z: values, zmin: 0, zsmooth: "best", colorscale: "Viridis", colorbar: colourBar({ label }), hovertemplate: "%{x:.4g}, %{y:.4g}: %{z:.4g}<extra></extra>" });
  }
  const ticks = (name) => {
    const [low, high] = extentOf(panel.series.map((series) => series[name].filter((value) => value > 0)));
    return panel.log.includes(name) && high > 100 * low ? { dtick: 1 } : {};  // labels between decades would collide
  };
  const axis = (name, title) => ({ ...ticks(name), title: { text: plain(title), standoff: 6 }, type: panel.log.includes(name) ? "log" : "-", exponentformat: "none", minorloglabels: "complete", automargin: true });
  const [low, high] = panel.y_range, limits = { autorangeoptions: { ...(low === null ? {} : { minallowed: low }), ...(high === null ? {} : { maxallowed: high }) } };
  const layout = {
    title: { text: plain(panel.title).replace(/(.{28,}?), /, "$1,<br>"), font: { size: 14 } }, font: FONT, height: 340 + 10 * traces.length, margin: { l: 50, r: 10, t: 50, b: 45 },
    xaxis: axis("x", panel.x_label), yaxis: { ...axis("y", panel.y_label), ...limits }, legend: { orientation: "h", y: -0.25, yanchor: "top" }, dragmode: false,
  };
  return Plotly.newPlot(element, traces, layout, { ...CONFIG, responsive: true });
}

async function liveChart(figure, panels) {
  const holder = figure.querySelector(".panels");
  figure.classList.add("is-live");
  const elements = panels.map(() => holder.appendChild(document.createElement("div")));
  await Promise.all(panels.map((panel, index) => drawPanel(elements[index], panel)));
}

async function liveScene(section, scene) {
  const isSolid = scene.kind === "solid", control = (name) => section.querySelector(`[name=${name}]`);
  if (isSolid && !hasWebGL()) return;
  await unpacked(scene);
  const plot = section.querySelector(".plot"), last = scene.frames.length - 1, parts = scene.frames[last].parts;
  const state = { frame: last, angle: 0, magnified: 0, mesh: false, window: null, range: null, hidden: new Set(isSolid ? ["hub"] : []) };
  let figure, pointedAt;
  const kept = section.dataset.scene === "0" ? keptView() : {};

  const field = () => scene.fields.find(({ name }) => name === control("field").value);
  async function draw() {
    const isTurning = isSolid || (control("solid").checked && !field().onContact);
    figure = (isTurning ? solidFigure : sectionFigure)(scene, state, field(), plot.clientWidth);
    [control("low").value, control("high").value] = figure.range;
    control("frame-label").value = scene.frames[state.frame].label;
    section.classList.toggle("is-turning", isTurning);
    const layout = { ...figure.layout, font: FONT, showlegend: false, dragmode: isTurning ? "turntable" : "pan" };
    await Plotly.react(plot, figure.traces, layout, { ...CONFIG, scrollZoom: true, doubleClick: false });
    read();
    const { window, range, mesh, magnified, angle } = state;
    if (section.dataset.scene === "0") tellPage({ view: { field: field().name, window, range, mesh, magnified, angle } });
    section.dataset.drawn = Number(section.dataset.drawn ?? 0) + 1;
  }
  // At the place last pointed at, so that the readout follows the field.
  function read() {
    const found = pointedAt && figure.reading(pointedAt);
    control("reading").value = found ? `${found.part}, at ${found.where}: ${field().label} = ${Number(found.value.toPrecision(5))}` : "";
  }
  const on = (name, change, event = "change") => control(name).addEventListener(event, ({ target }) => (change(target), draw()));

  control("field").append(...scene.fields.map(({ name, label }) => new Option(label, name, false, name === scene.focus)));
  if (scene.fields.some(({ name }) => name === kept.field)) {
    const { window, range, mesh, magnified, angle } = kept;
    Object.assign(state, { window, range, mesh, magnified, angle });
    [control("field").value, control("mesh").checked, control("magnified").value] = [kept.field, mesh, magnified];
    control("angle").value = Math.round((angle * 180) / Math.PI);
  }
  on("field", () => (state.range = null));
  on("solid", () => {});
  on("mesh", (box) => (state.mesh = box.checked));
  on("magnified", (input) => (state.magnified = Number(input.value) || 0));
  on("frame", (input) => (state.frame = Number(input.value)), "input");
  on("angle", (input) => (state.angle = (Number(input.value) * Math.PI) / 180));
  for (const name of ["low", "high"]) on(name, () => (state.range = [Number(control("low").value), Number(control("high").value)]));
  on("automatic", () => (state.range = null), "click");
  on("whole", () => (state.window = null), "click");
  on("close", () => (state.window = scene.turned ? [...scene.closeUp.slice(2), ...scene.closeUp.slice(0, 2)] : scene.closeUp), "click");
  on("finest", () => ((state.window = finestWindow(scene, state)), (state.mesh = control("mesh").checked = true)), "click");
  Object.assign(control("frame"), { max: last, value: last });
  for (const { name } of parts.length > 1 ? parts : []) {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: !state.hidden.has(name) });
    box.addEventListener("change", () => (state.hidden[box.checked ? "delete" : "add"](name), draw()));
    section.querySelector(".parts").appendChild(document.createElement("label")).append(box, name);
  }
  const idle = { frame: !last, angle: parts[0].waves.length === 1, solid: isSolid || !hasWebGL() };
  for (const name in idle) control(name).closest("label").hidden = idle[name];

  section.classList.add("is-live");
  section.classList.toggle("keeps-stills", !hasWebGL());
  await draw();
  plot.on("plotly_relayout", (change) => {
    if (!Object.keys(change).some((key) => /^[xy]axis\./.test(key))) return;
    state.window = change["xaxis.autorange"] ? null : [...plot.layout.xaxis.range, ...plot.layout.yaxis.range];
    draw();
  });
  plot.on("plotly_hover", ({ points: [point] }) => {
    pointedAt = point.data.type === "mesh3d" ? { pointNumber: point.pointNumber } : { x: point.x, y: point.y };
    read();
  });
  let width = plot.clientWidth;
  new ResizeObserver(() => plot.clientWidth && plot.clientWidth !== width && ((width = plot.clientWidth), draw())).observe(plot);
}

async function start() {
  const data = JSON.parse(document.getElementById("data").textContent), library = document.createElement("script");
  library.textContent = new TextDecoder().decode(await inflated(document.getElementById("library").textContent));
  document.head.append(library);
  for (const section of document.querySelectorAll("[data-scene]")) await liveScene(section, data.scenes[section.dataset.scene]);
  for (const figure of document.querySelectorAll("[data-chart]")) await liveChart(figure, data.charts[figure.dataset.chart]);
  if (keptView().scroll) scrollTo(0, keptView().scroll);
  addEventListener("scroll", () => tellPage({ view: { scroll: scrollY } }));
  document.body.dataset.ready = "yes";
}

start();
