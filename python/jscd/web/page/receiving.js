// What is being heard.

import { ask, byId, make, percent, say } from "./api.js";
import { figuresOf, linkTo, senderOf } from "./gallery.js";

const SHADES = [[13, 20, 19], [14, 62, 84], [22, 140, 128], [190, 214, 90], [255, 244, 200]];
let shownSpan;

function shade(level) {
  const place = (level / 256) * (SHADES.length - 1);
  const [low, high] = SHADES.slice(Math.floor(place));
  return [...low.map((part, n) => part + (high[n] - part) * (place % 1)), 255];
}

const PALETTE = Array.from({ length: 256 }, (_, level) => shade(level));

export function showWaterfall({ rows, span }) {
  const canvas = byId("waterfall");
  const context = canvas.getContext("2d");
  context.drawImage(canvas, 0, rows.length);
  rows.forEach((row, n) => {
    const pixels = Uint8ClampedArray.from([...atob(row)].flatMap((level) => PALETTE[level.charCodeAt(0)]));
    context.putImageData(new ImageData(pixels, canvas.width), 0, rows.length - 1 - n);
  });
  if (String(span) === shownSpan) return;
  shownSpan = String(span);
  const kilohertz = (share) => `${+((span[0] + share * (span[1] - span[0])) / 1000).toFixed(2)} kHz`;
  byId("axis").replaceChildren(...[0, 0.5, 1].map((share) => make("span", {}, kilohertz(share))));
}

export function showLatest(entry, heard) {
  const image = byId("latest");
  if (entry && image.getAttribute("src") !== linkTo(entry)) image.src = linkTo(entry);
  image.hidden = !entry;
  byId("no-picture").hidden = Boolean(entry);
  const isWaiting = heard.gathered != null;
  const words = isWaiting
    ? [heard.caption, `${percent(heard.gathered)} of what a first picture needs has come`]
    : entry ? [senderOf(entry), entry.caption, figuresOf(entry)] : [];
  say("latest-words", words.filter(Boolean).join(" · "));
}

export function showHeard({ heard, input, trouble }) {
  const or = (value, words) => (value == null ? "–" : words(value));
  const idle = !input ? "No input is chosen" : trouble ? input : `${input} has ended`;
  say("source", heard.source ?? idle);
  say("sender", or(heard.callsign, String));
  say("snr", or(heard.snr, (snr) => `${snr.toFixed(1)} dB`));
  say("level", or(heard.level, (level) => `${Math.round(level)} dBFS`));
  const hasPackets = heard.packets_heard != null;
  say("position", hasPackets ? `${heard.packets_heard} of ${heard.packets_wanted}` : or(heard.position, percent));
  byId("pass").value = hasPackets ? heard.packets_heard / heard.packets_wanted : heard.position ?? 0;
}

export async function decode(file) {
  say("decoding", `Decoding ${file.name}`);
  try {
    await ask("decode", { name: file.name }, file);
    say("decoding", `Decoded ${file.name}`);
  } catch (error) {
    say("decoding", error.message, true);
  }
}
