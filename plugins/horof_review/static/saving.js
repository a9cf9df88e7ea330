// Edits go to the server in order, and stay here until it has them.
import { $, ask, pause, say } from "./common.js";
import { t } from "./language.js";
import { tell } from "./state.js";

const unsaved = [];
let sending = Promise.resolve();

export function save(path, body, method = "PUT") {
  const last = unsaved.length > 1 && unsaved.at(-1); // the first is on its way
  if (last.path === path) last.body = body;
  else unsaved.push({ path, body, method });
  $("#saved").textContent = t("Saving…");
  return (sending = sending.then(sendAll));
}

export const allSaved = () => sending;

async function sendAll() {
  while (unsaved.length) {
    const [{ path, body, method }] = unsaved;
    try {
      await ask(path, method, body);
      if (unsaved.length === 1) $("#saved").textContent = t("Saved");
    } catch (error) {
      const isRefused = [400, 404, 409].includes(error.status);
      $("#saved").textContent = t("Not saved");
      say(isRefused && body.text ? `${error.message}: ${body.text}` : error.message, { problem: true, seconds: isRefused ? 600 : 0 });
      if (error.status === 409) tell("outdated");
      if (!isRefused) {
        await pause(1000);
        continue;
      }
    }
    unsaved.shift();
  }
}

addEventListener("beforeunload", (event) => unsaved.length && event.preventDefault());
