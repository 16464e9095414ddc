// Ties the address, the controls and the player together.

import { addressOf, moveQuery, pairsIn } from "./address.js";
import { quoted, sift } from "./checks.js";
import { buildControls, byId, CONTROLLED, element, reveal, showSettings } from "./controls.js";
import { DECLARED } from "./declared.js";
import { Player } from "./player.js";
import { PAGE_LIMITS, setupsOf } from "./settings.js";
import { showStage } from "./stage.js";
import { present } from "./starts.js";
import { cellTable } from "./table.js";

const player = new Player(progressed, (message) => {
  saving = false;
  byId("message").textContent = message;
  byId("message").scrollIntoView({ block: "nearest" });
  render();
});
let settings = DECLARED.defaults;
/** The values that cannot run, by name. Each stays in its field until it is mended. */
let refusals = new Map();
/** Whether the cells are to be saved once the run has reached its step. */
let saving = false;
let frame = 0;
let address = "";

function render() {
  cancelAnimationFrame(frame);
  frame = 0;
  showStage(player, settings, saving);
}

/** Show the present state, and let the address lead back to it. Back undoes a `fresh` one. */
function publish(fresh = false) {
  if (saving && !player.running) save();
  render();
  if (!player.runs.length) return;
  if (location.hash !== address) return; // the reader has changed it, and its event is on the way
  const target = addressOf({ ...settings, steps: player.bookmark });
  if (fresh) history.pushState(null, "", target);
  else history.replaceState(null, "", target);
  address = location.hash;
}

function progressed() {
  if (player.running) frame ||= requestAnimationFrame(render);
  else publish();
}

/** Play to the end of the paper's runs, and from there on to the page's limit. */
function play() {
  const end = player.step < DECLARED.steps ? DECLARED.steps : Infinity;
  player.runTo(Math.min(end, PAGE_LIMITS.steps), "play");
}

/** Start afresh: go to a step, or play if it is null. */
function begin(steps, pace) {
  saving = false;
  player.load(setupsOf(settings));
  if (steps === null) play();
  else player.runTo(steps, pace);
}

/** Run what the address asks for, unless some of it is still to be mended. */
function launch() {
  const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
  if (refusals.size) player.load([]);
  else begin(settings.steps ?? (still ? 0 : null), "hurry");
}

function showRefusals() {
  const messages = Array.from(refusals.values(), ({ message }) => message);
  byId("message").textContent = player.runs.length ? "" : messages.join(" ");
  showSettings(settings, refusals);
}

function openAddress() {
  saving = false;
  address = location.hash;
  const asked = [...Object.entries(DECLARED.defaults), ...pairsIn(address)];
  ({ settings, refusals } = sift({ ...DECLARED.defaults, steps: null }, asked));
  launch();
  showRefusals();
  render();
}

/** Values that were refused are tried again, since this change may be what they lacked. */
function change(name, changesTo) {
  const before = settings;
  const waiting = CONTROLLED.filter((each) => refusals.has(each));
  const asked = waiting.map((each) => [each, refusals.get(each).text]);
  ({ settings, refusals } = sift(before, [...asked, ...Object.entries(changesTo(before))]));
  const changed = CONTROLLED.filter((each) => settings[each] !== before[each]);
  const wasEmpty = !player.runs.length;
  if (wasEmpty) launch();
  else if (changed.some((each) => each !== "colour")) {
    begin(player.bookmark, player.playing ? "hurry" : "step");
  }
  showRefusals();
  publish(wasEmpty || changed.length > 0);
  if (refusals.has(name)) reveal(name);
}

function save() {
  saving = false;
  const { setup, cells } = player.runs[0];
  const table = cellTable(player.step, cells, present(setup, player.step));
  const href = URL.createObjectURL(new Blob([table], { type: "text/csv" }));
  element("a", { href, download: "cells.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** Each is told whether the run was playing when the reader clicked. */
const ACTIONS = {
  play: (playing) => (playing ? player.pause() : play()),
  restart: () => begin(player.bookmark === null ? null : 0, "step"),
  step() {
    if (player.playing) player.pause();
    player.runTo(Math.min(player.goal + 1, PAGE_LIMITS.steps), "step");
  },
  save() {
    if (player.bookmark === null) player.pause();
  },
};

// A value that is still being typed counts once its field loses the focus. Were that at the press,
// the run and the layout would change under the pointer. So the button acts first, and the new
// run then takes over from the old one. Only if there is no old one does the value come first.
for (const [id, action] of Object.entries(ACTIONS)) {
  const takeFocus = () => byId(id).focus({ preventScroll: true });
  byId(id).onmousedown = (event) => event.preventDefault();
  byId(id).onclick = () => {
    const { playing } = player;
    if (!player.runs.length) takeFocus();
    if (!player.runs.length) return;
    action(playing);
    takeFocus();
    saving = id === "save";
    publish();
  };
}
byId("speed").onchange = () => {
  player.speed = Number(byId("speed").value);
};
player.speed = Number(byId("speed").value);
buildControls(change);
addEventListener("resize", render);
addEventListener("hashchange", () => {
  openAddress();
  byId(player.runs.length ? "views" : "message").scrollIntoView({ block: "nearest" });
});
moveQuery();
const ignored = pairsIn(location.search).map(([name]) => name);
if (ignored.length) {
  byId("notice").append(` Ignored in the address, as no setting: ${quoted(ignored.join(", "))}.`);
}
openAddress();
