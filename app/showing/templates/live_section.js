// A section as a picture of pixels. It is drawn anew from the elements at each zoom, so it is exact at any scale.

// A part's nodes across and up the screen, with its displacement magnified.
function placed(scene, part, state) {
  const points = scene.meshes[part.mesh].points, moved = movedAt(part, state.angle);
  const along = (axis) => Float64Array.from(moved[axis], (u, i) => points[2 * i + axis] + state.magnified * u);
  return scene.turned ? [along(1), along(0)] : [along(0), along(1)];
}

function extentOf(columns) {
  let low = Infinity, high = -Infinity;
  for (const column of columns) for (const value of column) if (Number.isFinite(value)) (low = Math.min(low, value)), (high = Math.max(high, value));
  return [low, high];
}

// Each quarter of an element is taken as straight, and the value comes from the element's own shape functions.
function paintPart(picture, [x, y], triangles, values, index) {
  const { left, bottom, step, columns, rows, z, owner } = picture;
  const areas = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0.5, 0.5, 0], [0, 0.5, 0.5], [0.5, 0, 0.5]];
  for (let t = 0; t < triangles.length; t += 6) {
    for (const quarter of QUARTERS) {
      const [a, b, c] = quarter.map((k) => triangles[t + k]), [A, B, C] = quarter.map((k) => areas[k]);
      const first = (p, q, r, start) => Math.max(Math.ceil((Math.min(p, q, r) - start) / step), 0);
      const last = (p, q, r, start, count) => Math.min(Math.floor((Math.max(p, q, r) - start) / step), count - 1);
      const i0 = first(x[a], x[b], x[c], left), i1 = last(x[a], x[b], x[c], left, columns);
      const j0 = first(y[a], y[b], y[c], bottom), j1 = last(y[a], y[b], y[c], bottom, rows);
      const twice = (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
      for (let j = j0; j <= j1; j++) {
        for (let i = i0; i <= i1; i++) {
          const dx = left + i * step - x[a], dy = bottom + j * step - y[a];
          const u = (dx * (y[c] - y[a]) - dy * (x[c] - x[a])) / twice, v = (dy * (x[b] - x[a]) - dx * (y[b] - y[a])) / twice;
          if (!(u >= -1e-9 && v >= -1e-9 && u + v <= 1 + 1e-9)) continue;
          let value = 0;
          for (let k = 0; k < 3; k++) {
            const n = (k + 1) % 3, own = A[k] * (1 - u - v) + B[k] * u + C[k] * v, next = A[n] * (1 - u - v) + B[n] * u + C[n] * v;
            value += own * (2 * own - 1) * values[triangles[t + k]] + 4 * own * next * values[triangles[t + 3 + k]];
          }
          z[j][i] = value;
          owner[j][i] = index;
        }
      }
    }
  }
}

// A band along the outline, for what exists only on a contact. A pixel takes the greatest value in it, so no peak is lost.
function paintContact(picture, [x, y], outline, values, index) {
  const { left, bottom, step, columns, rows, z, owner } = picture, HALF_WIDTH = 6;
  for (let s = 0; s < outline.length; s += 3) {
    for (const [a, b] of [[outline[s], outline[s + 2]], [outline[s + 2], outline[s + 1]]]) {
      if (!values[outline[s + 2]]) continue;
      const dx = (x[b] - x[a]) / step, dy = (y[b] - y[a]) / step, length = Math.hypot(dx, dy);
      const count = Math.min(Math.ceil(2 * length), 20000);
      for (let k = 0; k <= count; k++) {
        const share = k / count, value = values[a] + share * (values[b] - values[a]);
        for (let across = -HALF_WIDTH; across <= HALF_WIDTH; across += 0.5) {
          const i = Math.round((x[a] - left) / step + share * dx - (across * dy) / length);
          const j = Math.round((y[a] - bottom) / step + share * dy + (across * dx) / length);
          if (i >= 0 && i < columns && j >= 0 && j < rows && !(z[j][i] > value)) [z[j][i], owner[j][i]] = [value, index];
        }
      }
    }
  }
}

// A line through the sides, each given by its start, middle and end, that are in sight and longer than `shortest`.
function sidesTrace(picture, sides, shortest, line) {
  const { left, bottom, step, columns, rows } = picture, trace = { x: [], y: [], mode: "lines", line, hoverinfo: "skip" };
  for (const [[x, y], a, m, b] of sides) {
    const isInSight = Math.max(x[a], x[b]) >= left && Math.min(x[a], x[b]) <= left + step * columns &&
      Math.max(y[a], y[b]) >= bottom && Math.min(y[a], y[b]) <= bottom + step * rows;
    if (!isInSight || Math.hypot(x[a] - x[b], y[a] - y[b]) < shortest * step) continue;
    trace.x.push(x[a], x[m], x[b], null);
    trace.y.push(y[a], y[m], y[b], null);
  }
  return trace;
}

