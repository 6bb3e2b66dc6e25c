// The pictures of the fields, from the data that pictures.c leaves in <template> elements.

const MAX_CODE = 65534, FRAME_MILLISECONDS = 60, FONT = "12px Helvetica, Arial, sans-serif";
const INK = "#1c2530", SOFT = "#5b6775", GRID = "#e4e4e4";

function decodeWords(text) {
  const bytes = atob(text), words = new Uint16Array(bytes.length / 2);
  for (let i = 0; i < words.length; i++)
    words[i] = bytes.charCodeAt(2 * i) | bytes.charCodeAt(2 * i + 1) << 8;
  return words;
}

// Lists of one length, each with its own range: the times of a field, or the axes of a surface.
class Frames {
  constructor(element) {
    this.data = element.dataset;
    this.ranges = JSON.parse(this.data.ranges);
    this.count = this.ranges.length / 2;
  }

  range(frame) {
    return this.ranges.slice(2 * frame, 2 * frame + 2);
  }

  wholeRange() {
    return [Math.min(...this.ranges), Math.max(...this.ranges)];
  }

  values(frame) {
    this.words ??= decodeWords(this.data.values);
    const size = this.words.length / this.count, [low, high] = this.range(frame);
    const codes = this.words.subarray(frame * size, (frame + 1) * size);
    return new Float64Array(codes).map(
      code => code > MAX_CODE ? NaN : low + (high - low) * code / MAX_CODE);
  }
}

class Film extends Frames {
  constructor(element) {
    super(element);
    this.hidden = element.hidden;
    this.times = JSON.parse(this.data.times);
    this.title = this.data.name + (this.data.unit ? ` (${this.data.unit})` : "");
  }

  frameNear(time) {
    const gaps = this.times.map(own => Math.abs(own - time));
    return gaps.indexOf(Math.min(...gaps));
  }
}

class Surface extends Frames {
  constructor(element, films) {
    super(element);
    this.facets = decodeWords(this.data.facets);
    this.axes = [0, 1, 2].map(axis => this.values(axis));
    this.movers = [0, 1, 2].map(axis => films.find(film => film.data.axis === String(axis)));
  }

  axesAt(time, magnified) {
    return this.axes.map((coordinates, axis) => {
      const mover = magnified && this.movers[axis];
      const moves = mover && mover.values(mover.frameNear(time));
      return moves ? coordinates.map((at, i) => at + magnified * moves[i]) : coordinates;
    });
  }

  // The box around all its shapes, so that the view stands still as the time changes.
  bounds(magnified) {
    this.boxes ??= {};
    if (this.boxes[magnified]) return this.boxes[magnified];
    const box = this.axes.map(() => [Infinity, -Infinity]);
    for (const time of this.movers[0]?.times ?? [0])
      this.axesAt(time, magnified).forEach((coordinates, axis) => {
        for (const at of coordinates) {
          box[axis][0] = Math.min(box[axis][0], at);
          box[axis][1] = Math.max(box[axis][1], at);
        }
      });
    return this.boxes[magnified] = box;
  }
}

function roundStep(min) {
  const decade = 10 ** Math.floor(Math.log10(min));
  return decade * [1, 2, 5, 10].find(factor => decade * factor >= min * (1 - 1e-9));
}

// Calls back with each tick's fraction of the range, and its label.
function eachTick([low, high], most, visit) {
  const step = roundStep((high - low) / most);
  for (let i = 0, k = Math.ceil(low / step - 1e-6); i <= most && k * step <= high; i++, k++)
    visit((k * step - low) / (high - low), shortNumber(k * step, 10));
}

// A uniform field gets some room around it.
function widened([low, high]) {
  const size = Math.max(Math.abs(low), Math.abs(high)), margin = 0.1 * size || 1;
  return high - low > 1e-8 * size ? [low, high] : [low - margin, high + margin];
}

class Viewer {
  constructor(root) {
    this.dimension = Number(root.dataset.dimension);
    this.savedTimes = Number(root.dataset.times);
    this.note = root.querySelector(":scope > .note");
    this.canvas = root.querySelector("canvas");
    this.pen = this.canvas.getContext("2d");
    this.controls = Object.fromEntries([...root.querySelectorAll("[name]")].map(c => [c.name, c]));
    const films = [...root.querySelectorAll(".film")].map(element => new Film(element));
    this.surfaces = [...root.querySelectorAll(".surface")].map((element, i) =>
      new Surface(element, films.filter(film => film.data.surface === String(i))));
    this.films = films.filter(film => !film.hidden);
    this.controls.field.append(...this.films.map(film => new Option(film.title)));
    this.resetView();
    this.listen();
    // After a failure, the last state is the one to see.
    const failed = document.querySelector("h1 .failed");
    this.time = failed ? this.films[0].times.at(-1) : this.liveliestTime(this.films[0]);
    this.controls.edges.checked = this.surfaces[0].axes[0].length < 3000;
    this.chooseField();
  }

