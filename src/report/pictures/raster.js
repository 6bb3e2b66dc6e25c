// Triangles into pixels, with a depth buffer. Plain loops work where a desktop has no WebGL.

// 256 colours along evenly spaced stops.
function palette(stops) {
  const colours = new Uint8Array(3 * 256);
  const channel = (stop, k) => parseInt(stops[stop].slice(2 * k, 2 * k + 2), 16);
  for (let i = 0; i < 256; i++) {
    const at = i / 255 * (stops.length - 1), stop = Math.min(Math.floor(at), stops.length - 2);
    for (let k = 0; k < 3; k++)
      colours[3 * i + k] = channel(stop, k) * (stop + 1 - at) + channel(stop + 1, k) * (at - stop);
  }
  return colours;
}

// Van der Walt and Smith's viridis, which is in the public domain.
const COLOURS = palette(
  ["440154", "472d7b", "3b528b", "2c728e", "21918c", "28ae80", "5ec962", "addc30", "fde725"]);
const NO_VALUE = 200;

class Raster {
  constructor(width, height) {
    this.canvas = Object.assign(document.createElement("canvas"), {width, height});
    this.image = new ImageData(width, height);
    this.depths = new Float32Array(width * height);
    this.levels = new Float32Array(width * height); // the field, from 0 to 1; NaN off the mesh
  }

  // x and y are in pixels, and z rises towards the eye. A facet is three vertices and a bit for
  // each side that is an edge of a cell.
  draw({x, y, z, levels, facets, lit, edgeWidth}) {
    this.image.data.fill(255);
    this.depths.fill(-Infinity);
    this.levels.fill(NaN);
    for (let f = 0; f < facets.length; f += 4)
      this.drawFacet(x, y, z, levels, facets[f], facets[f + 1], facets[f + 2],
                     edgeWidth ? facets[f + 3] : 0, lit, edgeWidth);
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
  }

  drawFacet(x, y, z, levels, a, b, c, edges, lit, edgeWidth) {
    const ux = x[b] - x[a], uy = y[b] - y[a], uz = z[b] - z[a];
    const vx = x[c] - x[a], vy = y[c] - y[a], vz = z[c] - z[a];
    const area = ux * vy - uy * vx;
    if (!(Math.abs(area) > 1e-9)) return;
    const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz;
    const facing = Math.sign(area) * (-0.3 * nx - 0.42 * ny + 0.856 * area) /
                   Math.sqrt(nx * nx + ny * ny + area * area);
    const light = lit ? 0.66 + 0.38 * Math.max(facing, 0) : 1;
    // The barycentric coordinate below which a pixel lies on each side's line.
    const line = (bit, dx, dy) =>
      edges & bit ? edgeWidth * Math.sqrt(dx * dx + dy * dy) / Math.abs(area) : -1;
    const lineA = line(1, vx - ux, vy - uy), lineB = line(2, vx, vy), lineC = line(4, ux, uy);

    const {width, height, data} = this.image, {depths, levels: seen} = this;
    const left = Math.max(Math.ceil(Math.min(x[a], x[b], x[c])), 0);
    const right = Math.min(Math.max(x[a], x[b], x[c]), width - 1);
    const top = Math.max(Math.ceil(Math.min(y[a], y[b], y[c])), 0);
    const bottom = Math.min(Math.max(y[a], y[b], y[c]), height - 1);
    for (let row = top; row <= bottom; row++)
      for (let column = left; column <= right; column++) {
        const dx = column - x[a], dy = row - y[a], at = row * width + column;
        const wb = (dx * vy - dy * vx) / area, wc = (dy * ux - dx * uy) / area, wa = 1 - wb - wc;
        const depth = z[a] + wb * uz + wc * vz;
        if (wa < -1e-6 || wb < -1e-6 || wc < -1e-6 || depth <= depths[at]) continue;
        depths[at] = depth;
        const level = seen[at] = wa * levels[a] + wb * levels[b] + wc * levels[c];
        const colour = 3 * Math.round(255 * Math.min(Math.max(level, 0), 1));
        const haze = wa < lineA || wb < lineB || wc < lineC ? 0.3 : 0;
        for (let k = 0; k < 3; k++) {
          const plain = light * (Number.isNaN(level) ? NO_VALUE : COLOURS[colour + k]);
          data[4 * at + k] = plain + haze * (255 - plain);
        }
      }
  }
}
