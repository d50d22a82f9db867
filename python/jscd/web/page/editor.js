// The picture to send: its crop, and the caption that is drawn on it.

import { byId, make, percent } from "./api.js";

const LONGEST_SIDE = 1600;
const LEAST_CROP = 0.08;
const KEY_STEP = 0.02;
const WHOLE = { x: 0, y: 0, width: 1, height: 1 };
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

let source;
let crop = WHOLE;

export const hasPicture = () => Boolean(source);

const changed = () => document.dispatchEvent(new Event("edited"));
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

function canvasOf(width, height) {
  const scale = Math.min(LONGEST_SIDE / Math.max(width, height), 1);
  const [across, down] = [width, height].map((side) => Math.max(Math.round(side * scale), 1));
  const canvas = make("canvas", { width: across, height: down });
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
  context.fillRect(0, 0, across, down);
  return context;
}

function drawCaption(context, x, y, width, height) {
  const text = byId("caption").value;
  if (!byId("draw").checked || !text) return;
  context.font = "bold 100px sans-serif";
  const size = Math.min(height / 11, (94 * width) / context.measureText(text).width);
  const font = `bold ${size}px sans-serif`;
  Object.assign(context, { font, lineWidth: size / 5, lineJoin: "round", strokeStyle: "#000", fillStyle: "#fff" });
  const place = [x + 0.03 * width, y + height - size / 2];
  context.strokeText(text, ...place);
  context.fillText(text, ...place);
}

function cropOf({ width, height }) {
  return [crop.x * width, crop.y * height, crop.width * width, crop.height * height];
}

function draw() {
  if (!source) return;
  const shown = canvasOf(source.width, source.height).canvas;
  const canvas = Object.assign(byId("canvas"), { width: shown.width, height: shown.height });
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff" });
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(source, 0, 0, canvas.width, canvas.height);
  drawCaption(context, ...cropOf(canvas));
  const [left, top, width, height] = [crop.x, crop.y, crop.width, crop.height].map(percent);
  Object.assign(byId("crop").style, { left, top, width, height });
  const isWhole = crop.width === 1 && crop.height === 1;
  byId("crop").classList.toggle("whole", isWhole);
  byId("uncrop").hidden = isWhole;
}

function setCrop(value) {
  crop = value;
  draw();
  changed();
}

function nudged({ x, y, width, height }, across, down, sizes) {
  if (!sizes) return { x: clamp(x + across, 0, 1 - width), y: clamp(y + down, 0, 1 - height), width, height };
  return { x, y, width: clamp(width + across, LEAST_CROP, 1 - x), height: clamp(height + down, LEAST_CROP, 1 - y) };
}

export function edit(picture) {
  source = picture;
  byId("frame").hidden = false;
  byId("no-choice").hidden = true;
  setCrop(WHOLE);
}

/** As PNG. */
export function edited() {
  const part = cropOf(source);
  const context = canvasOf(part[2], part[3]);
  const { width, height } = context.canvas;
  context.drawImage(source, ...part, 0, 0, width, height);
  drawCaption(context, 0, 0, width, height);
  return new Promise((resolve) => context.canvas.toBlob(resolve));
}

export function testCard(words) {
  const context = canvasOf(640, 480);
  ["#eee", "#ed3", "#3cd", "#3b5", "#c4b", "#d33", "#34c", "#111"].forEach((colour, n) => {
    context.fillStyle = colour;
    context.fillRect(80 * n, 0, 80, 360);
    context.fillStyle = `hsl(0 0% ${(100 * n) / 7}%)`;
    context.fillRect(80 * n, 360, 80, 120);
  });
  for (let ring = 16; ring > 0; ring--) {
    context.fillStyle = ring % 2 ? "#111" : "#fff";
    context.beginPath();
    context.arc(320, 220, ring > 1 ? 110 + 15 * Math.sqrt(ring) : 122, 0, 2 * Math.PI);
    context.fill();
  }
  Object.assign(context, { fillStyle: "#fff", font: "bold 50px sans-serif", textAlign: "center" });
  context.fillText(words, 320, 238, 220);
  return context.canvas;
}

byId("crop").onpointerdown = (down) => {
  const [box, before, frame] = [byId("crop"), crop, byId("frame").getBoundingClientRect()];
  box.setPointerCapture(down.pointerId);
  box.onpointermove = ({ clientX, clientY }) => {
    const step = [(clientX - down.clientX) / frame.width, (clientY - down.clientY) / frame.height];
    setCrop(nudged(before, ...step, down.target === byId("grip")));
  };
  box.onlostpointercapture = () => (box.onpointermove = null);
};

byId("crop").onkeydown = (event) => {
  if (!ARROWS[event.key]) return;
  event.preventDefault();
  setCrop(nudged(crop, ...ARROWS[event.key].map((sign) => sign * KEY_STEP), event.shiftKey));
};

byId("uncrop").onclick = () => setCrop(WHOLE);
byId("caption").oninput = byId("draw").onchange = () => setCrop(crop);
