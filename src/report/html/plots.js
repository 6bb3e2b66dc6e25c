// Readings under the pointer in plots against time, and a line at the time of the picture.
"use strict";

function shortNumber(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits)), size = Math.abs(rounded);
  const plain = size === 0 || (size >= 1e-3 && size < 1e7);
  return (plain ? String(rounded) : rounded.toExponential()).replace(/-/g, "\u2212");
}

// From [first pixel, last pixel, low, high, logarithmic], as io/plot/plot.c states an axis.
function plotScale([first, last, low, high, logarithmic]) {
  return {
    first, last,
    pixel: value => first + (last - first) * (value - low) / (high - low),
    value(pixel) {
      const coordinate = low + (high - low) * (pixel - first) / (last - first);
      if (logarithmic) return Number((10 ** coordinate).toPrecision(3));
      // A path has hundredths of a pixel, so further digits would be noise.
      const grain = 10 ** Math.ceil(Math.log10((high - low) / Math.abs(last - first) / 100));
      return Math.round(coordinate / grain) * grain;
    },
  };
}

class TimePlot {
  constructor(svg, tip) {
    this.svg = svg;
    [this.x, this.y] = JSON.parse(svg.dataset.scales).map(plotScale);
    this.cursor = document.createElementNS(svg.namespaceURI, "path");
    this.cursor.setAttribute("stroke", "#5b6775");
    this.cursor.setAttribute("stroke-dasharray", "3 3");
    svg.append(this.cursor);
    svg.querySelector("title").remove(); // its own tooltip would cover the reading
    svg.setAttribute("aria-label", svg.previousElementSibling.textContent);
    svg.onpointermove = event => this.showReading(event, tip);
    svg.onpointerleave = () => { tip.hidden = true; };
    svg.onclick = event => document.dispatchEvent(
      new CustomEvent("seek", {detail: this.x.value(this.pixelOf(event))}));
    document.addEventListener("shown", event => this.markTime(event.detail));
  }

  pixelOf(event) {
    const point = new DOMPoint(event.clientX, event.clientY);
    return point.matrixTransform(this.svg.getScreenCTM().inverse()).x;
  }

  markTime(time) {
    const pixel = this.x.pixel(time), inside = pixel >= this.x.first && pixel <= this.x.last;
    this.cursor.setAttribute("d", inside ? `M${pixel} ${this.y.first}V${this.y.last}` : "");
  }

  // Each curve's nearest point, with its own time.
  showReading(event, tip) {
    const pixel = this.pixelOf(event);
    const lines = [...this.svg.querySelectorAll(".curve")].flatMap(path => {
      const points = (path.getAttribute("d").match(/[^ML]+/g) ?? []).map(
        pair => pair.split(" ").map(Number));
      if (!points.length) return [];
      const [x, y] = points.reduce(
        (best, point) => Math.abs(point[0] - pixel) < Math.abs(best[0] - pixel) ? point : best);
      const label = path.dataset.label ? `${path.dataset.label}: ` : "";
      return `${label}${shortNumber(this.y.value(y), 6)} at ${shortNumber(this.x.value(x), 6)} ms`;
    });
    tip.textContent = lines.join("\n");
    tip.hidden = !lines.length;
    tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 24)}px`;
    tip.style.top = `${event.clientY + 14}px`;
  }
}

{
  const tip = Object.assign(document.createElement("div"), {className: "tip", hidden: true});
  document.body.append(tip);
  for (const svg of document.querySelectorAll("svg[data-across='time (ms)']"))
    new TimePlot(svg, tip);
}