  // The middle one of the times at which the field varies most.
  liveliestTime(film) {
    const spreads = film.times.map((_, frame) => film.range(frame)[1] - film.range(frame)[0]);
    const most = Math.max(...spreads);
    const lively = film.times.filter((_, frame) => spreads[frame] >= 0.9 * most);
    return lively[lively.length >> 1];
  }

  resetView() {
    const solid = this.dimension === 3;
    this.view = {turn: solid ? -0.55 : 0, tilt: solid ? 1.0 : 0, zoom: 1};
  }

  listen() {
    const {controls, canvas} = this;
    controls.field.onchange = () => this.chooseField();
    controls.range.onchange = controls.shape.onchange = controls.edges.onchange = () => this.draw();
    controls.frame.oninput = () => this.showFrame(Number(controls.frame.value));
    controls.play.onclick = () => this.play(!this.timer);
    document.addEventListener("seek", event => this.showFrame(this.film.frameNear(event.detail)));
    addEventListener("resize", () => this.draw());
    canvas.onpointerdown = event => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = event =>
      event.buttons && this.dimension === 3 ? this.rotate(event) : this.showReading(event);
    canvas.onpointerleave = () => { controls.reading.value = ""; };
    canvas.ondblclick = () => { this.resetView(); this.draw(); };
    canvas.onwheel = event => {
      if (!event.ctrlKey || this.dimension === 1) return;
      event.preventDefault();
      this.view.zoom = Math.min(Math.max(this.view.zoom * 0.998 ** event.deltaY, 0.3), 20);
      this.draw();
    };
  }

  rotate(event) {
    this.view.turn += event.movementX / 150;
    this.view.tilt -= event.movementY / 150;
    this.draw();
  }

  play(wanted) {
    clearInterval(this.timer);
    this.controls.play.textContent = wanted ? "Pause" : "Play";
    this.timer = wanted && setInterval(
      () => this.showFrame((this.frame + 1) % this.film.count), FRAME_MILLISECONDS);
  }

  chooseField() {
    const {controls} = this, film = this.film = this.films[controls.field.selectedIndex];
    const surface = this.surface = this.surfaces[film.data.surface], flat = this.dimension === 1;
    controls.frame.max = film.count - 1;
    controls.frame.parentElement.hidden = this.savedTimes === 1;
    controls.range.parentElement.hidden = film.count === 1;
    controls.shape.parentElement.hidden = flat || !surface.movers[0];
    const nodes = surface.axes[0].length, thinned = nodes < Number(surface.data.nodes);
    controls.edges.parentElement.hidden = flat || thinned;
    this.note.textContent = [
      this.dimension === 3 && "The surface of the cells that have the field. Drag to turn it.",
      !flat && "Ctrl and the wheel zoom; a double click resets the view.",
      thinned && `Drawn from ${nodes} of ${surface.data.nodes} nodes.`,
      film.count > 1 && film.count < this.savedTimes &&
        `${film.count} of the ${this.savedTimes} times in fields.e.`,
      film.count > 1 && "A click on a trace goes to its time.",
    ].filter(Boolean).join(" ");
    const wanted = this.time;
    this.showFrame(film.frameNear(wanted));
    this.time = wanted; // for a field that has it
  }

  showFrame(frame) {
    this.frame = this.controls.frame.value = frame;
    this.time = this.film.times[frame];
    this.controls.time.value = `t = ${shortNumber(this.time, 7)} ms`;
    document.dispatchEvent(new CustomEvent("shown", {detail: this.time}));
    this.draw();
  }

  showReading(event) {
    const value = this.valueAt?.(event.offsetX, event.offsetY), {name, unit} = this.film.data;
    this.controls.reading.value =
      Number.isFinite(value) ? `${name} = ${shortNumber(value)} ${unit}` : "";
  }

  draw() {
    const {canvas, pen, film} = this, width = canvas.clientWidth, height = canvas.clientHeight;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = FONT;
    pen.textBaseline = "middle";
    const range =
      widened(this.controls.range.value === "run" ? film.wholeRange() : film.range(this.frame));
    const levels = film.values(this.frame).map(value => (value - range[0]) / (range[1] - range[0]));
    const levelAt = this.dimension === 1 ? this.drawProfile(levels, range, width, height)
                                         : this.drawSurface(levels, range, width, height);
    this.valueAt = (x, y) => range[0] + (range[1] - range[0]) * levelAt(x, y);
  }

  label(text, x, y, align = "left", colour = INK) {
    Object.assign(this.pen, {textAlign: align, fillStyle: colour}).fillText(text, x, y);
  }

  stroke(colour, lineWidth, segments) {
    const pen = Object.assign(this.pen, {strokeStyle: colour, lineWidth, lineCap: "round"});
    pen.beginPath();
    for (const [x0, y0, x1, y1] of segments) {
      pen.moveTo(x0, y0);
      pen.lineTo(x1, y1);
    }
    pen.stroke();
  }

