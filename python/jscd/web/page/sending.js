// Sending the picture, and showing how it would arrive.

import { ask, byId, make, percent, request, say } from "./api.js";
import { edited, hasPicture } from "./editor.js";
import { chosenMode } from "./settings.js";

const PAUSE = 400; // milliseconds after an edit
const BUSY = { air: "On the air", tune: "Tuning: raise the drive until the ALC just moves", practice: "Practising" };
const routes = document.getElementsByName("route");
let edits = 0;
let hadOutput;
let shownEnding;

const caption = () => ({ caption: byId("caption").value });
const complain = (error) => say("send-words", error.message, true);
const wordsUnder = (image) => image.closest("figure").lastElementChild;
const route = () => [...routes].find(({ checked }) => checked).value;

function showArrival(id, { words, picture }) {
  const image = byId(id);
  if (picture) image.src = picture;
  else image.removeAttribute("src");
  image.classList.remove("stale");
  wordsUnder(image).textContent = picture ? words : `${words}: no picture`;
}

/** Each step is passed over if a later edit has come. */
async function preview(edit) {
  const picture = await edited();
  const { width, height, seconds, packets } = await ask("outline", caption(), picture);
  if (edit !== edits) return;
  say("outline", `${width} × ${height}, ${packets ? `${packets} packets` : `${seconds.toFixed(0)} s on the air`}`);
  for (const id of ["weak", "strong"]) {
    const arrival = await ask("arrival", { ...caption(), [id]: "" }, picture);
    if (edit !== edits) return;
    showArrival(id, arrival);
  }
}

document.addEventListener("edited", () => {
  if (!hasPicture()) return;
  const edit = ++edits;
  byId("arrivals").hidden = false;
  for (const image of [byId("weak"), byId("strong")]) {
    image.classList.add("stale");
    wordsUnder(image).textContent = "Working out how it would arrive";
  }
  const fail = (error) => {
    byId("arrivals").hidden = true;
    say("outline", "");
    complain(error);
  };
  if (byId("send-words").classList.contains("error")) say("send-words", "");
  setTimeout(() => edit === edits && preview(edit).catch(fail), PAUSE);
});

function showProgress(job) {
  byId("sent").value = job?.busy ? job.share : 0;
  const ending = job && !job.busy ? job.error ?? (job.stopped ? "Stopped" : job.kind === "tune" ? "" : "Sent") : undefined;
  if (job?.busy) say("send-words", `${BUSY[job.kind]}, ${percent(job.share)}`);
  else if (ending !== shownEnding) say("send-words", ending ?? "", Boolean(job?.error));
  shownEnding = ending;
}

export function showSending({ sending, output }) {
  if (Boolean(output) !== hadOutput) routes[output ? 0 : 1].checked = true;
  hadOutput = Boolean(output);
  routes[0].disabled = !output;
  const [mode, isBusy, isPractice] = [chosenMode(), Boolean(sending?.busy), route() === "practise"];
  byId("start").disabled = isBusy || !hasPicture();
  byId("stop").disabled = !isBusy;
  byId("tune").disabled = isBusy;
  byId("save").disabled = !hasPicture();
  say("save", mode?.ending === ".wav" ? "Save the sound" : "Save as a file");
  byId("tune").hidden = byId("drive-row").hidden = isPractice || mode?.packets;
  byId("snr-row").hidden = !isPractice || mode?.packets;
  byId("loss-row").hidden = !isPractice || !mode?.packets;
  showProgress(sending);
}

async function start(...given) {
  say("send-words", "");
  await ask(...given).then(() => (shownEnding = undefined), complain);
}

const stop = () => ask("stop", {}, "").catch(complain);

byId("start").onclick = async () => start(route(), caption(), await edited());
byId("tune").onclick = () => start("tune", {}, "");
byId("arrivals").onclick = () => byId("arrivals").classList.toggle("large");
byId("stop").onclick = stop;
document.addEventListener("keydown", ({ key }) => key === "Escape" && !byId("stop").disabled && stop());

byId("save").onclick = async () => {
  try {
    const href = URL.createObjectURL(await (await request("record", caption(), await edited())).blob());
    make("a", { href, download: `picture-${chosenMode().name}${chosenMode().ending}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  } catch (error) {
    complain(error);
  }
};
