// The form of settings and the presets: building them, and keeping them in line with the settings.

import { addressOf } from "./address.js";
import { DECLARED } from "./declared.js";
import { FIELDS, idle, inWords, otherReading, SWITCHES } from "./settings.js";

const evenly = (count, perUnit) => Array.from({ length: count + 1 }, (_, k) => k / perUnit);

/** Where each slider can rest. The field beside it takes any value. */
const STOPS = {
  oblateness: evenly(19, 20),
  rotation: [0, ...[4, 3, 2, 1].flatMap((p) => [1, 2, 5].map((d) => Number(`${d}e-${p}`))), 1],
  attraction: evenly(20, 2000),
  reach: evenly(24, 4),
};

/** For the settings that page.html leaves out. Any other is labelled by its help. */
const LABELS = {
  cells: "Number of cells",
  half_width: "Half-width of the start",
  start_speed: "Speed at the start",
  supply_interval: "Steps between new cells",
  round_share: "Share of round cells",
  round_oblateness: "Their oblateness",
  repulsion: "Repulsion",
  damping: "Damping γ",
  sample_points: "Boundary points D",
  contact: "Rule of contact",
  forces: "Forces are taken",
  box: "Half-width of the box",
  turning: "A covered point counts",
  replicate: "Replicate",
};

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** The settings that have a control. The clock stands for `steps`. */
export const CONTROLLED = Object.keys(FIELDS).filter((name) => name !== "steps");
const LINKS = new Map();

/** What a change of one control does to the settings. */
function changesFrom(control, settings) {
  const { id, value } = control;
  if (id === "compare") return { compare: control.checked ? "on" : "off" };
  if (id === "reading") {
    return { reading: value, ...Object.fromEntries(SWITCHES.map((name) => [name, null])) };
  }
  if (id === "start" && settings.colour === "quadrant") return { start: value, colour: "order" };
  return { [id]: value };
}

/** Give a control a place for a note, which keeps out of the way while the reader types. */
function addNote(control) {
  const note = element("p", { id: `${control.id}-note`, className: "note" });
  note.setAttribute("aria-live", "assertive");
  control.setAttribute("aria-describedby", note.id);
  control.closest(".slider, .field, .bar").append(note);
  control.oninput = () => (note.hidden = true);
  control.onblur = () => (note.hidden = false);
}

/** `onChange` gets a control's name, and a function from the settings to the reader's changes. */
export function buildControls(onChange) {
  for (const name of CONTROLLED) {
    const { choices, help } = FIELDS[name];
    if (!byId(name)) {
      const control = element(choices.length ? "select" : "input", {
        id: name,
        autocomplete: "off",
        inputMode: "decimal",
      });
      const label = element("label", {}, LABELS[name] ?? help, control);
      byId("more").append(element("div", { className: "field" }, label));
    }
    const control = Object.assign(byId(name), { title: `${help} (${name} in the address)` });
    if (control.options) control.append(...choices.map((each) => new Option(inWords(each), each)));
    control.onchange = () => onChange(name, (settings) => changesFrom(control, settings));
    addNote(control);
  }
  for (const [name, stops] of Object.entries(STOPS)) {
    const slider = byId(`${name}-slider`);
    slider.max = stops.length - 1;
    slider.oninput = () => {
      byId(name).value = stops[slider.value];
    };
    slider.onchange = () => onChange(name, () => ({ [name]: stops[slider.value] }));
  }
  for (const { title, presets } of DECLARED.figures) {
    const links = presets.map((preset) => {
      const link = element("a", { ariaLabel: `${title}: ${preset.label}` }, preset.label);
      LINKS.set(link, preset);
      return link;
    });
    byId("presets").append(
      element("li", {}, element("span", {}, title), element("div", {}, ...links)),
    );
  }
}

/** Scroll to a control and its note, once the browser has scrolled to the next one to have focus. */
export function reveal(name) {
  const row = byId(`${name}-note`).parentElement;
  requestAnimationFrame(() => row.scrollIntoView({ block: "nearest" }));
}

export function showSettings(settings, refusals) {
  const values = {};
  for (const name of CONTROLLED) {
    const [control, refusal] = [byId(name), refusals.get(name)];
    values[name] = settings[name] ?? DECLARED.readings[settings.reading][name];
    control.value = refusal?.text ?? values[name];
    control.classList.toggle("idle", idle(settings).includes(name));
    control.setAttribute("aria-invalid", Boolean(refusal));
    Object.assign(byId(`${name}-note`), { textContent: refusal?.note ?? "", hidden: false });
    if (refusal && byId("more").contains(control)) control.closest("details").open = true;
  }
  byId("compare").checked = byId("compare").value === "on";
  byId("other").textContent = otherReading(settings);
  for (const option of byId("colour").options) {
    option.disabled = option.value === "quadrant" && settings.start === "supply";
  }
  for (const [name, stops] of Object.entries(STOPS)) {
    const gaps = stops.map((stop) => Math.abs(stop - values[name]));
    byId(`${name}-slider`).value = gaps.indexOf(Math.min(...gaps));
    byId(`${name}-slider`).setAttribute("aria-valuetext", values[name]);
  }
  showPresets(settings);
}

/** A preset keeps the reader's way of looking. The one in view says what to look for. */
function showPresets(settings) {
  let hint = "Your own settings. A change starts the run again, so that it stays reproducible.";
  for (const [link, preset] of LINKS) {
    const target = { ...DECLARED.defaults, ...preset.settings, compare: settings.compare };
    if (settings.colour !== "quadrant" || target.start === "random")
      target.colour = settings.colour;
    link.href = addressOf(target);
    const inView = addressOf(target) === addressOf({ ...settings, steps: null });
    link.setAttribute("aria-current", inView);
    if (inView) hint = preset.hint;
  }
  byId("hint").textContent = hint;
}
