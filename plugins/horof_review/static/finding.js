// Find and replace through the book, and the offer to repeat a correction.
import { $, ask, make, query, say } from "./common.js";
import { t } from "./language.js";
import { open, reopen, select } from "./moving.js";
import { showPane } from "./panes.js";
import { allSaved } from "./saving.js";
import { book, bookPath, on, positionOf, state } from "./state.js";
import { inTurn } from "./structure.js";

let found = [];
let latest = 0;
let searched = null; // the document's key

function entry(match) {
  const { page, line, start, end, text } = match;
  const src = `/api${bookPath()}/pages/${page}/lines/${line}/picture${query({ start, end, search: latest })}`;
  const onclick = () => (page === state.number ? select(line) : open(state.key, page, line));
  const words = make("span", {}, text.slice(0, start), make("mark", {}, text.slice(start, end)), text.slice(end));
  const place = t("Page {number}", { number: positionOf(page) });
  return make("li", {},
    make("input", { type: "checkbox", checked: true, ariaLabel: `${place}: ${text}` }),
    make("button", { type: "button", onclick }, make("img", { loading: "lazy", src, alt: "" }), words, make("small", {}, place)));
}

async function search() {
  const own = ++latest;
  const flags = ["whole", "unchecked"].filter((name) => $(`#${name}`).checked).map((name) => [name, ""]);
  await allSaved();
  const { total, matches } = await ask(`${bookPath()}/matches${query([["text", $("#wanted").value], ...flags])}`);
  if (own !== latest) return;
  [found, searched] = [matches, state.key];
  const unread = book().pages - book().read;
  $("#matches").replaceChildren(...matches.map(entry));
  $("#count").textContent = [
    t("Found: {total}.", { total }),
    total > matches.length ? t("The first {count} are listed.", { count: matches.length }) : "",
    unread ? t("Pages not yet read: {unread}.", { unread }) : "",
  ].join(" ");
  $("#replace").disabled = !total;
}

function replaceTicked() {
  const boxes = $("#matches").querySelectorAll("input");
  const matches = found.filter((_, index) => boxes[index].checked);
  return inTurn(async () => {
    const { replaced } = await ask(`${bookPath()}/replace`, "POST", { matches, text: $("#replacement").value });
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
  if (target === $("#replacement")) return;
  $("#replace").disabled = true;
  clearTimeout(typing);
  typing = setTimeout(search, 300);
};
$("#search").onsubmit = (event) => (event.preventDefault(), search());
$("#replace").onclick = replaceTicked;
$("#close-finding").onclick = closeFinding;
$("#find").onclick = () => ($("#finding").hidden ? openFinding() : closeFinding());

let offeredIn = null;
on("page", () => {
  if (offeredIn !== (offeredIn = state.key)) $("#offers").replaceChildren();
  if (!$("#finding").hidden && searched !== state.key) showPane("text");
});
