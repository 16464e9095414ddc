// The settings: their limits, and spelling them as setups or as a command.

import { DECLARED } from "./declared.js";

/** Beyond these, a browser is the wrong tool. */
export const PAGE_LIMITS = { cells: 2000, steps: 100000 };

export const FIELDS = DECLARED.fields;
export const SWITCHES = Object.keys(DECLARED.readings.printed);

/** A name or a choice, as a reader would write it. */
export const inWords = (text) => text.replace("follow_up", "follow-up").replaceAll("_", " ");

/** The settings with the reading spelled out. */
function setupOf(settings) {
  const setup = { ...settings };
  for (const name of SWITCHES) setup[name] ??= DECLARED.readings[setup.reading][name];
  return setup;
}

/** The reading to compare with: the printed one, unless that is the chosen one. */
export const otherReading = (settings) =>
  readingOf(setupOf(settings)) === "printed" ? "reconciled" : "printed";

/** The runs to show: the chosen one, and the other reading if it is asked for. */
export function setupsOf(settings) {
  const reading = otherReading(settings);
  const other = { ...settings, reading, ...DECLARED.readings[reading] };
  return (settings.compare === "on" ? [settings, other] : [settings]).map(setupOf);
}

/** The parameters that have no effect on a run. */
export function idle(settings) {
  return [
    settings.start === "random" ? "supply_interval" : "half_width",
    ...(settings.boundary === "free" ? ["box"] : []),
    ...(settings.round_share ? [] : ["round_oblateness"]),
  ];
}

/** The command does not read the config, so it names whatever differs from the package. */
export function commandOf(settings, steps) {
  const flags = Object.entries(DECLARED.command_defaults)
    .filter(([name, value]) => settings[name] !== value && !idle(settings).includes(name))
    .map(([name]) => `--${name.replaceAll("_", "-")} ${settings[name]}`);
  return ["ellicell simulate -o simulated.csv", ...flags, `--steps ${steps}`].join(" ");
}

/** The name of the reading that has a setup's switches, if there is one. */
export function readingOf(setup) {
  const fits = (reading) => SWITCHES.every((name) => setup[name] === reading[name]);
  return Object.keys(DECLARED.readings).find((name) => fits(DECLARED.readings[name]));
}