  drawProfile(levels, range, width, height) {
    const {axes, facets} = this.surface, span = this.surface.range(0), bottom = height - 44;
    const across = fraction => 72 + (width - 92) * fraction, up = fraction => bottom - (bottom - 34) * fraction;
    eachTick(span, Math.ceil(width / 110), (fraction, text) => {
      this.stroke(GRID, 1, [[across(fraction), up(0), across(fraction), up(1)]]);
      this.label(text, across(fraction), bottom + 16, "center");
    });
    eachTick(range, 7, (fraction, text) => {
      this.stroke(GRID, 1, [[across(0), up(fraction), across(1), up(fraction)]]);
      this.label(text, across(0) - 8, up(fraction), "right");
    });
    this.label("x (mm)", across(0.5), height - 8, "center");
    this.label(this.film.title, across(0), 14);
    const x = axes[0].map(at => across((at - span[0]) / (span[1] - span[0]))), pairs = [];
    for (let f = 0; f < facets.length; f += 4) pairs.push([facets[f], facets[f + 1]]);
    this.stroke("#0072b2", 2, pairs.map(([a, b]) => [x[a], up(levels[a]), x[b], up(levels[b])]));
    return pixel => {
      const [a, b] = pairs.find(([i, j]) => (x[i] - pixel) * (x[j] - pixel) <= 0) ?? [];
      return levels[a] + (levels[b] - levels[a]) * (pixel - x[a]) / (x[b] - x[a]);
    };
  }

  // The directions of the screen's right, up and out. In 3-D the z axis points up at first.
  directions() {
    const {turn, tilt} = this.view, [c, s] = [Math.cos(turn), Math.sin(turn)];
    return [[c, -s, 0],
            [s * Math.cos(tilt), c * Math.cos(tilt), Math.sin(tilt)],
            [-s * Math.sin(tilt), -c * Math.sin(tilt), Math.cos(tilt)]];
  }

  drawSurface(levels, range, width, height) {
    const {surface} = this, magnified = Number(this.controls.shape.value), room = width - 110;
    const box = surface.bounds(magnified), directions = this.directions();
    const extent = direction =>
      box.reduce((sum, [low, high], axis) => sum + Math.abs(direction[axis]) * (high - low), 0);
    const scale = this.view.zoom * Math.min((room - 30) / extent(directions[0]),
                                            (height - 70) / extent(directions[1]));
    // Twice as many pixels smooth the outlines, unless the picture must be quick.
    const fine = this.timer ? 1 : 2, [columns, rows] = [fine * room, fine * height];
    if (this.raster?.image.width !== columns || this.raster.image.height !== rows)
      this.raster = new Raster(columns, rows);
    const [px, py, pz] = surface.axesAt(this.film.times[this.frame], magnified);
    const middle = box.map(([low, high]) => (low + high) / 2);
    const project = ([u, v, w], sign, origin) => px.map((_, i) => origin + sign * fine * scale *
      (u * (px[i] - middle[0]) + v * (py[i] - middle[1]) + w * (pz[i] - middle[2])));
    this.raster.draw({
      x: project(directions[0], 1, columns / 2), y: project(directions[1], -1, rows / 2 - 10 * fine),
      z: project(directions[2], 1, 0), levels, facets: surface.facets, lit: this.dimension === 3,
      edgeWidth: this.controls.edges.checked ? 0.45 * fine : 0});
    this.pen.drawImage(this.raster.canvas, 0, 0, room, height);
    this.drawColourBar(range, room + 14, height);
    this.drawBearings(directions, scale, room, height);
    return (x, y) =>
      x < room ? this.raster.levels[Math.round(fine * y) * columns + Math.round(fine * x)] : NaN;
  }

  drawColourBar(range, left, height) {
    const top = 44, length = height - 100, {pen} = this;
    const blend = pen.createLinearGradient(0, top + length, 0, top);
    for (let i = 0; i < 256; i += 15)
      blend.addColorStop(i / 255, `rgb(${COLOURS.subarray(3 * i, 3 * i + 3)})`);
    pen.fillStyle = blend;
    pen.fillRect(left, top, 14, length);
    eachTick(range, 8, (fraction, text) => {
      const y = top + length * (1 - fraction);
      this.stroke(SOFT, 1, [[left + 14, y, left + 18, y]]);
      this.label(text, left + 22, y);
    });
    const overhang = Math.max(pen.measureText(this.film.title).width - 94, 0);
    this.label(this.film.title, left - overhang, top - 22);
  }

  // The axes, and a bar of known length.
  drawBearings(directions, scale, room, height) {
    for (let axis = 0; axis < this.dimension; axis++) {
      const [dx, dy] = [directions[0][axis], -directions[1][axis]], [x, y] = [38, height - 38];
      this.stroke(SOFT, 1.2, [[x, y, x + 22 * dx, y + 22 * dy]]);
      this.label("xyz"[axis], x + 31 * dx, y + 31 * dy, "center", SOFT);
    }
    const length = roundStep(50 / scale), end = room - 16, start = end - length * scale;
    this.stroke(SOFT, 2, [[start, height - 12, end, height - 12]]);
    this.label(`${shortNumber(length)} mm`, start - 8, height - 12, "right", SOFT);
  }
}

for (const root of document.querySelectorAll(".viewer")) root.viewer = new Viewer(root);
