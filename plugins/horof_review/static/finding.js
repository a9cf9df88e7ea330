// Find and replace through the book, and the offer to repeat a correction.
import { $, agreed, ask, make, query, say } from "./common.js";
import { t } from "./language.js";
import { open, reopen, select } from "./moving.js";
import { showPane } from "./panes.js";
import { allSaved } from "./saving.js";
import { book, bookPath, on, positionOf, state } from "./state.js";
import { inTurn } from "./structure.js";

let found = [];
let latest = 0;
let searched = null; // the document's key
const unticked = new Map(); // for each document and text that was sought, the matches to leave alone
let sought = "";

const isSame = (one, other) => ["page", "line", "text", "start"].every((name) => one[name] === other[name]);

/** Whether a match may be the unticked one, whose line may have changed or moved since. */
function mayBe(match, old) {
  if (match.page !== old.page) return false;
  if (match.text !== old.text) return match.line === old.line && !found.some((each) => isSame(each, old));
  return match.start === old.start && (match.line === old.line || !found.some((each) => isSame(each, old)));
}

function ticked() {
  const boxes = $("#matches").querySelectorAll("input");
  return found.filter((_, index) => boxes[index].checked);
}

function noteTicks() {
  const unlisted = unticked.get(sought).filter((old) => !found.some((match) => mayBe(match, old)));
  const chosen = new Set(ticked());
  unticked.set(sought, [...unlisted, ...found.filter((match) => !chosen.has(match))]);
  Object.assign($("#all"), { checked: chosen.size > 0, indeterminate: 0 < chosen.size && chosen.size < found.length });
}

function tickAll() {
  const checked = ticked().length < found.length;
  for (const box of $("#matches").querySelectorAll("input")) box.checked = checked;
  if (found.length) noteTicks();
}

function entry(match) {
  const { page, line, start, end, text } = match;
  const src = `api${bookPath()}/pages/${page}/lines/${line}/picture${query({ start, end, search: latest })}`;
  const onclick = () => (page === state.number ? select(line) : open(state.key, page, line));
  const words = make("span", {}, text.slice(0, start), make("mark", {}, text.slice(start, end)), text.slice(end));
  const place = t("Page {number}", { number: positionOf(page) });
  return make("li", {},
    make("input", { type: "checkbox", checked: !unticked.get(sought).some((old) => mayBe(match, old)), ariaLabel: `${place}: ${text}` }),
    make("button", { type: "button", onclick }, make("img", { loading: "lazy", src, alt: "" }), words, make("small", {}, place)));
}

async function search() {
  const [own, wanted] = [++latest, $("#wanted").value];
  const flags = ["whole", "unchecked"].filter((name) => $(`#${name}`).checked).map((name) => [name, ""]);
  await allSaved();
  const { total, matches } = await ask(`${bookPath()}/matches${query([["text", wanted], ...flags])}`);
  if (own !== latest) return;
  [found, searched, sought] = [matches, state.key, `${state.key} ${wanted}`];
  if (!unticked.has(sought)) unticked.set(sought, []);
  const unread = book().pages - book().read;
  $("#matches").replaceChildren(...matches.map(entry));
  noteTicks();
  $("#count").textContent = [
    t("Found: {total}.", { total }),
    total > matches.length ? t("The first {count} are listed.", { count: matches.length }) : "",
    unread ? t("Pages not yet read: {unread}.", { unread }) : "",
  ].join(" ");
  $("#replace").disabled = !total;
}

async function replaceTicked() {
  const [matches, text] = [ticked(), $("#replacement").value];
  if (matches.length && !text.trim()) {
    $("#deleting p").textContent = t("“Replace with” is empty. Delete the ticked matches ({count})?", { count: matches.length });
    if (!(await agreed($("#deleting")))) return;
  }
  return inTurn(async () => {
    const { replaced } = await ask(`${bookPath()}/replace`, "POST", { matches, text });
    await Promise.all([reopen(), search()]);
    const skipped = matches.length - replaced;
    say(`${t("Replaced: {replaced}.", { replaced })} ${skipped ? t("Changed since the search, and left: {skipped}.", { skipped }) : ""}`, { seconds: 8 });
  });
}

export function openFinding() {
  const { value, selectionStart, selectionEnd } = $("#field");
  showPane("finding");
  $("#wanted").value = value.slice(selectionStart, selectionEnd).trim() || $("#wanted").value;
  $("#unchecked").checked = false;
  $("#wanted").select();
  if ($("#wanted").value) return search();
}

export function closeFinding() {
  showPane("text");
  select(state.line, state.word);
}

export async function offerElsewhere(path) {
  const { key } = state;
  await allSaved();
  const offers = await ask(path).catch(() => []); // the line may be gone
  const button = ({ wrong, right, count }) => {
    const onclick = ({ target }) => {
      target.remove();
      showPane("finding");
      [$("#wanted").value, $("#replacement").value] = [wrong, right];
      $("#whole").checked = $("#unchecked").checked = true;
      search().then(() => $("#replace").focus());
    };
    return make("button", { onclick }, t("{wrong} → {right}: see {count} more", { wrong, right, count }), make("kbd", {}, "Alt+R"));
  };
  if (offers.length && path.startsWith(`/documents/${key}/`)) $("#offers").replaceChildren(...offers.slice(0, 2).map(button));
}

let typing;
$("#search").oninput = ({ target }) => {
  if (target === $("#replacement") || target === $("#all")) return;
  $("#replace").disabled = true;
  clearTimeout(typing);
  typing = setTimeout(search, 300);
};
$("#search").onsubmit = (event) => (event.preventDefault(), search());
$("#matches").onchange = noteTicks;
$("#all").onchange = tickAll;
$("#replace").onclick = replaceTicked;
$("#close-finding").onclick = closeFinding;
$("#find").onclick = () => ($("#finding").hidden ? openFinding() : closeFinding());

let offeredIn = null;
on("page", () => {
  if (offeredIn !== (offeredIn = state.key)) $("#offers").replaceChildren();
  if (!$("#finding").hidden && searched !== state.key) showPane("text");
});
