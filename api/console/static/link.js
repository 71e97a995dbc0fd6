// Talking to the server, and saying plainly when that fails.

import { say } from "./words.js";

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export const LOST = say("Connection lost. What you see may be out of date. Trying again…");
const UNAVAILABLE = say("The server cannot reach the register just now. What you see may be out of date. Trying again…");

// Resolves to { status, headers, text, json }. Status 0 means that no answer came.
export async function ask(url, { seconds = 10, stop = new AbortController(), ...options } = {}) {
  const timer = setTimeout(() => stop.abort(), seconds * 1000);
  try {
    const response = await fetch(url, { ...options, signal: stop.signal });
    const text = await response.text();
    const isJson = response.headers.get("Content-Type")?.includes("json");
    return { status: response.status, headers: response.headers, text, json: isJson ? JSON.parse(text) : null };
  } catch {
    return { status: 0, text: "", json: null };
  } finally {
    clearTimeout(timer);
  }
}

export const isDown = ({ status }) => status === 0 || status >= 500;
export const isPassing = (answer) => isDown(answer) || answer.status === 429;

// Shows or clears the banner for a page that keeps itself up to date. True if the answer can be used.
export function heard(answer) {
  const banner = document.getElementById("connection");
  const isGood = answer.status === 200;
  banner.hidden = isGood;
  document.body.classList.toggle("stale", !isGood);
  if (answer.status === 401) {
    const link = Object.assign(document.createElement("a"), { href: location.pathname, textContent: say("Sign in again") });
    banner.replaceChildren(say("You are signed out, or your token has been revoked."), " ", link);
  } else if (!isGood) {
    const words = answer.status === 503 ? UNAVAILABLE : (answer.json?.detail ?? LOST);
    if (banner.textContent !== words) banner.textContent = words;
  }
  return isGood;
}
