// Edits go to the server in order, and stay here until it has them.
import { ask, pause, say } from "./common.js";

const unsaved = new Map();
let sending = Promise.resolve();

export function save(path, text) {
  unsaved.set(path, text);
  sending = sending.then(sendAll);
}

export const allSaved = () => sending;

async function sendAll() {
  while (unsaved.size) {
    const [[path, text]] = unsaved;
    try {
      await ask(path, "PUT", { text });
      say("Saved");
    } catch (error) {
      say(`Not saved. ${error.message}`, { problem: true });
      if (![400, 404].includes(error.status)) {
        await pause(1000);
        continue;
      }
    }
    if (unsaved.get(path) === text) unsaved.delete(path);
  }
}

addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());
