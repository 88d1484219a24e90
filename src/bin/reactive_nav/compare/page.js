// The tables, the replay and the sweeps.

const byId = (id) => document.getElementById(id);
const { robot, footprint, palette, runs, seed, method, strategies, worlds } = JSON.parse(byId("data").textContent);
const WIDTH = 1100;
const LONGEST_PLAY = 20; // s: a longer run plays faster than life.

// Totals, sweeps and replays come in pairs, in this order.
const VARIANTS = ["Full product", "Law alone"];

const percent = (share) => `${Math.round(100 * share)} %`;
const fixed = (decimals) => (value) => value.toFixed(decimals);
const COLUMNS = [
  ["Success", "success_rate", percent, most],
  ["Contact", "collision_rate", percent, least],
  ["Time, s", "time_s", fixed(1), least],
  ["Path, m", "path_length_m", fixed(2), least],
  ["Over shortest", "path_ratio", fixed(2), least],
  ["Clearance, m", "min_clearance_m", fixed(3), most],
  ["Roughness, rad/s²", "turn_roughness_rad_s2", fixed(1), least],
  ["Mode switches", "mode_switches", fixed(0), least],
];

const headings = (titles) => html("tr", {}, titles.map((title) => html("th", {}, [title])));
const named = ({ colour, name }) => keyed(colour, name);
const spaced = (mode) => mode.replaceAll("_", " ");
const endOf = (replay) => replay.samples.at(-1)[0];

function showTotals(table, pairs) {
  const cell = (own, variant, [, key, format, best]) => {
    const values = pairs.map((pair) => pair[variant][key]).filter((value) => value !== null);
    const isBest = own[key] === best(values) && values.some((value) => value !== own[key]);
    return html("td", { class: isBest ? "best" : "" }, [own[key] === null ? "–" : format(own[key])]);
  };
  const row = (strategy) => (own, variant) =>
    html("tr", { class: variant ? "law-alone" : "full" }, [
      html("td", {}, [variant ? "law alone" : named(strategy)]),
      ...COLUMNS.map((column) => cell(own, variant, column)),
    ]);
  const rows = pairs.flatMap((pair, index) => pair.map(row(strategies[index])));
  table.replaceChildren(headings(["Strategy", ...COLUMNS.map(([title]) => title)]), ...rows);
}

// Draws the world, and returns each strategy's group of path and body, and each actor's group.
function showMap({ obstacles, actors, start, goal, shortest, replays }) {
  const paths = replays.map((replay) => replay.samples.map(([, x, y]) => [x, y]));
  const extent = ({ corners, centre, radius }) =>
    corners ?? [-radius, radius].map((offset) => centre.map((value) => value + offset));
  const walked = actors.flatMap(({ samples }) => samples.map(([, x, y]) => [x, y]));
  const places = [start, goal, ...paths.flat(), ...walked, ...obstacles.flatMap(extent)];
  const [[left, right], [bottom, top]] = [0, 1]
    .map((axis) => places.map((place) => place[axis]))
    .map((values) => [least(values), most(values)]);
  const pad = 0.3 + 0.02 * Math.max(right - left, top - bottom);
  const solid = (name, colour, parts) => svg("g", { class: name, fill: colour, stroke: colour, "stroke-width": 0.5 }, parts);
  const disc = ([cx, cy], r, paint) => svg("circle", { cx, cy, r, ...paint });
  const shape = ({ corners, centre, radius }) => (corners ? svg("polygon", { points: corners.join(" ") }) : disc(centre, radius));
  const walls = solid("walls", palette.walls, obstacles.map(shape));
  const figures = actors.map(({ shapes }) => solid("actor", palette.actors, shapes.map(shape)));
  const groups = strategies.map(({ colour }, index) =>
    svg("g", { class: "run" }, [
      line(paths[index], colour),
      svg("polygon", { points: footprint.join(" "), fill: colour, "fill-opacity": 0.7, stroke: INK }),
    ]),
  );
  const marks = [
    line(shortest ?? [], INK, { "stroke-width": 1, "stroke-dasharray": "4 4" }),
    disc(start, pad / 8, { fill: INK }),
    disc(goal, pad / 4, { fill: "white", stroke: palette.goal, "stroke-width": 2 }),
    disc(goal, pad / 12, { fill: palette.goal }),
  ];
  const map = byId("map");
  map.setAttribute("viewBox", [left - pad, -top - pad, right - left + 2 * pad, top - bottom + 2 * pad].join(" "));
  map.replaceChildren(svg("g", { transform: "scale(1 -1)" }, [walls, ...marks, ...figures, ...groups]));
  return { groups, figures };
}

function modeBand(replay, strategy, x) {
  const colours = new Map(replay.modes.map(([, mode, colour]) => [mode, colour]));
  const stretch = ([from, mode, colour], index) => {
    const width = x(replay.modes[index + 1]?.[0] ?? endOf(replay)) - x(from);
    return svg("rect", { x: x(from), width, height: 16, fill: colour }, [svg("title", {}, [spaced(mode)])]);
  };
  const key = [html("span", { class: "best" }, [strategy.name]), ...[...colours].map(([mode, colour]) => keyed(colour, spaced(mode)))];
  return [
    html("p", { class: "key" }, key),
    svg("svg", { class: "chart", viewBox: `0 0 ${WIDTH} 16` }, replay.modes.map(stretch)),
  ];
}

// The pose and speed at `time`, between the two samples round it.
function sampleAt(samples, time) {
  const next = samples.findIndex((sample) => sample[0] > time);
  if (next < 1) return samples.at(next);
  const [before, after] = [samples[next - 1], [...samples[next]]];
  after[3] = before[3] + Math.atan2(Math.sin(after[3] - before[3]), Math.cos(after[3] - before[3]));
  const share = (time - before[0]) / (after[0] - before[0]);
  return before.map((value, index) => value + (after[index] - value) * share);
}

