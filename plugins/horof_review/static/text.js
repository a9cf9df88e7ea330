// The page's text: its blocks with their roles, and its tables as grids.
import { $, ask, make, pause } from "./common.js";
import { t, warning } from "./language.js";
import { select, selectBlock } from "./moving.js";
import { readUnread } from "./scan.js";
import { on, pagePath, state, tell } from "./state.js";
import { act, roleOf } from "./structure.js";
import { asPrinted } from "./words.js";

const SETTLED = 300; // ms

let rows = [];
let blocks = [];

function showRow(index) {
  const line = state.page.lines[index];
  rows[index].replaceChildren(...asPrinted(line, (word) => select(index, word)));
  rows[index].dir = line.direction;
  rows[index].classList.toggle("corrected", line.confirmed);
  rows[index].classList.toggle("changed", !line.confirmed && line.correction !== null);
}

function blockElement({ cell, lines }, index) {
  const element = cell ? make("td", { rowSpan: cell.rows, colSpan: cell.columns }) : make("div", { className: "block" });
  const role = $(`#role [value=${roleOf(index)}]`);
  const onclick = () => (selectBlock(index), cell && act("type-in-cell"));
  element.append(...(lines.length ? lines.map((line) => rows[line]) : [make("button", { className: "row", onclick, tabIndex: -1, ariaLabel: cell ? t("Empty cell") : role.text })]));
  return element;
}

/** Each table's cells go into one element. */
function withTables() {
  const parts = [];
  state.page.blocks.forEach(({ cell }, index) => {
    if (!cell) return parts.push(blocks[index]);
    if (cell.table !== state.page.blocks[index - 1]?.cell?.table) parts.push(make("table", { dir: state.page.direction }));
    while (parts.at(-1).rows.length < cell.row + cell.rows) parts.at(-1).insertRow();
    parts.at(-1).rows[cell.row].append(blocks[index]);
  });
  return parts;
}

function notes() {
  const { notes, lines, unread, read_by, recognizer } = state.page;
  const texts = notes.length || lines.length ? notes.map(warning) : [t("No text on this page.")];
  if (read_by && read_by !== recognizer) texts.push(t("This page was read by {name}.", { name: read_by }));
  const button = (_, index) => make("button", { onclick: () => readUnread(index) }, t("Read outline {number}", { number: index + 1 }));
  return [...texts.map((text) => [text]), ...(unread.length ? [unread.slice(0, 6).map(button)] : [])].map((parts) => make("p", { className: "note" }, ...parts));
}

function showPage() {
  if (!state.page) return $("#text").replaceChildren(), (rows = blocks = []);
  rows = state.page.lines.map((_, index) => make("button", { className: "row", tabIndex: index ? -1 : 0, onclick: () => select(index) }));
  rows.forEach((_, index) => showRow(index));
  blocks = state.page.blocks.map(blockElement);
  $("#text").replaceChildren(...notes(), ...withTables());
  showRoles();
  fetchRoles().catch(() => {}); // the page may be gone by then
}

function showRoles() {
  blocks.forEach((element, index) => {
    const role = $(`#role [value=${roleOf(index)}]:not([value=paragraph], [value=cell])`);
    role ? (element.dataset.role = role.text) : delete element.dataset.role;
  });
}

/** The exports decide them from the pages around, which isn't worth it for a page that is passed over. */
async function fetchRoles() {
  const { page } = state;
  await pause(SETTLED);
  const roles = page === state.page ? await ask(pagePath("/roles")) : [];
  roles.forEach(([role, level], index) => Object.assign(page.blocks[index], { role, level }));
  if (page === state.page) showRoles(), tell("roles");
}

function showSelection() {
  for (const element of $("#text").querySelectorAll(".selected")) element.classList.remove("selected");
  const row = rows[state.line] ?? blocks[state.block]?.firstChild;
  for (const element of [row, blocks[state.block]]) element?.classList.add("selected");
  row?.scrollIntoView({ block: "nearest", inline: "nearest" });
  if (state.line < 0) row?.focus();
}

new ResizeObserver(() => $("#text .row.selected")?.scrollIntoView({ block: "nearest" })).observe($("#text"));
on("page", showPage);
on("selection", showSelection);
on("text", () => showRow(state.line));
