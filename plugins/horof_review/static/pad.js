// The drawing pad.
import { $, ask, make } from "./common.js";

const ANSWERS = 6;
const canvas = $("canvas");
const pen = Object.assign(canvas.getContext("2d"), { lineWidth: 5, lineCap: "round", lineJoin: "round" });
let strokes = [];
let pointer = null;
let latest = 0;

function redraw() {
  pen.clearRect(0, 0, canvas.width, canvas.height);
  for (const stroke of strokes) {
    pen.beginPath();
    pen.moveTo(...stroke[0]);
    for (const [x, y] of stroke) pen.lineTo(x + 0.01, y);
    pen.stroke();
  }
}

function extend(event) {
  const box = canvas.getBoundingClientRect();
  const scale = canvas.width / box.width;
  strokes.at(-1).push([(event.clientX - box.left) * scale, (event.clientY - box.top) * scale]);
  redraw();
}

async function recognise() {
  redraw();
  const turn = ++latest;
  const body = { recognizer: $("#pad-recognizer").value, strokes };
  const { answers } = strokes.length ? await ask("/ink", "POST", body) : { answers: [] };
  const row = ([text, value]) =>
    make("li", {}, make("b", {}, text), make("progress", { value }), `${Math.round(100 * value)}%`);
  if (turn === latest) $("#answers").replaceChildren(...answers.slice(0, ANSWERS).map(row));
}

canvas.onpointerdown = (event) => {
  if (pointer !== null) return;
  canvas.setPointerCapture((pointer = event.pointerId));
  strokes.push([]);
  extend(event);
};
canvas.onpointermove = (event) => event.pointerId === pointer && extend(event);
canvas.onpointerup = canvas.onpointercancel = (event) => {
  if (event.pointerId !== pointer) return;
  pointer = null;
  recognise();
};
$("#pad-recognizer").onchange = recognise;
$("#undo-stroke").onclick = () => (strokes.pop(), recognise());
$("#clear").onclick = () => ((strokes = []), recognise());
