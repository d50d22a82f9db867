// The folder of pictures, a page at a time.

import { ask, byId, make, say } from "./api.js";

const PAGE = 24;
let first = 0;
let shownVersion;
let shown = new Map();

export const linkTo = (entry) => `pictures/${encodeURIComponent(entry.name)}?version=${entry.version}`;

export function senderOf(entry) {
  const number = entry.number && `no. ${entry.number}`;
  return [entry.callsign, number, entry.practice && "practice"].filter(Boolean).join(" · ");
}

export function figuresOf(entry) {
  const time = `${entry.time.slice(0, 16).replace("T", " ")} UTC`;
  return entry.snr === undefined ? time : `${time} · ${entry.snr.toFixed(1)} dB`;
}

function item(entry) {
  const sender = senderOf(entry) || "No call sign";
  const image = make("img", { loading: "lazy", src: `${linkTo(entry)}&small`, alt: entry.caption || sender });
  return make(
    "li",
    {},
    make("a", { href: linkTo(entry), target: "_blank" }, image),
    make("strong", {}, sender),
    make("p", { dir: "auto" }, entry.caption ?? ""),
    make("p", { className: "quiet" }, figuresOf(entry)),
  );
}

async function load() {
  const { pictures, total } = await ask("gallery", { first, count: PAGE });
  // Items that have not changed stay, and keep the focus.
  shown = new Map(pictures.map((entry) => [linkTo(entry), shown.get(linkTo(entry)) ?? item(entry)]));
  const list = byId("pictures");
  const items = [...shown.values()];
  for (const old of [...list.children]) if (!items.includes(old)) old.remove();
  items.forEach((each, at) => list.children[at] === each || list.insertBefore(each, list.children[at] ?? null));
  const part = total > PAGE ? `${first + 1} to ${first + pictures.length} of ` : "";
  say("total", total ? `${part}${total} picture${total > 1 ? "s" : ""}` : "Pictures that arrive are kept here");
  byId("newer").hidden = !first;
  byId("older").hidden = first + PAGE >= total;
  return pictures;
}

/** Returns the newest picture, if it has looked. */
export async function showGallery(version) {
  if (version === shownVersion) return undefined;
  const pictures = await load();
  shownVersion = version;
  return first ? undefined : pictures[0];
}

for (const [id, step] of [["newer", -PAGE], ["older", PAGE]]) {
  byId(id).onclick = async () => {
    first = Math.max(first + step, 0);
    await load();
    byId("gallery").scrollIntoView();
  };
}
