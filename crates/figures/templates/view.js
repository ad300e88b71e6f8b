"use strict";
// Turns the 3-D views. Positions are km east, north and down from the middle of a view's box.

const RADIANS = Math.PI / 180;
// Each event is six 16-bit numbers: east, north, down, time's level, radius in tenths of a pixel, plane.
const FIELDS = 6;
const NO_VALUE = 0xffff;
const GREY = "#b4b4b4";

function unpack(base64) {
  const bytes = atob(base64);
  const number = (_, index) => bytes.charCodeAt(2 * index) | (bytes.charCodeAt(2 * index + 1) << 8);
  return Uint16Array.from({ length: bytes.length / 2 }, number);
}

// A colour as the four bytes of an opaque pixel.
function pixelOf(colour) {
  const channels = [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16));
  return new Uint32Array(Uint8Array.of(...channels, 255).buffer)[0];
}

// The function from a position to pixels right and down, and its distance from the eye. There is no perspective.
function projector({ azimuth, plunge, zoom, focus }, scene, width, height) {
  const scale = (zoom * Math.min(width / scene.reach[0], height / scene.reach[1])) / 2;
  const [right, down, ahead] = eyeAxes(azimuth, plunge);
  const along = (axis, x, y, z) => axis[0] * (x - focus[0]) + axis[1] * (y - focus[1]) + axis[2] * (z - focus[2]);
  const project = (x, y, z) => [
    width / 2 + scale * along(right, x, y, z),
    height / 2 + scale * along(down, x, y, z),
    along(ahead, x, y, z),
  ];
  return { project, scale };
}

function eyeAxes(azimuth, plunge) {
  const [east, north] = [Math.sin(azimuth * RADIANS), Math.cos(azimuth * RADIANS)];
  const [sin, cos] = [Math.sin(plunge * RADIANS), Math.cos(plunge * RADIANS)];
  return [[north, -east, 0], [-east * sin, -north * sin, cos], [east * cos, north * cos, sin]];
}

// Stamps each event as a disc, keeping the nearest at each pixel. That needs no sorting.
function stampEvents(image, events, scene, project, colourBy, magnify) {
  const { width, height } = image;
  const pixels = new Uint32Array(image.data.buffer);
  const nearest = new Float32Array(pixels.length).fill(Infinity);
  const ramp = scene.ramp.map(pixelOf);
  const planes = scene.planes.map((plane) => pixelOf(plane.colour));
  const grey = pixelOf(GREY);
  const colourOf = {
    surface: (at) => planes[events[at + 5]],
    time: (at) => ramp[events[at + 3]],
    depth: (at) => ramp[Math.floor((ramp.length * events[at + 2]) / (NO_VALUE + 1))],
  }[colourBy];
  const km = (at, axis) => (events[at + axis] / NO_VALUE - 0.5) * scene.size[axis];
  for (let at = 0; at < events.length; at += FIELDS) {
    const [x, y, ahead] = project(km(at, 0), km(at, 1), km(at, 2));
    const colour = colourOf(at) ?? grey;
    // Grey events are only a backdrop, and hide no others.
    const distance = colour === grey ? 1e30 : ahead;
    const radius = Math.max(0.71, (magnify * events[at + 4]) / 10);
    const [lastRow, lastColumn] = [Math.min(height - 1, y + radius), Math.min(width - 1, x + radius)];
    for (let row = Math.max(0, Math.ceil(y - radius)); row <= lastRow; row++) {
      for (let column = Math.max(0, Math.ceil(x - radius)); column <= lastColumn; column++) {
        const pixel = row * width + column;
        if ((row - y) ** 2 + (column - x) ** 2 <= radius ** 2 && distance < nearest[pixel]) {
          nearest[pixel] = distance;
          pixels[pixel] = colour;
        }
      }
    }
  }
}

function trace(pen, points) {
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  pen.closePath();
}

function label(pen, text, [x, y]) {
  Object.assign(pen, { strokeStyle: "#fff", fillStyle: "#1a1a1a", lineWidth: 3, globalAlpha: 1 });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

function drawBox(pen, scene, project, plunge) {
  const corner = ([x, y], z) => project(x * scene.size[0] / 2, y * scene.size[1] / 2, z * scene.size[2] / 2);
  const sides = [[-1, -1], [1, -1], [1, 1], [-1, 1]];
  Object.assign(pen, { strokeStyle: "#999", lineWidth: 0.6 });
  const edges = sides.map((side) => [corner(side, -1), corner(side, 1)]);
  for (const outline of [...edges, edges.map((edge) => edge[0]), edges.map((edge) => edge[1])]) {
    trace(pen, outline);
    pen.stroke();
  }
  const [top, bottom] = edges.reduce((a, b) => (b[0][0] < a[0][0] ? b : a));
  if (Math.abs(plunge) < 80 && bottom[1] - top[1] > 14) {
    pen.textAlign = "right";
    [top, bottom].forEach(([x, y], end) => {
      const text = scene.depths[end];
      label(pen, text, [Math.max(x - 4, pen.measureText(text).width + 4), y]);
    });
  }
}

function drawPlanes(pen, scene, project) {
  for (const { colour, outline, wires } of scene.planes) {
    trace(pen, outline.map((corner) => project(...corner)));
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: 1.2, globalAlpha: 0.1 });
    pen.fill();
    pen.globalAlpha = 1;
    pen.stroke();
    pen.beginPath();
    for (const wire of wires) {
      wire.forEach((point, index) => pen[index ? "lineTo" : "moveTo"](...project(...point)));
    }
    pen.lineWidth = 0.5;
    pen.stroke();
  }
}

