// The solid, to be turned: a skin as it was solved, or a section swept round its axis or through its depth.

function addSolid(surface, scene, part, state, field) {
  const { points, triangles } = scene.meshes[part.mesh], moved = movedAt(part, 0), first = surface.x.length;
  nodalValues(part, field.name).forEach((value, i) => {
    const [x, y, z] = [0, 1, 2].map((axis) => points[3 * i + axis] + state.magnified * moved[axis][i]);
    surface.point(z, x, y, value);
  });
  for (let t = 0; t < triangles.length; t += 3) surface.triangle(first, ...triangles.subarray(t, t + 3));
}

function addSwept(surface, scene, part, state, field) {
  const { points, triangles, outline } = scene.meshes[part.mesh], isRevolved = scene.kind === "revolved";
  const stations = isRevolved ? Array.from({ length: 37 }, (_, k) => (k * Math.PI) / 24) : [0, scene.depth];
  const everyNode = Array.from({ length: points.length / 2 }, (_, i) => i);
  let moved, values;

  function place(station, nodes) {
    if (!values || part.waves.length > 1) [moved, values] = [movedAt(part, station), nodalValues(part, field.name, station)];
    const first = surface.x.length;
    for (const i of nodes) {
      const [x, y, hoop] = [points[2 * i], points[2 * i + 1], 0].map((value, axis) => value + state.magnified * moved[axis][i]);
      const turn = station + (x > 0 ? hoop / x : 0), [c, s] = [x * Math.cos(turn), x * Math.sin(turn)];
      if (!isRevolved) surface.point(x, station, y, values[i]);
      else if (scene.turned) surface.point(y, s, c, values[i]);
      else surface.point(-c, s, y, values[i]);
    }
    return first;
  }

  for (const station of [stations[0], stations.at(-1)]) {
    const first = place(station, everyNode);
    for (let t = 0; t < triangles.length; t += 6) {
      for (const quarter of QUARTERS) surface.triangle(first, ...quarter.map((k) => triangles[t + k]));
    }
  }
  const rings = stations.map((station) => place(station, outline)), next = outline.length;
  for (const first of rings.slice(0, -1)) {
    for (let s = 0; s < next; s += 3) {
      for (const [a, b] of [[s, s + 2], [s + 2, s + 1]]) {
        surface.triangle(first, a, b, b + next);
        surface.triangle(first, a, b + next, a + next);
      }
    }
  }
}

function solidFigure(scene, state, field, width) {
  const surface = {
    x: [], y: [], z: [], intensity: [], i: [], j: [], k: [],
    point(x, y, z, value) { this.x.push(x), this.y.push(y), this.z.push(z), this.intensity.push(value); },
    triangle(first, i, j, k) { this.i.push(first + i), this.j.push(first + j), this.k.push(first + k); },
  };
  const ends = scene.frames[state.frame].parts.filter((part) => !state.hidden.has(part.name)).map((part) => {
    (scene.kind === "solid" ? addSolid : addSwept)(surface, scene, part, state, field);
    return [part.name, surface.x.length];
  });
  const { x, y, z, intensity, i, j, k } = surface, isNarrow = width < 600;
  const bySection = () => sectionFigure(scene, { ...state, window: null }, field, 700).range;
  const range = state.range ?? (scene.kind === "solid" ? usualRange([...intensity].sort((a, b) => Math.abs(a) - Math.abs(b)).slice(0, Math.ceil(0.985 * x.length)), field) : bySection());
  const traces = [{
    type: "mesh3d", x, y, z, i, j, k, intensity, cmin: range[0], cmax: range[1], hoverinfo: "none", flatshading: true,
    colorscale: field.signed ? DIVERGING : "Viridis", colorbar: { ...colourBar(field, isNarrow), ...clippedTicks(range, extentOf([intensity])), ...(isNarrow ? { y: 0 } : {}) },
    lighting: { ambient: 0.75, diffuse: 0.45, specular: 0, fresnel: 0, facenormalsepsilon: 0 },
  }];
  if (state.mesh && scene.kind === "solid") {
    const along = (values) => i.flatMap((a, t) => [values[a], values[j[t]], values[k[t]], null]);
    traces.push({ type: "scatter3d", mode: "lines", x: along(x), y: along(y), z: along(z), line: { color: "#333", width: 1 }, hoverinfo: "skip" });
  }
  const spans = [x, y, z].map((values) => extentOf([values])).map(([low, high]) => high - low), longest = Math.max(...spans);
  const axis = { title: { text: "mm" }, showspikes: false, nticks: 5 }, size = isNarrow ? 1 : 1.55;
  const layout = {
    width, height: isNarrow ? 420 : 500, margin: { l: 0, r: 0, t: 28, b: 0 }, uirevision: "kept",
    scene: {
      xaxis: axis, yaxis: { ...axis }, zaxis: { ...axis }, aspectmode: "manual",
      aspectratio: { x: (size * spans[0]) / longest, y: (size * spans[1]) / longest, z: (size * spans[2]) / longest },
      camera: { eye: { x: -1, y: -1.6, z: 1.1 } },
    },
  };
  const reading = (point) => point.pointNumber >= 0 && ({
    part: ends.find(([, end]) => point.pointNumber < end)[0], where: "the nearest node", value: intensity[point.pointNumber],
  });
  return { traces, layout, range, reading };
}
