// Stepping and scrubbing through a replay. The server draws each frame, and those seen are kept.

import { ask, heard, pause } from "./link.js";
import "./page.js";
import { say } from "./words.js";

const steps = [...document.querySelectorAll("#timeline li")];
const [scrub, frame, timeline] = ["scrub", "frame", "timeline"].map((id) => document.getElementById(id));
const frames = new Map();
let current = null;
let isFetching = false;

// One request at a time, always for the step now chosen, so that scrubbing never queues up.
async function drawFrame() {
  frame.setAttribute("aria-busy", !frames.has(current));
  if (!frames.has(current) && isFetching) return;
  while (!frames.has(current)) {
    const step = current;
    isFetching = true;
    const answer = await ask(step.dataset.frame);
    if (heard(answer)) frames.set(step, answer.text);
    else await pause(1500);
    isFetching = false;
  }
  frame.innerHTML = frames.get(current);
  frame.setAttribute("aria-busy", false);
}

function show(wanted) {
  const place = Math.min(Math.max(wanted, 0), steps.length - 1);
  current?.removeAttribute("aria-current");
  current = steps[place];
  current.setAttribute("aria-current", "step");
  scrub.value = place;
  document.getElementById("place").value = say("{step} of {steps}", { step: place + 1, steps: steps.length });
  const told = ["time", ".text"].map((part) => current.querySelector(part).cloneNode(true));
  document.getElementById("told").replaceChildren(...told);
  timeline.scrollTop = current.offsetTop - timeline.clientHeight / 2 + current.clientHeight / 2;
  drawFrame();
}

if (steps.length) {
  const move = (by) => show(steps.indexOf(current) + by);
  scrub.addEventListener("input", () => show(scrub.valueAsNumber));
  document.getElementById("back").addEventListener("click", () => move(-1));
  document.getElementById("forward").addEventListener("click", () => move(1));
  steps.forEach((step, place) => step.addEventListener("click", () => show(place)));
  document.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (by && !event.altKey && !event.target.matches("input, select, textarea")) move(by);
  });
  show(steps.findIndex((step) => step.matches(".marked")));
}
