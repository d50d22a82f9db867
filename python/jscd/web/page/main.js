// Asks the station for its news, and hands files to the part that takes them.

import { ask, byId, make, say } from "./api.js";
import { edit, testCard } from "./editor.js";
import { showGallery } from "./gallery.js";
import { decode, showHeard, showLatest, showWaterfall } from "./receiving.js";
import { showSending } from "./sending.js";
import { loadSettings } from "./settings.js";

const [QUICK, SLOW] = [250, 2000]; // milliseconds between requests
let row = 0;
let newest;
let isConnected = false;
let shownNotices = "";

function showNotices(lines) {
  if (shownNotices === lines.join()) return;
  shownNotices = lines.join();
  byId("notices").replaceChildren(...lines.map((line) => make("li", {}, line)));
}

function showBadge(words, kind = "") {
  say("badge", words);
  byId("badge").className = `badge ${kind}`;
}

function badgeOf({ sending, heard, trouble }) {
  if (sending?.busy && sending.kind !== "practice") return ["On the air", "alarm"];
  if (heard.snr != null || heard.packets_heard != null) return ["Receiving", "good"];
  return [trouble ? "No input" : heard.source ? "Listening" : "Idle"];
}

async function refresh() {
  const state = await ask("state", { row });
  if (!isConnected) await loadSettings(); // a station that has started again has a new token
  isConnected = true;
  row = state.waterfall.next;
  say("own-call", state.callsign ?? "");
  showBadge(...badgeOf(state));
  showNotices([state.trouble, ...state.notices].filter(Boolean));
  showWaterfall(state.waterfall);
  showHeard(state);
  showSending(state);
  newest = (await showGallery(state.gallery)) ?? newest;
  showLatest(state.latest ?? newest, state.heard);
}

async function follow() {
  await refresh().catch(() => {
    isConnected = false;
    showBadge("No connection", "alarm");
    showNotices(["The station does not answer. The page will go on when it does."]);
  });
  setTimeout(follow, isConnected && !document.hidden ? QUICK : SLOW);
}

async function take(file) {
  if (!file || !document.body.classList.contains("controlling")) return;
  if (!file.type.startsWith("image/")) return decode(file);
  try {
    edit(await createImageBitmap(file));
  } catch {
    say("send-words", `${file.name} is not a picture that this browser can read`, true);
  }
}

for (const [id, accept] of [["choose-picture", "image/*"], ["choose-recording", ""]]) {
  byId(id).onclick = () => Object.assign(byId("file"), { accept, value: "" }).click();
}
byId("file").onchange = ({ target }) => take(target.files[0]);
byId("test-card").onclick = () => edit(testCard(byId("own-call").textContent || "TEST"));
document.onpaste = ({ clipboardData }) => take(clipboardData.files[0]);
document.ondragover = document.ondragleave = document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.toggle("dropping", event.type === "dragover");
  if (event.type === "drop") take(event.dataTransfer.files[0]);
};

follow();
