// The block bell, sounded if the station master wants it.

import { say } from "./words.js";

const BEAT_SECONDS = 0.32;
const button = document.getElementById("sound");
let audio = null;
let freeAt = 0;

export const isWanted = () => localStorage.getItem("bell") === "sounds";

// A browser lets a page make sound only once it has been touched.
function name() {
  const wanted = audio?.state === "running" ? say("Bell sounds") : say("Tap to let the bell sound");
  button.firstElementChild.textContent = isWanted() ? wanted : say("Bell silent");
}

function wake() {
  if (isWanted()) {
    audio ??= Object.assign(new AudioContext(), { onstatechange: name });
    audio.resume();
  }
  name();
}

function strike(at) {
  for (const [pitch, loudness] of [[880, 0.3], [2376, 0.12]]) {
    const tone = new OscillatorNode(audio, { frequency: pitch });
    const fade = new GainNode(audio);
    fade.gain.setValueAtTime(loudness, at);
    fade.gain.exponentialRampToValueAtTime(0.001, at + 0.5);
    tone.connect(fade).connect(audio.destination);
    tone.start(at);
    tone.stop(at + 0.5);
  }
}

// Each number is a run of beats, with a pause between runs.
export function ring(runs) {
  if (!isWanted() || !audio) return;
  freeAt = Math.max(freeAt, audio.currentTime);
  for (const run of runs) {
    for (let beat = 0; beat < run; beat++) strike(freeAt + beat * BEAT_SECONDS);
    freeAt += (run + 2) * BEAT_SECONDS;
  }
}

button.addEventListener("click", () => {
  if (!isWanted() || audio) localStorage.setItem("bell", isWanted() ? "silent" : "sounds");
  wake();
  ring([1]);
});
document.addEventListener("click", wake);
name();
