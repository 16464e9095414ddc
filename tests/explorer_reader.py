"""A reader who types, taps and drags at random, and knows what the explorer should then hold."""

import random
from urllib.parse import parse_qsl

import pytest

from explorer_page import in_python, out_of_sight, shown, step_of
from screenshot import PATIENCE

CELLS = 12
DEFAULTS = {
    "oblateness": "0.8",
    "rotation": "0.005",
    "attraction": "0.002",
    "seed": "0",
    "start": "random",
    "compare": "off",
}
GOOD = {
    "oblateness": ["0.73", "0.5", "0.8"],
    "rotation": ["0.03", "0", "0.005"],
    "attraction": ["0.0012", "0.004"],
    "seed": ["3", "0"],
}
BAD = ["abc", "-1", "1e99"]
STOPS = {"oblateness": [k / 20 for k in range(20)], "attraction": [k / 2000 for k in range(21)]}
PRESETS = {
    "Fig. 4, scattered: elongated": {},
    "Fig. 5, supplied: round": {"start": "supply", "oblateness": "0.2"},
    "Fig. 7, rotation: 0.1": {"rotation": "0.1"},
}
THUMB = 16  # the width in pixels of a slider's thumb in Chromium

READ_PAGE = """async names => {
    do await new Promise(later => setTimeout(later)); while (stage.dataset.running === "true");
    const byId = id => document.getElementById(id);
    const text = control => control === compare ? (compare.checked ? "on" : "off") : control.value;
    return {
        fields: Object.fromEntries(names.map(name => [name, text(byId(name))])),
        notes: names.filter(name => byId(`${name}-note`).checkVisibility()),
        address: location.hash.slice(1),
        step: Number(stage.dataset.step),
    };
}"""


