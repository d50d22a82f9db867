// Requests to the station, and what every part of the page uses.

let token = location.hash.slice(1) || sessionStorage.getItem("token") || "";
history.replaceState(null, "", location.pathname);

export function keepToken(value) {
  token = value;
  sessionStorage.setItem("token", value);
}

/** The response. A refusal is thrown, with the station's own words. */
export async function request(name, query = {}, body = undefined) {
  const method = body === undefined ? "GET" : "POST";
  const headers = { "X-Token": token };
  const response = await fetch(`api/${name}?${new URLSearchParams(query)}`, { method, body, headers });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export const ask = async (...given) => (await request(...given)).json();

export const byId = (id) => document.getElementById(id);

/** All words reach the page through this or make(), so they stay text. */
export function say(id, text, isError = false) {
  const element = byId(id);
  if (element.textContent !== text) element.textContent = text;
  element.classList.toggle("error", isError);
}

export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const percent = (share) => `${Math.round(100 * share)}%`;