function place(node, [, east, north, yaw]) {
  node.setAttribute("transform", `translate(${east} ${north}) rotate(${(yaw * 180) / Math.PI})`);
}

function showActor(figure, { samples, period, passes }, time) {
  const isAbsent = passes && (time < samples[0][0] || time > samples.at(-1)[0]);
  figure.setAttribute("display", isAbsent ? "none" : "inline");
  place(figure, sampleAt(samples, period ? time % period : time));
}

// Shows one world, and returns the function that shows one moment in it.
function showWorld(scene, variant) {
  const world = { ...scene, replays: scene.replays.map((pair) => pair[variant]) };
  const right = Math.max(most(world.replays.map(endOf)), 0.1);
  const x = across(right, WIDTH);
  const { groups, figures } = showMap(world);
  if (worlds.length > 1) showTotals(byId("world-totals"), world.totals);
  const speeds = world.replays.map(({ samples }, index) => ({
    colour: strategies[index].colour,
    points: samples.map((sample) => [sample[0], sample[4]]),
  }));
  byId("speed").replaceChildren(lineChart(speeds, { width: WIDTH, height: 210, right, label: "Time, s" }));
  byId("modes").replaceChildren(...world.replays.flatMap((replay, index) => modeBand(replay, strategies[index], x)));
  const cursors = [...document.querySelectorAll("#speed svg, #modes svg")].map((chart) =>
    chart.appendChild(svg("rect", { class: "cursor", width: 1.5, height: 172, fill: INK })),
  );
  const rows = strategies.map((strategy, index) => {
    const box = html("input", { type: "checkbox", checked: "" });
    box.onchange = () => groups[index].setAttribute("display", box.checked ? "inline" : "none");
    return html("tr", {}, [html("td", {}, [html("label", {}, [box, named(strategy)])]), html("td", {}), html("td", {})]);
  });
  const notes = [
    world.shortest ? "The dashed line is the shortest path. " : "",
    world.actors.length ? keyed(palette.actors, "Actors, which give way to nobody.") : "",
  ];
  const note = html("caption", { class: "note", style: "caption-side: bottom" }, notes);
  byId("now").replaceChildren(headings(["Strategy", "Doing", "m/s"]), ...rows, note);
  byId("time").max = right;

  return (time) => {
    byId("time").value = time;
    byId("clock").value = `${time.toFixed(1)} s`;
    for (const cursor of cursors) cursor.setAttribute("x", x(time));
    world.actors.forEach((actor, index) => showActor(figures[index], actor, time));
    world.replays.forEach((replay, index) => {
      const sample = sampleAt(replay.samples, time);
      place(groups[index].lastChild, sample);
      const mode = replay.modes.findLast(([from]) => from <= time)[1];
      rows[index].cells[1].textContent = time >= endOf(replay) - 1e-6 ? replay.outcome : spaced(mode);
      rows[index].cells[2].textContent = sample[4].toFixed(2);
    });
  };
}

function showSweeps() {
  const measures = [
    ["Success, %", "success_rate", 100],
    ["Contact, %", "collision_rate", 100],
    ["Time, s", "time_s", 1],
    ["Mode switches", "mode_switches", 1],
  ];
  const chart = ({ title, points }, index, variant, [heading, key, factor]) => {
    const scaled = (point) => [point.level, point[key] === null ? null : factor * point[key]];
    const series = strategies.map(({ colour, results }) => ({
      colour,
      points: results[variant].sweeps[index].points.map(scaled),
    }));
    const layout = { width: 280, height: 210, right: points.at(-1).level, label: title, dots: true };
    if (factor === 100) layout.top = 100;
    return html("div", {}, [html("h3", {}, [variant ? `${heading}: law alone` : heading]), lineChart(series, layout)]);
  };
  strategies[0].results[0].sweeps.forEach((sweep, index) => {
    for (const variant of VARIANTS.keys()) {
      byId("sweep-charts").append(...measures.map((measure) => chart(sweep, index, variant, measure)));
    }
    byId("sweeps").hidden = false;
  });
  byId("sweep-key").append(...strategies.map(named));
}

let showMoment;
let frame = null;

function pause() {
  cancelAnimationFrame(frame);
  frame = null;
  byId("play").textContent = "Play";
}

function play() {
  const end = Number(byId("time").max);
  const now = byId("time").valueAsNumber;
  const [from, began] = [now > end - 1e-6 ? 0 : now, performance.now()];
  const advance = () => {
    const time = from + ((performance.now() - began) / 1000) * Math.max(1, end / LONGEST_PLAY);
    showMoment(Math.min(time, end));
    frame = requestAnimationFrame(time < end ? advance : pause);
  };
  byId("play").textContent = "Pause";
  advance();
}

function chooseWorld() {
  pause();
  showMoment = showWorld(worlds[byId("world").selectedIndex], byId("variant").selectedIndex);
  showMoment(0);
}

byId("method").textContent =
  `The robot ${robot} in the built-in simulator, in ${worlds.map((world) => world.name).join(", ")}. ` +
  `Runs in each world: ${runs}, from seed ${seed}. ${method}`;
byId("world").append(...worlds.map((world) => html("option", {}, [world.name])));
byId("world").onchange = chooseWorld;
byId("variant").append(...VARIANTS.map((name) => html("option", {}, [name])));
byId("variant").onchange = chooseWorld;
byId("play").onclick = () => (frame === null ? play() : pause());
byId("time").oninput = () => {
  pause();
  showMoment(byId("time").valueAsNumber);
};
showTotals(byId("totals"), strategies.map(({ results }) => results.map(({ totals }) => totals)));
showSweeps();
chooseWorld();