function* outlineSides(meshes, places) {
  for (const [p, { outline }] of meshes.entries()) {
    for (let s = 0; s < outline.length; s += 3) yield [places[p], outline[s], outline[s + 2], outline[s + 1]];
  }
}

function* elementSides(meshes, places) {
  for (const [p, { triangles }] of meshes.entries()) {
    for (let t = 0; t < triangles.length; t += 6) {
      for (let k = 0; k < 3; k++) {
        const a = triangles[t + k], b = triangles[t + ((k + 1) % 3)];
        if (a < b) yield [places[p], a, triangles[t + 3 + k], b];
      }
    }
  }
}

// The window of x and y round the smallest element.
function finestWindow(scene, state) {
  let best = [Infinity];
  for (const part of scene.frames[state.frame].parts) {
    const [x, y] = placed(scene, part, state), { triangles } = scene.meshes[part.mesh];
    for (let t = 0; t < triangles.length; t += 6) {
      const a = triangles[t], b = triangles[t + 1], size = Math.hypot(x[a] - x[b], y[a] - y[b]);
      if (size < best[0]) best = [size, x[a], y[a]];
    }
  }
  const [size, x, y] = best;
  return [x - 6 * size, x + 6 * size, y - 6 * size, y + 6 * size];
}

function sectionFigure(scene, state, field, width) {
  const parts = scene.frames[state.frame].parts.filter((part) => !state.hidden.has(part.name));
  const meshes = parts.map((part) => scene.meshes[part.mesh]), places = parts.map((part) => placed(scene, part, state));
  const whole = [0, 1].flatMap((axis) => (parts.length ? extentOf(places.map((place) => place[axis])) : [0, 1]));
  const isNarrow = width < 600, margin = { l: 62, r: isNarrow ? 8 : 110, t: 28, b: isNarrow ? 130 : 45 };
  const columns = Math.round(width - margin.l - margin.r);
  const rows = Math.round(Math.max(Math.min((columns * (whole[3] - whole[2])) / (whole[1] - whole[0]), 460), 300));
  const [x0, x1, y0, y1] = state.window ?? whole, step = Math.max((x1 - x0) / columns, (y1 - y0) / rows) * (state.window ? 1 : 1.03);
  const left = (x0 + x1 - step * (columns - 1)) / 2, bottom = (y0 + y1 - step * (rows - 1)) / 2;
  const grid = (fill) => Array.from({ length: rows }, () => new Array(columns).fill(fill));
  const picture = { left, bottom, step, columns, rows, z: grid(null), owner: grid(0) };
  const [paint, cells] = field.onContact ? [paintContact, "outline"] : [paintPart, "triangles"];
  parts.forEach((part, p) => paint(picture, places[p], meshes[p][cells], nodalValues(part, field.name, state.angle), p));

  const range = state.range ?? usualRange(picture.z.flat(), field);
  const colours = { zmin: range[0], zmax: range[1], colorscale: field.signed ? DIVERGING : "Viridis" };
  const traces = [
    { type: "heatmap", z: picture.z, x0: left, dx: step, y0: bottom, dy: step, zsmooth: "fast", hoverinfo: "none", hoverongaps: false, ...colours, colorbar: { ...colourBar(field, isNarrow), ...clippedTicks(range, extentOf(picture.z)) } },
    sidesTrace(picture, state.mesh ? elementSides(meshes, places) : [], 2, { color: "rgba(60,60,60,.55)", width: 0.6 }),
    sidesTrace(picture, outlineSides(meshes, places), 0.3, { color: field.onContact ? "#0006" : "black", width: 1 }),
  ];
  const titles = scene.turned ? [...scene.axes].reverse() : scene.axes;
  const axis = (title, start, count) => ({ title: { text: title }, range: [start - step / 2, start + step * (count - 0.5)], showgrid: false, zeroline: false, ticks: "outside", exponentformat: "none" });
  const layout = { xaxis: axis(titles[0], left, columns), yaxis: axis(titles[1], bottom, rows), margin: { ...margin, autoexpand: false }, width, height: rows + margin.t + margin.b };
  const digits = Math.max(0, 2 - Math.floor(Math.log10(step)));

  function reading(point) {
    const i = Math.round((point.x - left) / step), j = Math.round((point.y - bottom) / step);
    if (!Number.isFinite(picture.z[j]?.[i])) return null;
    const where = [point.x, point.y].map((value, k) => `${titles[k][0]} = ${value.toFixed(digits)}`).join(", ");
    return { part: parts[picture.owner[j][i]].name, where, value: picture.z[j][i] };
  }
  return { traces, layout, range, reading };
}