class Reader:
    """Uses the page, and keeps its own account of what the page should then hold.

    The reader asks for reduced motion, and pauses a preset, so the run is at a known step.
    """

    def __init__(self, page, url, touch, seed):
        self.page, self.touch, self.random = page, touch, random.Random(seed)
        self.devtools = page.context.new_cdp_session(page)
        self.values = DEFAULTS | {"oblateness": "0.73"}  # between two stops of its slider
        self.step = 5
        self.refused, self.typed = {}, {}
        self.earlier = []  # the values and the step to which each Back should lead
        self.log = []
        page.goto(f"{url}#oblateness=0.73&steps={self.step}")

    def choose(self, options):
        self.log.append(choice := self.random.choice(list(options)))
        return choice

    def commit(self, **changes):
        """Expect the typed value and these changes to take effect, as one step of Back."""
        before = dict(self.values)
        for name, text in (self.typed | changes).items():
            self.refused.pop(name, None)
            (self.refused if text in BAD else self.values)[name] = text
        self.typed = {}
        if self.values != before:
            self.earlier.append((before, self.step))

    def locate(self, selector):
        """Scroll to an element, watch for the next release of a press, and return its box."""
        return self.page.evaluate(
            """async ([selector, patience]) => {
                window.released = new Promise(done => {
                    addEventListener("mouseup", () => done(), {once: true});
                    setTimeout(done, patience);
                });
                const target = document.querySelector(selector);
                await new Promise(requestAnimationFrame);
                target.scrollIntoView({block: "nearest"});
                return target.getBoundingClientRect().toJSON();
            }""",
            [selector, PATIENCE],
        )

    def tap(self, selector):
        """Tap the place where an element is now, whatever is there by the release."""
        box = self.locate(selector)
        place = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        if self.touch:
            self.page.touchscreen.tap(*place)
            self.page.evaluate("released")  # a tap arrives later than the call returns
        else:
            self.page.mouse.click(*place)

    def slide(self, name, *stops):
        """Press a slider at the first of these stops, and let it go at the last."""
        box = self.locate(f"#{name}-slider")
        spacing = (box["width"] - THUMB) / (len(STOPS[name]) - 1)
        y = box["y"] + box["height"] / 2
        first, *rest = [{"x": box["x"] + THUMB / 2 + spacing * stop, "y": y} for stop in stops]
        if self.touch:
            moves = [("touchMove", [point]) for point in rest]
            for kind, points in ("touchStart", [first]), *moves, ("touchEnd", []):
                event = {"type": kind, "touchPoints": points}
                self.devtools.send("Input.dispatchTouchEvent", event)
        else:
            self.page.mouse.move(**first)
            self.page.mouse.down()
            for point in rest:
                self.page.mouse.move(**point)
            self.page.mouse.up()

    def nearest_stop(self, name):
        gaps = [abs(stop - float(self.values[name])) for stop in STOPS[name]]
        return gaps.index(min(gaps))

    def type(self):
        """Type a value into a field, and leave it there without Enter."""
        name = self.choose(GOOD)
        text = self.choose(GOOD[name] + BAD[:2] if name == "seed" else GOOD[name] + BAD)
        self.tap(f"#{name}")
        if name not in self.typed:
            self.commit()
        # Select and type in one go: quick taps can count as a double tap, which moves the caret.
        self.page.evaluate(
            "text => (document.activeElement.select(), document.execCommand('insertText', 0, "
            "text))",
            text,
        )
        self.typed = {name: text}

    def press_key(self):
        if not self.typed:
            self.type()
        self.page.keyboard.press(self.choose(["Enter", "Tab"]))
        self.commit()

    def drag(self):
        """Drag a slider's thumb far away, and then to another stop or back to its own."""
        name = self.choose(STOPS)
        if name in self.typed:  # the thumb follows a typed value that is one of its stops
            self.press_key()
        start = self.nearest_stop(name)
        end = self.choose([start, self.random.randrange(20)])
        self.slide(name, start, (start + 10) % 20, end)
        self.commit(**{name: f"{STOPS[name][end]:g}"})

    def swipe(self):
        """Scroll with a finger that starts on a slider, far from its thumb. Nothing changes."""
        box = self.locate(f"#{self.choose(STOPS)}-slider")
        x, y = box["x"] + box["width"] * self.choose([0.1, 0.5]), box["y"] + box["height"] / 2
        moves = [("touchMove", [{"x": x, "y": y - up}]) for up in (20, 40, 60, 60)]
        for kind, points in ("touchStart", [{"x": x, "y": y}]), *moves, ("touchEnd", []):
            self.devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            self.page.wait_for_timeout(60)  # slowly, so that the page does not fling on

    def press_arrows(self):
        name = self.choose(STOPS)
        self.page.focus("#play")
        self.commit()
        self.page.focus(f"#{name}-slider")
        start, count = self.nearest_stop(name), self.choose([2, 3])
        key, end = ("ArrowLeft", start - count) if start > 9 else ("ArrowRight", start + count)
        for _ in range(count):
            self.page.keyboard.press(key)
        self.commit(**{name: f"{STOPS[name][end]:g}"})

    def tap_preset(self):
        label = self.choose(PRESETS)
        selector = f"[aria-label='{label}']"
        box = self.locate(selector)
        self.tap(selector)
        assert not out_of_sight(self.page, "#hint")
        assert self.page.inner_text("#hint").startswith(f"Figure {label[5]}")
        after = self.page.evaluate(
            "s => document.querySelector(s).getBoundingClientRect().y", selector
        )
        assert after == pytest.approx(box["y"], abs=1)
        self.earlier.append((self.values, self.step))
        self.values = DEFAULTS | PRESETS[label] | {"compare": self.values["compare"]}
        assert self.page.inner_text("#play") == "Pause"
        self.page.evaluate("play.click()")
        self.step, self.refused, self.typed = step_of(self.page), {}, {}

    def tap_button(self):
        button = self.choose(["step", "step", "restart"])
        self.tap(f"#{button}")
        step = self.step + 1 if button == "step" else 0
        self.commit()
        self.step = step

    def tap_switch(self):
        self.tap(".switch")
        self.commit(compare="on" if self.values["compare"] == "off" else "off")

    def go_back(self):
        if not self.earlier:
            return
        self.page.evaluate(
            """patience => new Promise(arrived => {
                addEventListener("hashchange", () => arrived(), {once: true});
                const old = location.hash; // the same address sends no hashchange
                onpopstate = () => location.hash === old && arrived();
                setTimeout(arrived, patience);
                history.back();
            })""",
            PATIENCE,
        )
        (self.values, self.step), self.refused, self.typed = self.earlier.pop(), {}, {}

    def check(self):
        """Compare the fields, the notes, the address and the clock with the reader's account."""
        found = self.page.evaluate(READ_PAGE, list(DEFAULTS))
        found["address"] = DEFAULTS | dict(parse_qsl(found["address"]))
        expected = {
            "fields": self.values | self.refused | self.typed,
            "notes": [name for name in DEFAULTS if name in self.refused.keys() - self.typed.keys()],
            "address": self.values | {"steps": str(self.step)},
            "step": self.step,
        }
        assert found == expected, f"The page has {found}, but should have {expected}."

    def check_cells(self):
        """Compare the cells that Save gives, just after some typing, with those of Python."""
        self.type()
        self.commit()
        numbers = {name: float(self.values[name]) for name in GOOD if name != "seed"}
        seed, start = int(self.values["seed"]), self.values["start"]
        expected = in_python(self.step, start, cells=CELLS, seed=seed, **numbers)
        assert shown(self.page).digest() == expected.digest()

    def play_round(self):
        """Make every gesture in a random order, often with a value half typed, and check each."""
        gestures = [self.press_key, self.drag, self.drag, self.press_arrows, self.go_back]
        gestures += [self.tap_preset, self.tap_button, self.tap_switch]
        gestures += [self.swipe] * 2 * self.touch
        self.random.shuffle(gestures)
        try:
            for gesture in gestures:
                for action in [self.type] * self.random.choice([0, 1, 1, 2]) + [gesture]:
                    self.log.append(action.__name__)
                    action()
                    self.check()
            self.check_cells()
        except AssertionError as error:
            error.add_note(f"The gestures so far: {self.log}")
            raise
