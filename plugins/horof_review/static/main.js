// The list of documents, the tools above a page, and the keys.
import { $, ask, fill, make, pause, request, say } from "./common.js";
import "./pad.js";
import { allSaved } from "./saving.js";
import { Sheet } from "./sheet.js";

const TRAINING = "training lines";
const entries = new Map(); // the list's elements stay, so that focus does
let documents = [];
let place = { key: null, number: 1 };
let sheet = null;
let visit = 0;

const current = () => documents.find(({ key }) => key === place.key);

async function refresh() {
  documents = await ask("/documents");
  for (const { key, name, pages, read, problem } of documents) {
    if (!entries.has(key)) {
      const onclick = () => (showView("pages"), open(key, 1));
      entries.set(key, make("button", { onclick }, name, make("small"), make("progress", { max: pages })));
      $("#documents").append(make("li", {}, entries.get(key)));
    }
    const entry = entries.get(key);
    entry.ariaPressed = key === place.key;
    const length = `${pages} page${pages > 1 ? "s" : ""}`;
    $("small", entry).textContent = problem ?? (read < pages ? `Read ${read} of ${length}` : length);
    Object.assign($("progress", entry), { value: read, hidden: read >= pages });
  }
}

async function loadPlugins() {
  const { recognizers, formats } = await ask("/plugins");
  const named = (list) => list.map(({ name }) => [name, name]);
  fill($("#recognizer"), named(recognizers));
  fill($("#rival"), [["", "nothing"], ...named(recognizers)]);
  fill($("#pad-recognizer"), named(recognizers.toSorted((a, b) => b.glyphs - a.glyphs)));
  fill($("#format"), [...formats, TRAINING].map((name) => [name, name]), "txt");
}

/** Null if the user has gone elsewhere meanwhile. */
async function whenRead(path, thisVisit) {
  while (thisVisit === visit) {
    const answer = await ask(path);
    if (!answer.waiting) return thisVisit === visit ? answer : null;
    say("Reading…", { seconds: 0.5 });
    await pause(250);
  }
  return null;
}

async function open(key, number) {
  const thisVisit = ++visit;
  place = { key, number };
  const { pages, recognizer } = current();
  place.number = Math.min(Math.max(Math.round(number) || 1, 1), pages);
  history.replaceState(null, "", `#${key}/${place.number}`);
  Object.assign($("#number"), { value: place.number, max: pages });
  $("#length").textContent = `of ${pages}`;
  $("#recognizer").value = recognizer;
  const rival = $("#rival").value;
  const hidden = { welcome: true, tools: false, sheets: Boolean(rival), comparison: !rival };
  for (const [id, value] of Object.entries(hidden)) $(`#${id}`).hidden = value;
  for (const stale of ["#text", "#outlines", "#comparison"]) $(stale).replaceChildren();
  sheet = null;
  await Promise.all([allSaved(), refresh()]);
  const path = `/documents/${key}/pages/${place.number}`;
  const answer = await whenRead(rival ? `${path}/compare?with=${encodeURIComponent(rival)}` : path, thisVisit);
  if (answer && rival) showComparison(answer);
  else if (answer) sheet = new Sheet(path, answer);
}

function showComparison({ names, sides, error }) {
  const line = (words) => make("p", {}, ...words.flatMap(([text, differs]) => [differs ? make("mark", {}, text) : text, " "]));
  const side = (lines, i) => make("section", { tabIndex: 0 }, make("h2", {}, names[i]), ...lines.map(line));
  $("#comparison").replaceChildren(...sides.map(side));
  if (error) say(error, { problem: true });
}

async function turn(step) {
  const number = place.number + step;
  if (!current() || number < 1 || number > current().pages) return false;
  await open(place.key, number);
  return true;
}

async function nextDoubtful() {
  while (sheet && !sheet.nextDoubtful()) {
    if (!(await turn(1))) return say("No more doubtful words.");
  }
}

async function add(files) {
  let first = null;
  for (const file of files) {
    say(`Adding ${file.name}…`);
    try {
      const added = await ask(`/documents?name=${encodeURIComponent(file.name)}`, "POST", file);
      first ??= added.key;
      await refresh();
    } catch (error) {
      $("#documents").append(make("li", { className: "note", role: "alert" }, error.message));
    }
  }
  if (first) showView("pages"), await open(first, 1);
}

async function exportDocument() {
  await allSaved();
  const { key, recognizer } = current();
  if ($("#format").value === TRAINING) {
    const { folder, lines } = await ask(`/documents/${key}/training`, "POST");
    const command = `horof train ${recognizer} "${folder}" --from ${recognizer} -o mine.horof`;
    return say(lines ? `Wrote ${lines} lines. Train with: ${command}` : "Correct or confirm some lines first.", { seconds: 40 });
  }
  say("Exporting…");
  const response = await request(`/documents/${key}/export/${encodeURIComponent($("#format").value)}`);
  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: decodeURIComponent(response.headers.get("X-File-Name")) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function showView(name) {
  for (const view of ["pages", "pad"]) {
    $(`#${view}`).hidden = view !== name;
    $(`#show-${view}`).ariaPressed = view === name;
  }
}

function actionFor({ key, code, altKey, ctrlKey, metaKey, target }) {
  if (ctrlKey || metaKey || $("#pages").hidden) return null;
  if (key === "F8" || (altKey && code === "KeyN")) return nextDoubtful;
  if (altKey && /^Digit[1-4]$/.test(code)) return () => sheet?.take(code.at(-1) - 1);
  if (target.matches("select, #number, #comparison *")) return null;
  const turnAndEdit = (step) => async () => (await turn(step)) && sheet?.select(0);
  return {
    ArrowDown: () => sheet?.select(sheet.selected + 1),
    ArrowUp: () => sheet?.select(sheet.selected - 1),
    PageDown: turnAndEdit(1),
    PageUp: turnAndEdit(-1),
    Enter: target === sheet?.input && (() => sheet.confirm()),
  }[key];
}

addEventListener("keydown", (event) => {
  // While an input method composes, arrows and Enter choose among its candidates.
  const action = !event.isComposing && event.keyCode !== 229 && actionFor(event);
  if (action) event.preventDefault(), action();
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => (event.preventDefault(), add([...event.dataTransfer.files])));
addEventListener("focus", loadPlugins);
$("#add").onclick = () => $("#files").click();
$("#files").onchange = ({ target }) => (add([...target.files]), (target.value = ""));
$("#previous").onclick = () => turn(-1);
$("#next").onclick = () => turn(1);
$("#number").onchange = ({ target }) => open(place.key, target.valueAsNumber);
$("#rival").onchange = () => open(place.key, place.number);
$("#doubtful").onclick = nextDoubtful;
$("#export").onclick = exportDocument;
$("#show-pages").onclick = () => showView("pages");
$("#show-pad").onclick = () => showView("pad");
$("#recognizer").onchange = async ({ target }) => {
  await ask(`/documents/${place.key}`, "PATCH", { recognizer: target.value }).finally(async () => {
    await refresh();
    open(place.key, place.number);
  });
};

await Promise.all([loadPlugins(), refresh()]);
setInterval(() => documents.some(({ read, pages }) => read < pages) && refresh().catch(() => {}), 1000);
const [key, number] = location.hash.slice(1).split("/");
if (documents.length) open(entries.has(key) ? key : documents[0].key, Number(number));
