// Warnings, which stay in view until they are closed.
import { $, make } from "./common.js";
import { message, t } from "./language.js";

export function notify(text) {
  const close = make("button", { className: "end", onclick: () => entry.remove() }, t("Close"));
  const entry = make("li", {}, make("span", {}, message(text)), close);
  $("#notices").append(entry);
  return entry;
}
