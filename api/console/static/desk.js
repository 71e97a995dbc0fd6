// Keeping the block desk live: one long poll for the whole station, and the register fetched behind it.

import * as bell from "./bell.js";
import { ask, heard, pause } from "./link.js";
import * as offline from "./offline.js";
import "./page.js";
import { parse, patch, steadily } from "./patch.js";
import { say, timeOfDay } from "./words.js";

const LONGEST_WAIT_SECONDS = 15;
const STEP_KEYS = "ASZXCQW"; // with Alt, which the browser's own menus leave free
const desk = document.getElementById("desk");
const register = document.getElementById("register");
const title = document.title;
const rung = new WeakSet();
let drawnAt = performance.now();
let poll = new AbortController();
let isWanted = false; // a redraw is wanted at once
let written = new Map(); // how each section stood when its register was last fetched
let isFetchingRegister = false;

// The server's clock, which is the only one that counts.
const now = () => Number(desk.dataset.now) + performance.now() - drawnAt;

function tick() {
  if (desk.isConnected) document.getElementById("clock").textContent = timeOfDay(now(), desk.dataset.offset);
  for (const timer of desk.querySelectorAll("[data-ends]")) {
    const left = Math.max(Math.ceil((timer.dataset.ends - now()) / 1000), 0);
    timer.textContent = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
  }
}

// The first step of an alarm, of each train and of each section has a key, in that order.
function giveKeys() {
  const firsts = [...desk.querySelectorAll(".alarms .step, :is(.in-hand, .instrument) .step:first-child")];
  for (const form of desk.querySelectorAll(".step")) {
    const key = STEP_KEYS[firsts.indexOf(form)] ?? "";
    form.querySelector(".go").dataset.key = key;
    form.querySelector("kbd").textContent = key && `Alt ${key}`;
  }
}

function announce() {
  const calls = [...desk.querySelectorAll("[data-beats]")];
  for (const call of calls.filter((each) => !rung.has(each))) {
    rung.add(call);
    bell.ring(call.dataset.beats.split(",").map(Number));
  }
  const words = calls[0]?.querySelector("b").textContent ?? (desk.querySelector(".step.due") && say("Your turn"));
  document.title = words ? `● ${words} · ${title}` : title;
}

const spoken = () => [...desk.querySelectorAll(".speak")];

function draw(html, wasAsked) {
  drawnAt = performance.now();
  const known = spoken().map((each) => each.textContent);
  steadily(() => {
    patch(desk, parse(html));
    giveKeys();
    spoken().find((each) => !known.includes(each.textContent))?.scrollIntoView({ block: "nearest" });
  });
  // A step that was recorded and is offered again, after this redraw, is a new one.
  for (const form of wasAsked ? desk.querySelectorAll(".step[data-done]") : []) {
    form.reset();
    delete form.dataset.done;
  }
  tick();
  announce();
}

async function fetchRegister() {
  if (isFetchingRegister) return;
  isFetchingRegister = true;
  for (;;) {
    const stamps = [...desk.querySelectorAll("[data-stamp]")].map(({ dataset }) => [dataset.section, dataset.stamp]);
    const kept = stamps.filter(([section, stamp]) => written.get(section) === stamp).map(([section]) => section);
    if (kept.length === stamps.length) break;
    const answer = await ask(`${register.dataset.source}?kept=${kept}`, { seconds: 30 });
    if (answer.status !== 200) break;
    patch(register, parse(answer.text));
    written = new Map(stamps);
    await pause(500);
  }
  isFetchingRegister = false;
}

// A browser has only six connections to a server, so a hidden desk that need not ring holds none open.
function secondsToWait() {
  if (isWanted || document.body.matches(".stale, .offline") || (document.hidden && !bell.isWanted())) return 0;
  return Math.min(Math.max((desk.dataset.wake - now()) / 1000 + 0.05, 0), LONGEST_WAIT_SECONDS);
}

const rest = (milliseconds) =>
  Promise.race([pause(milliseconds), new Promise((resolve) => (poll.signal.onabort = resolve))]);

async function follow() {
  for (;;) {
    const [wait, seen, wasAsked, began] = [secondsToWait(), desk.dataset.seen, isWanted, performance.now()];
    [poll, isWanted] = [new AbortController(), false];
    const answer = await ask(`${desk.dataset.source}?seen=${seen}&wait=${wait}`, { seconds: wait + 6, stop: poll });
    if (isWanted) continue;
    const isGood = heard(answer);
    if (isGood) {
      draw(answer.text, wasAsked || wait === 0);
      fetchRegister();
    }
    offline.follow(answer, desk.dataset);
    const wasIdle = !wasAsked && seen === desk.dataset.seen && performance.now() - began < 500;
    if (!isGood || wasIdle) await rest(isGood && !document.hidden ? 500 : 1500);
  }
}

function refresh() {
  isWanted = true;
  poll.abort();
}

document.addEventListener("answered", refresh);
document.addEventListener("visibilitychange", refresh);
addEventListener("online", refresh);
addEventListener("offline", refresh);
setInterval(tick, 250);
giveKeys();
announce();
fetchRegister();
offline.follow({ status: 200 }, desk.dataset);
follow();
