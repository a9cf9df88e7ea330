import { message, t } from "./language.js";

export const $ = (selector, within = document) => within.querySelector(selector);

/** Strings among the children become text, never markup. */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const query = (values) => `?${new URLSearchParams(values)}`;

// A tab keeps its name when it is reloaded, and a copy of it gets another.
const isReloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
const WINDOW = (sessionStorage.window = (isReloaded && sessionStorage.window) || crypto.randomUUID());

export async function request(path, method = "GET", body = undefined) {
  const isJson = body !== undefined && !(body instanceof Blob);
  const response = await fetch(`api${path}`, {
    method,
    body: isJson ? JSON.stringify(body) : body,
    headers: { "X-Window": WINDOW, ...(isJson && { "Content-Type": "application/json" }) },
  }).catch(() => {
    throw new Error(t("Horof isn't answering. Is it still running?"));
  });
  if (response.status === 403) throw new Error(t("Horof has a new address. Open it in another tab, and this one goes on."));
  if (!response.ok) {
    const problem = await response.json().catch(() => ({ error: response.statusText }));
    throw Object.assign(new Error(message(problem.error)), problem, { status: response.status });
  }
  return response;
}

export const ask = async (...parts) => (await request(...parts)).json();
export const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

let fading;
export function say(text, { problem = false, seconds = 4 } = {}) {
  Object.assign($("#status"), { textContent: text, className: problem ? "problem" : "" });
  clearTimeout(fading);
  fading = setTimeout(() => ($("#status").textContent = ""), 1000 * (problem ? Math.max(12, seconds) : seconds));
}

addEventListener("unhandledrejection", ({ reason }) => say(reason.message, { problem: true }));

export function fill(select, options, fallback = options[0]?.[0]) {
  const chosen = select.value;
  select.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
  select.value = options.some(([value]) => value === chosen) && chosen ? chosen : fallback;
}

/** A click on it leaves the cursor in the line that is being typed. */
export function keepsFocus(...elements) {
  for (const each of elements) each.addEventListener("mousedown", (event) => document.activeElement === $("#field") && event.preventDefault());
}

/** Whether the person said yes. */
export function agreed(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((answer) => (dialog.onclose = () => answer(dialog.returnValue === "yes")));
}
