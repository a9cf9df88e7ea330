// What stands beside the scan: "text", "finding" or "comparison".
import { $ } from "./common.js";

export function showPane(name) {
  for (const id of ["text", "finding", "comparison"]) $(`#${id}`).hidden = id !== name;
  $("#structure").hidden = name !== "text";
  $("#editor").hidden = name === "comparison";
  $("#find").ariaPressed = name === "finding";
  if (name !== "comparison") $("#rival").value = "";
}
