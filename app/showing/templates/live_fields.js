// The values of a part's fields at its nodes, and the colours for them.

const ARRAYS = { f4: Float32Array, f8: Float64Array, i4: Int32Array };
const COMPONENTS = ["stress_xx", "stress_yy", "stress_zz", "stress_xy", "stress_yz", "stress_zx"];
const DISPLACEMENTS = ["ux", "uy", "uz"];
const QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]];
const DIVERGING = ["#053061", "#2166ac", "#4393c3", "#92c5de", "#f7f7f7", "#f4a582", "#d6604d", "#b2182b", "#67001f"]
  .map((colour, index, all) => [index / (all.length - 1), colour]);

async function inflated(text) {
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

// Turns every packed array within some data into a typed one.
async function unpacked(data) {
  if (data === null || typeof data !== "object") return data;
  if (!data.bytes) {
    for (const key of Object.keys(data)) data[key] = await unpacked(data[key]);
    return data;
  }
  const runs = await inflated(data.bytes), width = ARRAYS[data.kind].BYTES_PER_ELEMENT;
  const count = runs.length / width, bytes = new Uint8Array(runs.length);
  for (let b = 0; b < width; b++) for (let i = 0; i < count; i++) bytes[i * width + b] = runs[b * count + i];
  return new ARRAYS[data.kind](bytes.buffer);
}

// plotly reads a few tags in its labels, and a user's words must stay words.
const plain = (text) => String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

// The columns of a part's displacements or stresses at an angle round the axis. `sines` vary as sin nθ.
function summed(part, name, width, sines, angle) {
  const count = part.waves[0][name].length / width;
  return Array.from({ length: width }, (_, c) => {
    if (part.waves.length === 1) return part.waves[0][name].subarray(c * count, (c + 1) * count);
    const column = new Float64Array(count);
    part.waves.forEach((wave, n) => {
      const share = n ? (sines.includes(c) ? Math.sin : Math.cos)(n * angle) : 1; // the steady part includes torsion
      for (let i = 0; i < count; i++) column[i] += share * wave[name][c * count + i];
    });
    return column;
  });
}

const movedAt = (part, angle) => summed(part, "moved", 3, [2], angle);

// Von Mises's stress, and the greatest and least principal ones from the invariants.
function measures(xx, yy, zz, xy, yz, zx) {
  const mean = (xx + yy + zz) / 3, a = xx - mean, b = yy - mean, c = zz - mean;
  const j2 = (a * a + b * b + c * c) / 2 + xy * xy + yz * yz + zx * zx;
  const j3 = a * b * c + 2 * xy * yz * zx - a * yz * yz - b * zx * zx - c * xy * xy;
  const radius = 2 * Math.sqrt(j2 / 3), lode = Math.acos(Math.max(-1, Math.min(1, 4 * j3 / radius ** 3 || 0))) / 3;
  const principal = mean + radius * Math.cos(lode), least_principal = mean + radius * Math.cos(lode + 2 * Math.PI / 3);
  return { von_mises: Math.sqrt(3 * j2), principal, least_principal, shear: (principal - least_principal) / 2 };
}

function nodalValues(part, name, angle = 0) {
  if (part.more[name]) return part.more[name];
  if (name === "displacement" || DISPLACEMENTS.includes(name)) {
    const [x, y, z] = movedAt(part, angle);
    return [x, y, z][DISPLACEMENTS.indexOf(name)] ?? x.map((_, i) => Math.hypot(x[i], y[i], z[i]));
  }
  const s = summed(part, "stress", 6, [4, 5], angle);
  if (COMPONENTS.includes(name)) return s[COMPONENTS.indexOf(name)];
  const otherwise = name === "temperature" ? 20 : name.endsWith("_less_formula") ? NaN : 0;
  return s[0].map((_, i) => measures(s[0][i], s[1][i], s[2][i], s[3][i], s[4][i], s[5][i])[name] ?? otherwise);
}

function roundedUp(value) {
  if (!(value > 0)) return 1;
  const decade = 10 ** Math.floor(Math.log10(value));
  return +([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10].find((step) => step * decade >= 0.999 * value) * decade).toPrecision(2);
}

// Round limits for some values, which leave out the last few: a singular point would take the whole scale.
function usualRange(values, field) {
  const sizes = Float64Array.from(values.filter((value) => value), Math.abs).sort();
  if (field.name === "temperature") {
    const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
    return [10 * Math.floor(sorted[0] / 10), 10 * Math.floor(sorted[sorted.length - 1] / 10) + 10];
  }
  const top = roundedUp(sizes[Math.floor((field.onContact ? 0.97 : 0.998) * sizes.length)]);
  return [field.signed ? -top : 0, top];
}

// An end of the bar says so if values lie beyond it.
function clippedTicks([low, high], [least, greatest]) {
  const tickvals = [0, 1, 2, 3, 4].map((k) => Number((low + (k * (high - low)) / 4).toPrecision(3)));
  const slack = 1e-3 * (high - low), signs = [least < low - slack ? "≤ " : "", "", "", "", greatest > high + slack ? "≥ " : ""];
  return { tickvals, ticktext: tickvals.map((value, k) => signs[k] + String(value).replace("-", "−")) };
}

const colourBar = (field, isNarrow) => ({
  title: { text: plain(field.label), side: isNarrow ? "bottom" : "right" },
  thickness: 14,
  exponentformat: "none",
  ...(isNarrow ? { orientation: "h", y: -0.2, yanchor: "top" } : {}),
});
