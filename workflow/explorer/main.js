// Ties the state, the address, the controls and the player together.

import { addressOf, moveQuery, pairsIn } from "./address.js";
import { abridged } from "./checks.js";
import { buildControls, byId, element, reveal, showControls, SPEEDS } from "./controls.js";
import { DECLARED } from "./declared.js";
import { watchControls } from "./gestures.js";
import { Player } from "./player.js";
import { PAGE_LIMITS, setupsOf } from "./settings.js";
import { showStage } from "./stage.js";
import { cellCountAt } from "./starts.js";
import {
  applyEdits,
  CONTROLLED,
  refusedPairs,
  refusedWithoutControl,
  resetSettings,
  state,
} from "./state.js";
import { cellTable } from "./table.js";

const player = new Player(() => SPEEDS[state.speed], onProgress, onFailure);
let frame = 0;
/** The `location.hash` that the page last read or wrote. */
let address = "";
/** The series of arrow keys that made the current entry of the history, or null. */
let entrySeries = null;
/** Whether a key is being held down, and the timer of the address that waits meanwhile. */
let keyHeld = false;
let addressTimer = 0;

function render() {
  cancelAnimationFrame(frame);
  frame = 0;
  showStage(player, state);
}

/** Write the address and the speed to the history, as a new entry or over the current one. */
function writeHistory(target, newEntry) {
  history[newEntry ? "pushState" : "replaceState"]({ speed: state.speed }, "", target);
  address = location.hash;
}

/** Draw the run, save it if that is due, and make the address lead back to it. */
function publish(newEntry = false) {
  if (state.download === "waiting" && !player.running) save();
  render();
  // Browsers drop writes to the history that come as fast as a held key repeats.
  if (keyHeld && !newEntry) addressTimer ||= setTimeout(writeAddress, 200);
  else writeAddress(newEntry);
}

function writeAddress(newEntry = false) {
  clearTimeout(addressTimer);
  addressTimer = 0;
  if (location.hash !== address) return; // the reader has changed it, and its event is on the way
  const target = player.runs.length
    ? addressOf({ ...state.settings, steps: player.targetStep })
    : addressOf(state.settings, refusedPairs());
  writeHistory(target, newEntry);
}

function onProgress() {
  if (player.running) frame ||= requestAnimationFrame(render);
  else publish();
}

function onFailure(message) {
  cancelDownload();
  byId("message").textContent = message;
  byId("message").scrollIntoView({ block: "nearest" });
  render();
}

/** Give up a download that is waiting for its step, or clear the notice of an earlier one. */
function cancelDownload() {
  state.download = state.download === "waiting" ? "cancelled" : null;
}

/** Play to the end of the paper's runs, and from there on to the page's limit. */
function play() {
  const end = player.step < DECLARED.steps ? DECLARED.steps : Infinity;
  player.runTo(Math.min(end, PAGE_LIMITS.steps), "play");
}

/** Start the run again, and go to a step, or play if the step is null. */
function restart(steps, pace) {
  player.load(setupsOf(state.settings));
  if (steps === null) play();
  else player.runTo(steps, pace);
}

/** Run what the address asks for, unless some of it still has to be fixed. */
function launch(clicked = false) {
  const still = !clicked && matchMedia("(prefers-reduced-motion: reduce)").matches;
  if (state.refusals.size) player.load([]);
  else restart(state.settings.steps ?? (still ? 0 : null), "hurry");
}

/** Show the state in the controls, and say why nothing runs if that is so. */
function showState() {
  const messages = Array.from(state.refusals.values(), ({ message }) => message);
  byId("message").textContent = player.runs.length ? "" : messages.join(" ");
  showControls();
}

/** Replace the settings by those of the address, and run them. */
function openAddress(clicked = false) {
  cancelDownload();
  entrySeries = null;
  writeHistory(location.href, false);
  resetSettings(pairsIn(address));
  launch(clicked);
  showState();
  render();
}

/** Apply the edits, and restart the run if they change it. A series is one step of Back. */
function commit(series = null) {
  const edited = [...state.edits.keys()];
  const changed = applyEdits();
  const wasEmpty = !player.runs.length;
  if (wasEmpty) launch();
  else if (changed.some((name) => name !== "colour")) {
    cancelDownload();
    restart(player.targetStep, player.playing ? "hurry" : "step");
  }
  showState();
  const isChange = changed.length > 0 || (wasEmpty && player.runs.length > 0);
  publish(isChange && (series === null || series !== entrySeries));
  if (isChange) entrySeries = series;
  const blocking = player.runs.length ? [] : CONTROLLED;
  const refused = [...edited, ...blocking].find((name) => state.refusals.has(name));
  if (refused) reveal(refused);
  else if (!player.runs.length) scrollToRun();
}

/** Download the cells of the chosen reading as they are now. */
function save() {
  state.download = null;
  const { setup, cells } = player.runs[0];
  const table = cellTable(player.step, cells, cellCountAt(setup, player.step));
  const href = URL.createObjectURL(new Blob([table], { type: "text/csv" }));
  element("a", { href, download: "cells.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** What each button does to the player. The argument is whether it was playing at the click. */
const ACTIONS = {
  play: (playing) => (playing ? player.pause() : play()),
  restart: () => restart(player.targetStep === null ? null : 0, "step"),
  step() {
    if (player.playing) player.pause();
    player.runTo(Math.min(player.goal + 1, PAGE_LIMITS.steps), "step");
  },
  save() {
    if (player.targetStep === null) player.pause();
  },
};

/**
 * Act on the run that the reader sees, and then apply a typed value, whose run goes to the same
 * step. If nothing is running, the typed value comes first, since it may be the fix.
 */
function onButton(id) {
  const { playing } = player;
  if (!player.runs.length) commit();
  if (!player.runs.length) return;
  const wasWaiting = state.download === "waiting";
  state.download = null;
  ACTIONS[id](playing);
  if (state.edits.size) commit();
  if (id === "save") state.download = "waiting";
  else if (wasWaiting) state.download = "cancelled";
  publish();
}

function scrollToRun() {
  byId(player.runs.length ? "views" : "message").scrollIntoView({ block: "nearest" });
}

/** Open a link to a run. The browser would ignore the current one, and scroll up for a bare #. */
function onLink(event) {
  if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  const link = event.currentTarget;
  writeHistory(link.href, link.hash !== location.hash);
  openAddress(true);
  publish();
  if (!player.runs.length || !byId("presets").contains(link)) scrollToRun();
}

buildControls();
watchControls(commit);
for (const id of Object.keys(ACTIONS)) byId(id).onclick = () => onButton(id);
for (const link of document.querySelectorAll("#presets a, a[href^='#']")) link.onclick = onLink;
byId("ignore").onclick = () => {
  for (const name of refusedWithoutControl()) state.refusals.delete(name);
  commit();
};
byId("speed").onchange = ({ target }) => {
  state.speed = target.value;
  publish();
};
for (const type of ["keydown", "keyup", "pointerdown"]) {
  addEventListener(type, ({ repeat }) => (keyHeld = Boolean(repeat)), true);
}
addEventListener("resize", render);
addEventListener("hashchange", () => {
  openAddress();
  scrollToRun();
});
moveQuery();
const ignored = pairsIn(location.search).map(([name]) => name);
if (ignored.length) {
  const names = abridged(ignored.join(", "));
  byId("notice").append(
    ` These names in the address are not settings, and were ignored: ${names}.`,
  );
}
openAddress();
