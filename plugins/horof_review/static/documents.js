// The list of documents: adding, renaming, removing and exporting them.
import { $, agreed, ask, make, query, say } from "./common.js";
import { download } from "./exporting.js";
import { saveWhenRead } from "./home.js";
import { message, t } from "./language.js";
import { open, openWhereLeft, refresh } from "./moving.js";
import { notify } from "./notices.js";
import { allSaved } from "./saving.js";
import { book, bookPath, on, state } from "./state.js";
import { isHome, showView } from "./views.js";

export const TRAINING = "training lines";
const PHOTO = /\.(jpe?g|png|heic|heif|webp|bmp|gif|avif|jp2|j2k|p[bgpn]m|tiff?)$/i;

const entries = new Map(); // the list's elements stay, so that focus does

function progressOf({ pages, read, outdated, statuses }) {
  const done = statuses.filter((status) => status === "done").length;
  if (read < pages) return [read, t("Read {read} of {pages}", { read, pages })];
  if (outdated) return [pages - outdated, t("Reading again: {outdated} to go", { outdated })];
  return [done, t("Done: {done} of {pages}", { done, pages })];
}

function showList() {
  for (const [key, entry] of entries) {
    if (!state.documents.some((each) => each.key === key)) entry.parentElement.remove(), entries.delete(key);
  }
  for (const each of state.documents) {
    if (!entries.has(each.key)) {
      const onclick = () => (showView("pages"), openWhereLeft(each.key));
      entries.set(each.key, make("button", { onclick }, make("span"), make("small"), make("progress")));
      $("#documents").append(make("li", {}, entries.get(each.key)));
    }
    const entry = entries.get(each.key);
    const [value, label] = progressOf(each);
    entry.ariaPressed = each.key === state.key;
    $("span", entry).textContent = each.name;
    $("small", entry).textContent = each.problem ? message(each.problem) : label;
    Object.assign($("progress", entry), { max: each.pages, value });
  }
  for (const id of ["tools", "desk", "book"]) $(`#${id}`).hidden = !book();
}

const refusals = () => $(isHome() ? "#problems" : "#refused");

/** The document that it is in, or null if it was refused. */
async function upload(file, key, isNew) {
  say(t("Adding {name}…", { name: file.name }));
  try {
    const added = await ask(`/documents${key ? `/${key}/files` : ""}${query({ name: file.name, ...(isNew && { new: "" }) })}`, "POST", file);
    added.warnings?.forEach(notify);
    return added;
  } catch (error) {
    refusals().append(make("li", {}, error.message));
    return null;
  }
}

/** Photos become one new document, in the order of their names. With a key, all go into that one. */
export async function add(files, key = null) {
  const [keys, converts] = [new Set(), isHome()];
  let photos = key;
  const areSeveral = files.filter(({ name }) => PHOTO.test(name)).length > 1;
  refusals().replaceChildren();
  for (const file of files.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }))) {
    const joins = key || PHOTO.test(file.name);
    const added = await upload(file, joins ? photos : null, joins && areSeveral);
    if (joins && added && (added.files.length > 1 || added.pages === 1)) photos ??= added.key;
    if (added) keys.add(added.key);
    await refresh();
  }
  say("");
  if (converts) saveWhenRead(keys);
  else if (keys.size && !key) showView("pages"), await openWhereLeft([...keys][0]);
}

async function rename() {
  $("#new-name").value = book().name;
  if (await agreed($("#renaming"))) await ask(bookPath(), "PATCH", { name: $("#new-name").value });
  await refresh();
}

async function remove() {
  $("#removing strong").textContent = book().name;
  if (!(await agreed($("#removing")))) return;
  await allSaved();
  await ask(bookPath(), "DELETE");
  const next = state.documents.find(({ key }) => key !== state.key);
  await (next ? openWhereLeft(next.key) : open(null));
  if (!next) showView("home");
}

async function exportDocument() {
  await allSaved();
  if ($("#format").value === TRAINING) {
    const { folder, lines, warnings } = await ask(`${bookPath()}/training`, "POST");
    warnings.forEach(notify);
    return say(lines ? t("Lines written to {folder}: {lines}.", { lines, folder }) : t("Correct or confirm some lines first."), { seconds: 40 });
  }
  say(t("Exporting…"), { seconds: 600 });
  (await download(state.key, $("#format").value)).forEach(notify);
  say("");
}

addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => (event.preventDefault(), event.dataTransfer.files.length && add([...event.dataTransfer.files])));
$("#add").onclick = () => $("#files").click();
$("#extend").onclick = () => $("#more-files").click();
$("#files").onchange = ({ target }) => (add([...target.files]), (target.value = ""));
$("#more-files").onchange = ({ target }) => (add([...target.files], state.key), (target.value = ""));
$("#rename").onclick = rename;
$("#remove").onclick = remove;
$("#export").onclick = exportDocument;
on("documents", showList);
