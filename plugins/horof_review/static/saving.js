// Edits go to the server in order, and stay here until it has them.
import { $, ask, pause, say } from "./common.js";
import { t } from "./language.js";
import { notify } from "./notices.js";
import { state, tell } from "./state.js";

const unsaved = [];
let sending = Promise.resolve();
let edits = 0;

/** The `line` is the one that the edit is to, if any. */
export function save(path, body, { method = "PUT", line = null } = {}) {
  const last = unsaved.length > 1 && unsaved.at(-1); // the first is on its way
  if (last.path === path) last.body = { ...body, was: last.body.was };
  else unsaved.push({ path, body, method, line, page: state.page });
  edits++;
  $("#saved").textContent = t("Saving…");
  return (sending = sending.then(sendAll));
}

export const allSaved = () => sending;
export const editsMade = () => edits;

function refused({ status, message }, { body, line }) {
  const isNew = typeof body.text === "string" && body.text !== body.was;
  if (status === 409) {
    if (isNew) line.clashes = true; // the server keeps it as a conflict
    tell("outdated");
  } else if (isNew) {
    line.notice?.remove();
    line.notice = notify(`${message}: ${body.text}`);
  }
}

async function sendAll() {
  while (unsaved.length) {
    const [edit] = unsaved;
    try {
      const { done } = await ask(edit.path, edit.method, edit.body);
      if (unsaved.length === 1) (edit.page.done = done), tell("done"), ($("#saved").textContent = t("Saved"));
    } catch (error) {
      $("#saved").textContent = t("Not saved");
      say(error.message, { problem: true });
      if (![400, 404, 409, 413].includes(error.status)) {
        await pause(1000);
        continue;
      }
      refused(error, edit);
    }
    unsaved.shift();
  }
}

addEventListener("beforeunload", (event) => unsaved.length && event.preventDefault());
