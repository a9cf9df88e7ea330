// Warnings, which stay in view until they are closed.
import { $, make } from "./common.js";
import { t } from "./language.js";

export function notify(message) {
  const close = make("button", { className: "end", onclick: () => entry.remove() }, t("Close"));
  const entry = make("li", {}, make("span", {}, message), close);
  $("#notices").append(entry);
  return entry;
}
