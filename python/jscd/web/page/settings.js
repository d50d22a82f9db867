// The settings that the station keeps.

import { ask, byId, keepToken, make, percent, say } from "./api.js";

const form = byId("settings");
const SLIDERS = { snr: (value) => `${value} dB`, loss: percent, drive: percent };
const sliderOf = (name) => byId(`${name}-row`).querySelector("input");
let known;

export const chosenMode = () => known?.modes.find(({ name }) => name === known.settings.mode);

function showSlider(name) {
  byId(`${name}-row`).querySelector("output").value = SLIDERS[name](sliderOf(name).value);
}

function show(answer) {
  known = answer;
  keepToken(answer.token);
  const { settings, modes, cards } = answer;
  for (const [name, names] of Object.entries(cards)) {
    form[name].replaceChildren(new Option("None", ""), ...names.map((each) => new Option(each, each)));
  }
  for (const name of ["callsign", "rig", ...Object.keys(cards)]) form[name].value = settings[name] ?? "";
  byId("mode").replaceChildren(...modes.map(({ name, summary }) => make("option", { value: name }, `${name}: ${summary}`)));
  byId("mode").value = settings.mode;
  for (const name of Object.keys(SLIDERS)) {
    sliderOf(name).value = settings[name];
    showSlider(name);
  }
}

function setOpen(isOpen) {
  form.hidden = !isOpen;
  byId("open-settings").ariaExpanded = isOpen;
  (isOpen ? form.callsign : byId("open-settings")).focus();
}

const change = (changes) => ask("change", {}, JSON.stringify(changes));
const complain = (error) => say("send-words", error.message, true);

/** Without the token, the page only watches. */
export async function loadSettings() {
  const isFirst = !known;
  try {
    show(await ask("settings"));
  } catch {
    known = undefined;
  }
  document.body.classList.toggle("controlling", Boolean(known));
  if (isFirst && known && !known.settings.callsign) {
    say("settings-title", "Set up your station");
    byId("welcome").hidden = false;
    setOpen(true);
  }
}

byId("open-settings").onclick = () => setOpen(form.hidden);
byId("close-settings").onclick = () => setOpen(false);

form.onsubmit = async (event) => {
  event.preventDefault();
  try {
    show(await change(Object.fromEntries(new FormData(form))));
    say("settings-error", "");
    setOpen(false);
  } catch (error) {
    say("settings-error", error.message, true);
  }
};

byId("mode").onchange = async () => {
  await change({ mode: byId("mode").value }).then(show, complain);
  document.dispatchEvent(new Event("edited"));
};

for (const name of Object.keys(SLIDERS)) {
  sliderOf(name).oninput = () => showSlider(name);
  sliderOf(name).onchange = () => change({ [name]: sliderOf(name).value }).catch(complain);
}