function drawCompassAndScale(pen, eye, pixelsPerKm, width, height) {
  const [right, down] = eyeAxes(eye.azimuth, eye.plunge);
  pen.textAlign = "center";
  for (const [axis, name, sign] of [[0, "E", 1], [1, "N", 1], [2, "Up", -1]]) {
    const at = (length) => [width - 48 + sign * length * right[axis], height - 48 + sign * length * down[axis]];
    if (Math.hypot(right[axis], down[axis]) > 0.15) {
      Object.assign(pen, { strokeStyle: "#1a1a1a", lineWidth: 1.2 });
      trace(pen, [at(0), at(26)]);
      pen.stroke();
      label(pen, name, at(26 + 10 / Math.hypot(right[axis], down[axis])));
    }
  }
  const rough = 110 / pixelsPerKm;
  const power = 10 ** Math.floor(Math.log10(rough));
  const km = power * ([5, 2].find((step) => step * power <= rough) ?? 1);
  label(pen, km < 1 ? `${+(1000 * km).toPrecision(1)} m` : `${km} km`, [16 + (km * pixelsPerKm) / 2, height - 27]);
  pen.fillRect(16, height - 17, km * pixelsPerKm, 2);
}

function start(view) {
  const scene = JSON.parse(view.dataset.scene);
  const events = unpack(view.dataset.events);
  const [canvas, choice, readout] = ["canvas", "select", "output"].map((name) => view.querySelector(name));
  const pen = canvas.getContext("2d");
  const home = () => ({ azimuth: scene.azimuth, plunge: scene.plunge, zoom: 1, focus: [0, 0, 0] });
  let eye = home();
  let isDue = false;

  function draw() {
    isDue = false;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (width === 0 || height === 0) return;
    // At least two pixels to one of the page's, which smooths the discs.
    const fineness = Math.min(3, Math.max(2, devicePixelRatio));
    [canvas.width, canvas.height] = [Math.round(fineness * width), Math.round(fineness * height)];
    const image = pen.createImageData(canvas.width, canvas.height);
    const fine = projector(eye, scene, image.width, image.height);
    const magnify = fineness * Math.min(2.5, (eye.zoom * Math.min(1, width / 700)) ** 0.4);
    stampEvents(image, events, scene, fine.project, choice.value, magnify);
    pen.putImageData(image, 0, 0);

    const { project, scale } = projector(eye, scene, width, height);
    pen.scale(fineness, fineness);
    Object.assign(pen, { font: "12px system-ui, sans-serif", textBaseline: "middle", lineJoin: "round" });
    drawBox(pen, scene, project, eye.plunge);
    if (choice.value === "surface") drawPlanes(pen, scene, project);
    drawCompassAndScale(pen, eye, scale, width, height);
    const azimuth = ((Math.round(eye.azimuth) % 360) + 360) % 360;
    const tilt = `${Math.abs(Math.round(eye.plunge))}° ${eye.plunge < 0 ? "up" : "down"}`;
    readout.textContent = `Looking towards ${azimuth}°, ${tilt}`;
    view.querySelectorAll(".key").forEach((key) => (key.hidden = key.dataset.key !== choice.value));
  }

  function change(changes) {
    eye = { ...eye, ...changes };
    if (!isDue) requestAnimationFrame(draw);
    isDue = true;
  }
  const zoom = (factor) => change({ zoom: Math.min(200, Math.max(0.3, eye.zoom * factor)) });
  const turn = (x, y) =>
    change({ azimuth: eye.azimuth + 0.4 * x, plunge: Math.min(90, Math.max(-90, eye.plunge + 0.4 * y)) });
  function move(x, y) {
    const { scale } = projector(eye, scene, canvas.clientWidth, canvas.clientHeight);
    const [right, down] = eyeAxes(eye.azimuth, eye.plunge);
    change({ focus: eye.focus.map((km, axis) => km - (x * right[axis] + y * down[axis]) / scale) });
  }
  const actions = {
    above: () => change({ azimuth: 0, plunge: 90 }),
    edge: () => change({ azimuth: scene.strike, plunge: 0 }),
    reset: () => change(home()),
    in: () => zoom(1.4),
    out: () => zoom(1 / 1.4),
  };

  const pointers = new Map();
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
  });
  canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    pointers.set(event.pointerId, event);
    const [x, y] = [event.clientX - before.clientX, event.clientY - before.clientY];
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    if (!other) return (event.shiftKey ? move : turn)(x, y);
    const gap = (pointer) => Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) || 1;
    zoom(gap(event) / gap(before));
    move(x / 2, y / 2);
  });
  // Until the view is clicked, the wheel scrolls the page past it. A pinch on a touchpad sets ctrlKey.
  canvas.addEventListener("wheel", (event) => {
    if (document.activeElement !== canvas && !event.ctrlKey) return;
    event.preventDefault();
    zoom(Math.exp(-Math.max(-50, Math.min(50, event.deltaY)) / 200));
  }, { passive: false });
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const action = actions[{ "+": "in", "=": "in", "-": "out", Home: "reset" }[event.key]];
    if (!(step || action) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (step) (event.shiftKey ? move : turn)(12.5 * step[0], 12.5 * step[1]);
    else action();
  });
  view.querySelectorAll("button").forEach((button) => button.addEventListener("click", actions[button.dataset.do]));
  choice.addEventListener("change", () => change({}));

  view.style.setProperty("--ramp", `linear-gradient(90deg, ${scene.ramp})`);
  view.querySelector(".live").hidden = false;
  view.classList.add("is-live");
  new ResizeObserver(() => change({})).observe(canvas);
}

document.querySelectorAll(".view").forEach(start);
