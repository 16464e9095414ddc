// Turns typing, tapping and dragging into edits, and decides when the edits are finished.

import { byId, showControls, STOPS } from "./controls.js";
import { CONTROLLED, state } from "./state.js";

/** Whether a press is under way whose click is still to come. */
let pressing = false;
/** The slider that is being moved, if any. */
let movingSlider = null;
/** Whether the last key or press was an arrow key. */
let byArrowKey = false;
/** Identifies a series of arrow keys on one control. It changes when the series ends. */
let series = 1;

function recordEdit(name, text) {
  state.edits.set(name, text);
  showControls();
}

/**
 * Record the reader's edits in the state, and call `commit` when they are finished. Its argument
 * is the same number throughout a series of arrow keys on one control, and otherwise null.
 */
export function watchControls(commit) {
  const finish = () => {
    if (state.edits.size) commit(byArrowKey ? series : null);
  };
  watchFields(finish);
  watchSliders(finish);
  watchPresses(finish);
  addEventListener("keydown", ({ key }) => (byArrowKey = /^Arrow/.test(key)), true);
  addEventListener("pointerdown", () => (byArrowKey = false), true);
  for (const type of ["focusin", "popstate"]) addEventListener(type, () => (series += 1));
}

/** A typed value is finished by Enter or by leaving its field. A menu or a switch acts at once. */
function watchFields(finish) {
  for (const name of CONTROLLED) {
    const control = byId(name);
    if (control.type === "text") {
      control.oninput = () => recordEdit(name, control.value);
      control.onkeydown = ({ key }) => {
        if (key === "Enter") finish();
      };
      control.onblur = () => {
        if (!pressing) finish();
      };
    } else {
      control.onchange = () => {
        const position = control.checked ? "on" : "off";
        recordEdit(name, control.type === "checkbox" ? position : control.value);
        finish();
      };
    }
  }
}

/** A slider is finished when it is let go. It sends no `change` if it ends where it began. */
function watchSliders(finish) {
  const release = () => {
    const slider = movingSlider;
    if (!slider) return;
    movingSlider = null;
    slider.focus({ preventScroll: true }); // a touch would leave the focus in a field
    finish();
  };
  for (const [name, stops] of Object.entries(STOPS)) {
    const slider = byId(`${name}-slider`);
    slider.oninput = () => {
      movingSlider = slider;
      recordEdit(name, `${stops[slider.value]}`);
    };
    slider.onchange = release;
    let typed;
    slider.onpointerdown = () => (typed = state.edits.get(name));
    // The browser has taken the touch for scrolling, so it was not meant for the slider.
    slider.onpointercancel = () => {
      movingSlider = null;
      if (typed === undefined) state.edits.delete(name);
      else state.edits.set(name, typed);
      showControls();
    };
  }
  for (const type of ["mouseup", "touchend", "touchcancel"]) addEventListener(type, release);
}

/**
 * A press takes the focus from a field, but the typed value must wait until after the click.
 * Otherwise a note could come or go, and move the target from under the pointer.
 */
function watchPresses(finish) {
  let timer = 0;
  addEventListener("mousedown", ({ button, target }) => {
    clearTimeout(timer);
    // Menus and fields act at the press, and an open menu swallows the release.
    pressing = button === 0 && !target.closest("select, input:not([type])");
  });
  const afterClick = () => {
    pressing = false;
    if (!state.edits.has(document.activeElement.id)) finish();
  };
  for (const type of ["mouseup", "dragend"]) {
    addEventListener(type, () => (timer = setTimeout(afterClick)));
  }
}
