// The explorer. It only shows what fractour computed: every curve arrives as an SVG path.
(() => {
  const SVG = "http://www.w3.org/2000/svg";
  const SAVED_SIDE = 360;
  const LINE = 15;
  // Over each other, the searches of one method have one colour and these dashes.
  const DASHES = ["none", "7 4", "1 4", "9 4 1 4", "4 7"];
  const byId = (id) => document.getElementById(id);
  const datasets = JSON.parse(byId("explorer-index").textContent);
  const panels = byId("panels");
  let shape = null;
  // The square of the plane that every panel shows.
  let camera = null;

  function element(name, attributes, ...children) {
    const made = document.createElementNS(SVG, name);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    made.append(...children);
    return made;
  }

  function path(figure, kind, stroke, width, fill = "none") {
    const d = shape.figures[figure];
    const line = { stroke, "stroke-width": width, "stroke-linecap": "round", "stroke-linejoin": "round" };
    return element("path", { class: kind, d, fill, ...line, "vector-effect": "non-scaling-stroke" });
  }

  const dashesOf = (variant) => DASHES[byId("overlay").checked ? variant % DASHES.length : 0];

  function backdrop() {
    if (!byId("image").checked || !shape.image) return [path(shape.contour, "contour", "#999", 1, shape.figures[shape.contour].endsWith("z") ? "#ececec" : "none")];
    const [[x, y], [right, bottom]] = shape.image.corners;
    const href = `data:image/jpeg;base64,${shape.image.jpeg}`;
    const image = element("image", { x, y, width: right - x, height: bottom - y, preserveAspectRatio: "none", opacity: 0.6, href });
    return [image, path(shape.contour, "contour", "#777", 1)];
  }

  function marks({ frame, colour, variant }) {
    if (frame?.curve === undefined) return [];
    const isDots = shape.figures[frame.curve].endsWith("h0");
    const curve = path(frame.curve, "curve", colour, isDots ? 2.5 : 1.6);
    if (!isDots) curve.setAttribute("stroke-dasharray", dashesOf(variant));
    if (!byId("knots").checked) return [curve];
    const [knots, controlPoints, handles] = frame.skeleton;
    return [
      path(handles, "handles", "#888", 0.6),
      curve,
      path(controlPoints, "control-points", "#777", 4),
      path(knots, "knots", colour, 6),
      path(knots, "knots", "#fff", 3),
    ];
  }

  const viewBox = () => [camera.x - camera.side / 2, camera.y - camera.side / 2, camera.side, camera.side].join(" ");

  function picture(entries) {
    const flip = shape.yUp ? { transform: `matrix(1 0 0 -1 0 ${shape.size[1]})` } : {};
    return element("svg", { viewBox: viewBox() }, element("g", flip, ...backdrop(), ...entries.flatMap(marks)));
  }

  const position = () => byId("shape").value.split("/")[0];
  const dataset = () => datasets[position()];
  const track = () => dataset().tracks[byId("track").value];

  // The series of each panel.
  function groups() {
    const frames = shape.tracks[byId("track").value][byId("stop").value];
    const entries = track().series.map((series, index) => ({ ...series, frame: frames[index] })).filter(({ frame, id }) => frame && !isHidden(position(), id));
    return byId("overlay").checked ? [entries] : entries.map((entry) => [entry]);
  }

  // A short stretch of a series' line.
  const key = ({ colour, variant }, [x, y]) => element("path", { class: "key", d: `M${x} ${y}h26`, stroke: colour, "stroke-width": 2, "stroke-dasharray": dashesOf(variant) });

  function caption(entry) {
    const { name, frame } = entry;
    const [line, title] = ["div", "b"].map((tag) => document.createElement(tag));
    title.textContent = name;
    line.append(element("svg", { class: "key", width: 30, height: 10 }, key(entry, [0, 5])), title, ` ${frame.caption}`);
    return line;
  }

  function draw() {
    if (!shape) return;
    const label = track().stops[byId("stop").value];
    byId("stop-name").textContent = label;
    byId("stop").ariaValueText = label;
    byId("image").disabled = !shape.image;
    panels.replaceChildren(...groups().map((entries) => {
      const [figure, text] = ["figure", "figcaption"].map((tag) => document.createElement(tag));
      text.append(...entries.map(caption));
      figure.append(picture(entries), text);
      return figure;
    }));
  }

  function look(change) {
    if (!shape) return;
    const whole = 1.12 * Math.max(...shape.size);
    camera = change ? { ...camera, ...change } : { x: shape.size[0] / 2, y: shape.size[1] / 2, side: whole };
    for (const svg of panels.querySelectorAll("figure > svg")) svg.setAttribute("viewBox", viewBox());
  }

  // The point at these shares of a panel, from its centre, stays where it is.
  function zoom(factor, [across, down] = [0, 0]) {
    if (!shape) return;
    const size = Math.max(...shape.size);
    const side = Math.min(Math.max(camera.side / factor, size / 200), 20 * size);
    look({ x: camera.x + across * (camera.side - side), y: camera.y + down * (camera.side - side), side });
  }

  const pan = (across, down) => shape && look({ x: camera.x + across * camera.side, y: camera.y + down * camera.side });

  function sharesOf(event) {
    const box = event.target.closest("figure > svg")?.getBoundingClientRect();
    return box && [(event.clientX - box.left) / box.width - 0.5, (event.clientY - box.top) / box.height - 0.5];
  }

  function listMethods() {
    const legend = Object.assign(document.createElement("legend"), { textContent: "Methods to show" });
    const labels = track().series.map(({ name, id, colour }) => {
      const [label, box] = ["label", "input"].map((tag) => document.createElement(tag));
      Object.assign(box, { type: "checkbox", value: id, checked: !isHidden(position(), id), autocomplete: "off" });
      box.style.accentColor = colour;
      label.append(box, ` ${name}`);
      return label;
    });
    byId("shown").dataset.dataset = position();
    byId("shown").replaceChildren(legend, ...labels);
    byId("left-out").hidden = track().leftOut === 0;
    byId("left-out").textContent = `There is no room here for ${track().leftOut} more. The tables have every method.`;
  }

  function chooseTrack() {
    byId("stop").max = track().stops.length - 1;
    byId("stop").value = track().start;
    listMethods();
    draw();
  }

  let listed = null;
  function chooseShape() {
    shape = null;
    if (listed !== dataset()) {
      listed = dataset();
      byId("track").replaceChildren(...listed.tracks.map(({ name }, index) => new Option(name, index)));
      chooseTrack();
    }
    const script = document.createElement("script");
    script.src = `explorer/${byId("shape").value}.js`;
    script.onload = () => script.remove();
    script.onerror = () => (panels.textContent = "This shape's data is missing. It belongs in the folder explorer, beside this page.");
    document.head.append(script);
  }

  window.fractourShape = (name, data) => {
    if (name !== byId("shape").value) return;
    shape = data;
    panels.dataset.shape = name;
    look();
    draw();
  };

  function save() {
    if (!shape) return;
    const shown = groups();
    const shapeName = byId("shape").selectedOptions[0].text;
    const heading = [`${dataset().name}: ${shapeName}`, `${track().name}, ${track().stops[byId("stop").value]}`];
    const top = LINE * (heading.length + 1);
    const rows = Math.max(0, ...shown.map((entries) => entries.length));
    const size = { width: Math.max(2, shown.length) * SAVED_SIDE, height: top + SAVED_SIDE + LINE * (2 * rows + 1) };
    const text = (x, y, words) => element("text", { x, y, fill: "#222" }, words);
    const page = element("svg", { ...size, "font-family": "sans-serif", "font-size": 11 }, element("title", {}, heading.join(". ")), element("rect", { ...size, fill: "#fff" }));
    page.append(...heading.map((words, line) => text(6, LINE * (line + 1), words)));
    shown.forEach((entries, column) => {
      const [x, panel] = [SAVED_SIDE * column, picture(entries)];
      for (const [name, value] of Object.entries({ x, y: top, width: SAVED_SIDE, height: SAVED_SIDE })) panel.setAttribute(name, value);
      page.append(panel);
      entries.forEach((entry, row) => {
        const y = top + SAVED_SIDE + LINE * (2 * row + 1);
        page.append(key(entry, [x + 6, y - 4]), text(x + 38, y, entry.name), text(x + 6, y + LINE, entry.frame.caption));
      });
    });
    const link = document.createElement("a");
    link.download = `${shapeName}.svg`;
    link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(page)], { type: "image/svg+xml" }));
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  const KEYS = {
    ArrowLeft: () => pan(-0.1, 0),
    ArrowRight: () => pan(0.1, 0),
    ArrowUp: () => pan(0, -0.1),
    ArrowDown: () => pan(0, 0.1),
    "+": () => zoom(1.5),
    "=": () => zoom(1.5),
    "-": () => zoom(1 / 1.5),
    0: () => look(),
  };
  panels.onkeydown = (event) => {
    if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    KEYS[event.key]();
  };
  panels.addEventListener("wheel", (event) => {
    // A plain wheel goes on scrolling the page.
    if (!event.ctrlKey || !sharesOf(event)) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, sharesOf(event));
  }, { passive: false });
  panels.ondblclick = (event) => zoom(2, sharesOf(event));
  panels.onpointermove = (event) => {
    const width = event.target.closest("figure > svg")?.getBoundingClientRect().width;
    if (width && event.buttons === 1) pan(-event.movementX / width, -event.movementY / width);
  };
  byId("zoom-in").onclick = KEYS["+"];
  byId("zoom-out").onclick = KEYS["-"];
  byId("reset").onclick = KEYS[0];
  byId("save").onclick = save;
  byId("shape").onchange = chooseShape;
  byId("track").onchange = chooseTrack;
  for (const id of ["stop", "overlay", "image", "knots"]) byId(id).oninput = draw;
  document.addEventListener("methods-chosen", draw);

  datasets.forEach(({ name, shapes }, position) => {
    const group = document.createElement("optgroup");
    group.label = name;
    shapes.forEach((shapeName, number) => shapeName !== null && group.append(new Option(shapeName, `${position}/${number}`)));
    byId("shape").append(group);
  });
  const opening = datasets.findIndex(({ first }) => first !== null);
  if (opening >= 0) byId("shape").value = `${opening}/${datasets[opening].first}`;
  if (byId("shape").value) chooseShape();
})();
