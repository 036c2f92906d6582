// Draws the interactive figures. Every number in them comes from booktools/site/explorers.py.
(() => {
  const DASHES = { "-": "none", "--": "8 4", ":": "2 3", "-.": "9 3 2 3", dots: "0 20" };
  const PARTS = {
    "first part": { color: "#AA4499", linestyle: "--" },
    "second part": { color: "#B8860B", linestyle: ":" },
    total: { color: "#444444", linestyle: "-" },
    "cost of rounding": { color: "#B8860B", linestyle: ":" },
    sum: { color: "#444444", linestyle: "-" },
    dial: { color: "#AA4499", linestyle: "-" },
    "sum, to second order": { color: "#0072B2", linestyle: "dots" },
  };
  const MIDDLE = { "text-anchor": "middle" };

  function add(parent, tag, attributes = {}, text = "") {
    const drawn = tag === "svg" || parent instanceof SVGElement;
    const element = drawn
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  function stroke(style, width = 2) {
    const dashes = DASHES[style.linestyle];
    const line = { fill: "none", stroke: style.color, "stroke-width": width, "stroke-dasharray": dashes };
    const dots = { "stroke-width": 3 * width, "stroke-linecap": "round" };
    return style.linestyle === "dots" ? { ...line, ...dots } : line;
  }

  // A frame has curves of its own, or shares one of the figure's sets of them.
  function curvesOf(spec, frame) {
    return frame.curves ?? spec.curves ?? spec.sheets[frame.sheet];
  }

  // Pairs of a place and its label.
  function ticks(low, high) {
    const rough = (high - low) / 6;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
    const values = [];
    for (let i = Math.ceil(low / step); i * step <= high + 1e-9; i++) {
      values.push(Number((i * step).toPrecision(6)));
    }
    return values.map((value) => [value, value]);
  }

  function draw(svg, spec, frame) {
    const width = svg.parentElement.clientWidth;
    const height = Math.min(330, 0.8 * width);
    const xs = frame.x ?? spec.x;
    const curves = curvesOf(spec, frame);
    const all = Object.values(curves).flat();
    const [low, high] = [spec.bottom ?? Math.min(0, ...all), spec.top ?? 1.05 * Math.max(...all)];
    const [left, right, top, bottom] = [54, width - 14, 8, height - 44];
    const X = (x) => left + ((right - left) * x) / xs.at(-1);
    const Y = (y) => bottom - ((bottom - top) * (y - low)) / (high - low);

    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    add(svg, "path", { d: `M${left} ${top}V${bottom}H${right}`, fill: "none", stroke: "#222" });
    for (const [x, label] of spec.xTicks ?? ticks(0, xs.at(-1))) {
      add(svg, "text", { x: X(x), y: bottom + 17, ...MIDDLE }, label);
    }
    for (const [label, x] of Object.entries(spec.landmarks ?? {})) {
      add(svg, "path", { d: `M${X(x)} ${top}V${bottom}`, stroke: "#888" });
      add(svg, "text", { x: X(x) + 4, y: bottom - 6 }, label);
    }
    for (const [y, label] of spec.yTicks ?? ticks(low, high)) {
      add(svg, "path", { d: `M${left} ${Y(y)}H${right}`, stroke: "#222", opacity: 0.1 });
      add(svg, "text", { x: left - 6, y: Y(y) + 4, "text-anchor": "end" }, label);
    }
    add(svg, "text", { x: (left + right) / 2, y: height - 6, ...MIDDLE }, spec.axes[0]);
    const turned = `translate(13 ${(top + bottom) / 2}) rotate(-90)`;
    add(svg, "text", { transform: turned, ...MIDDLE }, spec.axes[1]);
    const clipped = add(svg, "svg", { width, height: bottom + 2 }); // A curve may leave at the top.
    for (const [name, ys] of Object.entries(curves)) {
      const points = ys.map((y, i) => `${X(xs[i])},${Y(y)}`).join(" ");
      add(clipped, "polyline", { points, ...stroke(spec.styles[name]) });
    }
    for (const [name, x] of Object.entries(frame.marks)) {
      add(svg, "path", { d: `M${X(x)} ${top}V${bottom}`, ...stroke(spec.styles[name], 1) });
    }
  }

  // The grid of a two-part code: equal cells, with a point in each.
  function drawGrid(svg, count) {
    const width = svg.parentElement.clientWidth;
    const X = (theta) => 54 + (width - 68) * theta;
    const cell = X(1 / count) - X(0);
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} 50`);
    svg.setAttribute("aria-label", `${count} evenly spaced values of θ`);
    add(svg, "text", { x: 48, y: 21, "text-anchor": "end" }, "grid");
    for (let i = 0; i < count; i++) {
      const shade = { fill: "#AA4499", opacity: i % 2 ? 0.12 : 0.28 };
      add(svg, "rect", { x: X(i / count), y: 6, width: cell, height: 22, ...shade });
      add(svg, "circle", { cx: X(i / count) + cell / 2, cy: 17, r: Math.min(4, cell / 3) });
    }
    for (const [theta, text] of [[0, "0"], [0.5, "θ"], [1, "1"]]) {
      add(svg, "text", { x: X(theta), y: 43, ...MIDDLE }, text);
    }
  }

  function report(readout, spec, frame) {
    readout.replaceChildren();
    const entry = (name) => {
      const line = add(readout, "span");
      if (spec.styles[name]) {
        const key = add(line, "svg", { width: 30, height: 10, "aria-hidden": true });
        add(key, "path", { d: "M3 5H26", ...stroke(spec.styles[name]) });
      }
      line.append(`${name} `);
      return line;
    };
    spec.legend?.forEach(entry);
    if (frame.title) add(readout, "span", { class: "explorer-title" }, frame.title);
    for (const [name, text] of Object.entries(frame.readout)) {
      add(entry(name), "b", { "data-name": name }, text);
    }
    const drawn = curvesOf(spec, frame);
    const missing = Object.keys(frame.readout).filter((name) => spec.styles[name] && !drawn[name]);
    if (missing.length) {
      const why = "it would keep rising to the edge, with no peak between 0 and 1";
      const note = `No curve is drawn for ${missing.join(" or ")}: ${why}.`;
      add(readout, "span", { class: "explorer-title" }, note);
    }
  }

  function control(panel, [label, options, start, menu]) {
    const row = add(panel, "label");
    add(row, "span", {}, label);
    const input = menu
      ? add(row, "select")
      : add(row, "input", { type: "range", min: 0, max: options.length - 1 });
    if (menu) options.forEach((option, value) => add(input, "option", { value }, option));
    input.value = start;
    const shown = add(row, "b", { "aria-hidden": true });
    const name = () => {
      if (menu) return;
      shown.textContent = options[input.value];
      input.setAttribute("aria-valuetext", options[input.value]);
    };
    input.addEventListener("input", name);
    name();
    return input;
  }

  // Curves that follow their controls. Returns the function that draws them.
  function curves(panel, spec) {
    const picture = panel.parentElement.querySelector("img");
    const inputs = spec.controls.map((options) => control(panel, options));
    const frame = () => spec.frames[inputs.map((input) => input.value).join(",")];
    const grid = frame().cells && add(panel, "svg", { class: "plot grid", role: "img" });
    const svg = add(panel, "svg", { class: "plot", role: "img", "aria-label": picture.alt });
    const readout = add(panel, "div", { class: "explorer-readout", "aria-live": "polite" });
    const redraw = () => {
      draw(svg, spec, frame());
      if (grid) drawGrid(grid, frame().cells);
    };
    panel.addEventListener("input", () => (redraw(), report(readout, spec, frame())));
    report(readout, spec, frame());
    return redraw;
  }

  // The two ways to name a point, and the estimator that each contest then gives.
  const NAMINGS = [
    { owner: "Wallace and Freeman’s code", rule: "less where crowded", point: "MMLWF" },
    { owner: "The paper’s code", rule: "the same for all", point: "MMLP", window: "MMLV" },
  ];
  const CONTESTS = { point: "Tallest stem", window: "Heaviest window" };

  // Lays out the stems above and the window's weight below. Its `move` then keeps the
  // same elements, so that the style sheet can make them glide.
  function drawWindow(svg, spec) {
    const { posterior, window: { width: w, centres } } = spec;
    const width = svg.parentElement.clientWidth;
    const end = centres.at(-1) + w / 2;
    const X = (theta) => 8 + ((width - 20) * theta) / end;
    const [tall, low] = [Math.min(150, 0.36 * width), 70];
    const floors = { point: 46 + tall, window: 100 + tall + low };
    const most = Math.max(...spec.frames.flatMap((frame) => frame.held));
    const Y = (held) => floors.window - (low * held) / most;
    const shown = posterior.x.filter((theta) => theta <= end);
    const line = (d, more) => add(svg, "path", { d, fill: "none", stroke: "#222", ...more });

    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${floors.window + 42}`);
    const pane = add(svg, "g", { class: "pane" });
    const box = { x: X(-w / 2) - X(0), y: 38, width: X(w) - X(0), height: tall + 14, rx: 4 };
    add(pane, "rect", { ...box, fill: "#E3C878", "fill-opacity": 0.5, stroke: "#8a6508" });
    const stems = shown.map((theta) => {
      const foot = add(svg, "g", { transform: `translate(${X(theta)} ${floors.point})` });
      add(foot, "circle", { r: 1.8 });
      return add(foot, "path", { class: "glides", d: `M0 0V${-tall}`, "stroke-width": 2 });
    });
    const tops = shown.map((theta, i) => `${X(theta)} ${floors.point - tall * posterior.y[i]}`);
    line(`M${tops.join("L")}`);
    add(svg, "text", { x: X(0.53), y: floors.point - 0.5 * tall }, "posterior");
    add(svg, "text", { x: X(0.45), y: floors.window - 0.62 * low }, "window’s weight");
    const weight = line("", { class: "glides", stroke: "#8a6508", "stroke-width": 2 });
    const dot = add(svg, "circle", { r: 6, fill: "#E3C878", stroke: "#8a6508" });

    line(`M${X(0)} ${floors.window}H${X(end)}`);
    for (let tenth = 0; tenth <= 10 * end + 1e-9; tenth++) {
      add(svg, "text", { x: X(tenth / 10), y: floors.window + 17, ...MIDDLE }, tenth / 10);
    }
    const under = { x: width / 2, y: floors.window + 36, ...MIDDLE };
    add(svg, "text", under, "θ, the chance of heads");
    const winners = Object.entries({ point: tall, window: low }).map(([contest, height]) => {
      const top = floors[contest] - height;
      line(`M${X(posterior.peak)} ${top - 22}V${floors[contest]}`, { "stroke-dasharray": 3 });
      const flag = add(svg, "g", { class: "glides", "data-winner": contest });
      add(flag, "path", { d: `M0 ${top - 7}l-7 -12h14zV${floors[contest]}`, "stroke-width": 2.5 });
      const label = add(svg, "text", { x: X(0), y: top - 28, "font-weight": 600 });
      return { contest, flag, label };
    });
    add(svg, "text", { x: X(posterior.peak) + 6, y: floors.window - 6 }, "posterior’s peak");

    const place = (element, theta) => (element.style.transform = `translateX(${X(theta)}px)`);
    const move = (naming, at) => {
      const frame = spec.frames[naming];
      place(pane, centres[at]);
      stems.forEach((stem, i) => {
        stem.style.transform = `scaleY(${frame.stems[i]})`;
        stem.setAttribute("stroke", Math.abs(shown[i] - centres[at]) < w / 2 ? "#222" : "#888");
      });
      const path = centres.map((centre, i) => `${X(centre)} ${Y(frame.held[i])}`);
      weight.setAttribute("d", `M${path.join("L")}`);
      dot.setAttribute("cx", X(centres[at]));
      dot.setAttribute("cy", Y(frame.held[at]));
      for (const { contest, flag, label } of winners) {
        const method = NAMINGS[naming][contest];
        place(flag, frame.best[contest]);
        flag.style.fill = flag.style.stroke = spec.styles[method ?? "MMLP"].color;
        const where = side(frame.best[contest], posterior.peak);
        label.textContent = `${CONTESTS[contest]}: ${where}${method ? ` (${method})` : ""}`;
      }
    };
    return { move, thetaAt: (x) => (x - X(0)) / (X(1) - X(0)) };
  }

  // Judged as printed, to two decimals.
  function side(theta, peak) {
    if (theta.toFixed(2) === peak.toFixed(2)) return "on the peak";
    return theta < peak ? "left of the peak" : "right of the peak";
  }

  // The grid's points under the posterior, a switch between names, and a sliding window.
  function slidingWindow(panel, spec) {
    const { centres, points } = spec.window;
    const choice = add(panel, "fieldset", { class: "explorer-switch" });
    add(choice, "legend", {}, "How much prior does each point get?");
    const radios = NAMINGS.map(({ owner, rule }) => {
      const label = add(choice, "label");
      const radio = add(label, "input", { type: "radio", name: "naming" });
      add(label, "b", {}, owner);
      add(label, "small", {}, rule);
      return radio;
    });
    radios[0].checked = true;
    const about = "The grid’s points under the posterior, and the weight in a sliding window";
    const svg = add(panel, "svg", { class: "plot draggable", role: "img", "aria-label": about });
    const slider = control(panel, ["Slide the window", centres.map((c) => c.toFixed(2)), 35]);
    const readout = add(panel, "div", { class: "explorer-readout", "aria-live": "polite" });
    const lines = ["held", ...Object.keys(CONTESTS)].map((name) =>
      add(readout, "span", { "data-name": name, "aria-atomic": true }),
    );
    lines[0].className = "explorer-title";
    let view;

    function update() {
      const [naming, at] = [radios.findIndex((radio) => radio.checked), slider.value];
      const { held, best } = spec.frames[naming];
      const sentences = [
        `This window: ${points[at].toFixed(1)} stems, weight ${held[at].toFixed(3)}.`,
        ...Object.entries(CONTESTS).map(([key, name]) => `${name} at ${best[key].toFixed(2)}.`),
      ];
      lines.forEach((line, i) => {
        // A screen reader would repeat a sentence that is written again.
        if (line.textContent !== sentences[i]) line.textContent = sentences[i];
      });
      view.move(naming, at);
    }

    function drag(event) {
      const theta = view.thetaAt(event.clientX - svg.getBoundingClientRect().left);
      slider.value = Math.round((theta - centres[0]) / (centres[1] - centres[0]));
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    }

    // A finger may have come to scroll the page, so a drag starts only with a sideways move.
    let press, sideways;
    svg.addEventListener("pointerdown", (event) => {
      [press, sideways] = [event, false];
      if (event.button === 0) svg.setPointerCapture(event.pointerId);
    });
    svg.addEventListener("pointermove", (event) => {
      if (!svg.hasPointerCapture(event.pointerId)) return;
      sideways ||= Math.abs(event.x - press.x) > Math.max(3, Math.abs(event.y - press.y));
      if (sideways) drag(event);
    });
    svg.addEventListener("pointerup", (event) => event.button === 0 && drag(event));
    panel.addEventListener("input", update);
    return () => {
      view = drawWindow(svg, spec);
      update();
    };
  }

  // What is on the screen as one drawing: the settings, the plots, and the readout.
  function snapshot(panel) {
    const width = panel.clientWidth;
    const sheet = add(document.createDocumentFragment(), "svg", { width, fill: "#222" });
    sheet.setAttribute("style", "font: 13px sans-serif");
    add(sheet, "rect", { width: "100%", height: "100%", fill: "white" });
    let y = 0;
    const write = (text, x = 8) => add(sheet, "text", { x, y: (y += 19) }, text);
    const place = (drawing, box) => {
      const copy = sheet.appendChild(drawing.cloneNode(true));
      Object.entries(box).forEach(([name, value]) => copy.setAttribute(name, value));
    };

    for (const input of panel.querySelectorAll("input[type=range], input:checked, select")) {
      const value = input.selectedOptions?.[0].text ?? input.getAttribute("aria-valuetext");
      write(`${input.labels[0].querySelector("span, b").textContent}${value ? `: ${value}` : ""}`);
    }
    for (const plot of panel.querySelectorAll(".plot")) {
      const { height } = plot.viewBox.baseVal;
      place(plot, { y: y + 8, width, height });
      y += height + 8;
    }
    for (const entry of panel.querySelector(".explorer-readout").children) {
      const key = entry.querySelector("svg");
      const line = new RegExp(`\\S.{0,${Math.floor(width / 7) - 6}}(?=\\s|$)`, "g");
      entry.textContent.match(line).forEach((text) => write(text, key ? 42 : 8));
      if (key) place(key, { x: 8, y: y - 9 });
    }
    sheet.setAttribute("height", Math.ceil(y + 10));
    return `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(sheet))}`;
  }

  async function asPng(drawing) {
    const image = Object.assign(new Image(), { src: drawing });
    await image.decode();
    const size = { width: 3 * image.width, height: 3 * image.height };
    const canvas = Object.assign(document.createElement("canvas"), size);
    canvas.getContext("2d").drawImage(image, 0, 0, size.width, size.height);
    return canvas.toDataURL();
  }

  // The caption's links lead to the still figure. Save the live one in its place.
  async function save(event, panel) {
    const link = event.target.closest(".file-links a[download]");
    if (!link) return;
    event.preventDefault();
    const download = link.pathname.split("/").pop();
    const href = download.endsWith(".png") ? await asPng(snapshot(panel)) : snapshot(panel);
    Object.assign(document.createElement("a"), { href, download }).click();
  }

  function explore(panel) {
    const spec = JSON.parse(panel.querySelector("script").textContent);
    Object.assign(spec.styles, PARTS);
    panel.parentElement.classList.add("is-live");
    const redraw = (spec.window ? slidingWindow : curves)(panel, spec);
    panel.parentElement.addEventListener("click", (event) => save(event, panel));
    // The theme turns the page on the arrow keys.
    panel.addEventListener("keydown", (event) => event.stopPropagation());
    window.addEventListener("resize", () => panel.clientWidth && redraw());
    redraw();
  }

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(".explorer").forEach(explore);
  });
})();
