// Starts the page where the work was left.
import { $, ask, fill } from "./common.js";
import "./comparing.js";
import { TRAINING } from "./documents.js";
import "./keys.js";
import { language, switchLanguage, t } from "./language.js";
import "./learning.js";
import { nextDoubtful, open, openWhereLeft, refresh } from "./moving.js";
import "./pad.js";
import "./pages.js";
import { allSaved } from "./saving.js";
import { state, tell } from "./state.js";
import "./styles.js";
import "./text.js";
import { showView } from "./views.js";
import "./windows.js";

async function loadPlugins() {
  const { recognizers, formats, roles } = await ask("/plugins");
  for (const role of roles.filter((each) => !$(`#role [value=${each}]`))) $("#role").add(new Option(role.replaceAll("-", " "), role));
  const named = (list) => list.map(({ name }) => [name, name]);
  for (const id of ["recognizer", "reader"]) fill($(`#${id}`), named(recognizers));
  fill($("#rival"), [["", t("nothing")], ...named(recognizers)]);
  fill($("#pad-recognizer"), named(recognizers.toSorted((a, b) => b.glyphs - a.glyphs)));
  fill($("#format"), [...formats.map((name) => [name, name]), [TRAINING, t("training lines")]], "docx");
}

const isWorking = ({ read, pages, outdated, lesson, problem }) => lesson?.running || (!problem && (read < pages || outdated));

async function quit() {
  await allSaved();
  await ask("/quit", "POST");
  state.documents = [];
  for (const part of document.querySelectorAll("#home, aside, #stage")) part.hidden = true;
  $("#stopped").hidden = false;
}

addEventListener("focus", () => loadPlugins().catch(() => {}));
$("#doubtful").onclick = nextDoubtful;
$("#show-keys").onclick = () => $("#keys").showModal();
for (const button of document.querySelectorAll(".language")) {
  Object.assign(button, { textContent: language === "bn" ? "English" : "বাংলা", onclick: () => allSaved().then(switchLanguage) });
}
for (const button of document.querySelectorAll(".quit")) button.onclick = quit;

const [key, number] = location.hash.slice(1).split("/");
loadPlugins().then(() => tell("documents")); // which chooses among the recognizers
await refresh();
setInterval(() => state.documents.some(isWorking) && refresh().catch(() => {}), 1000);
const linked = state.documents.find((each) => each.key === key);
const latest = linked ?? state.documents.filter(({ visited }) => visited).toSorted((a, b) => b.visited - a.visited)[0];
showView(latest ? "pages" : "home");
if (linked?.order.includes(Number(number)) && Number(number) !== linked.place[0]) open(key, Number(number));
else if (latest && !state.key) openWhereLeft(latest.key);
