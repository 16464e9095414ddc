// Shows the runs as they stand: the pictures, their captions, the key, the plot and the command.

import { formatNumber } from "./canvas.js";
import { byId, element, write } from "./controls.js";
import { DECLARED } from "./declared.js";
import { drawGrowth } from "./plot.js";
import { colouring, drawCells, viewOf } from "./scene.js";
import { commandOf, inWords, PAGE_LIMITS, readingOf, SWITCHES } from "./settings.js";
import { cellCountAt } from "./starts.js";

const CAPTIONS = {
  reconciled: ["Reconciled", "our inference"],
  printed: ["Printed", "the equations to the letter"],
  follow_up: ["Follow-up", "habits of the authors’ later programs"],
};
const SLOW_SECONDS = 0.1;
const VIEW_LAG = 30; // steps over which the view follows the cells, so that it does not tremble

let lastView = null;

const grouped = (number) => number.toLocaleString("en-US");

/** Return the square to draw, which follows the cells smoothly while the run plays. */
function followingView({ runs, step, playing }) {
  const view = viewOf(runs, step);
  if (playing && step && lastView) {
    const kept = Math.exp(-Math.abs(step - lastView.step) / VIEW_LAG);
    for (const key of Object.keys(view)) view[key] += kept * (lastView[key] - view[key]);
  }
  lastView = { ...view, step };
  return view;
}

function showKey({ colours, labels }) {
  const bands = colours.map((colour, k) => `${colour} 0 ${(100 * (k + 1)) / colours.length}%`);
  byId("key").style.setProperty("--scale", `linear-gradient(to right, ${bands})`);
  byId("key").classList.toggle("banded", labels.length === colours.length);
  byId("key").replaceChildren(...labels.map((label) => element("span", {}, label)));
}

/** Write a run's caption and its label for screen readers, and return its title. */
function showCaption(figure, run, step) {
  const switches = SWITCHES.map((name) => `${name} ${run.setup[name]}`).join(", ");
  const [title, gloss] = CAPTIONS[readingOf(run.setup)] ?? ["Your reading", inWords(switches)];
  write(figure.querySelector("strong"), title);
  write(figure.querySelector("span"), gloss);
  const label = `${cellCountAt(run.setup, step)} cells at step ${step}. ${title}: ${gloss}.`;
  figure.querySelector("canvas").setAttribute("aria-label", label);
  return title;
}

function statusOf({ step, goal, targetStep, running, playing, secondsPerStep }) {
  if (running && secondsPerStep > SLOW_SECONDS) {
    return "Slow: so many cells meet that each step takes a while. Try fewer, or spread them out.";
  }
  if (targetStep === null) return "Playing";
  if (playing || goal > step + 1) return `Running to step ${grouped(goal)}`;
  if (step === PAGE_LIMITS.steps) return "The page stops here. ellicell simulate goes further.";
  return step === DECLARED.steps ? "Finished. Play goes further." : "Paused";
}

export function showStage(player, { settings, download }) {
  const { runs, step, running } = player;
  const end = player.targetStep ?? step;
  Object.assign(byId("stage").dataset, { step, running, runs: runs.length });
  // Not `disabled`: such a button would miss the click that follows the fixing of a value.
  for (const button of document.querySelectorAll("button:not(#ignore)")) {
    button.setAttribute("aria-disabled", !runs.length);
  }
  write(byId("play"), player.playing ? "Pause" : "Play");
  write(byId("save"), download === "waiting" ? "Saving…" : "Save cells");
  write(byId("unsaved"), download === "cancelled" ? "Nothing was saved." : "");
  write(byId("clock"), `Step ${grouped(step)}`);
  write(byId("status"), runs.length ? statusOf(player) : "Nothing is running");
  const isBeingCopied = player.playing && byId("command").contains(getSelection().anchorNode);
  if (!isBeingCopied) write(byId("command"), runs.length ? commandOf(settings, end) : "");
  if (!runs.length) return;

  const [view, colours] = [followingView(player), colouring(settings.colour, runs, step)];
  const figures = byId("views").children;
  // All captions come first, since the pictures get the room that they leave.
  const titles = runs.map((run, k) => showCaption(figures[k], run, step));
  runs.forEach((run, k) => {
    const [figure, title] = [figures[k], titles[k]];
    const length = run.growth.at(-1)?.[1];
    write(
      byId("lengths").children[k],
      length === undefined ? title : `${title} ${formatNumber(length)}`,
    );
    const unseen = drawCells(figure.querySelector("canvas"), run, step, view, colours);
    write(figure.querySelector("small"), unseen ? `${unseen} out of view` : "");
  });
  showKey(colours);
  write(byId("between"), settings.start === "supply" ? "from the origin" : "between two cells");
  drawGrowth(byId("growth"), runs, Math.max(end, Math.min(DECLARED.steps, PAGE_LIMITS.steps)));
}
