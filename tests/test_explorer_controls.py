"""The explorer in a real browser: its address, fields and buttons, on any screen."""

import os
import re
import time

import pytest

from ellicell.model.parameters import Parameters
from explorer_page import (
    DESKTOP,
    address_of,
    cells_in,
    enter,
    in_python,
    out_of_sight,
    page,
    pixels,
    press,
    saved,
    settled,
    shown,
    step_of,
    tab,
    unfold,
    url,
    visit,
    wait,
)
from explorer_reader import CELLS, Reader
from screenshot import PATIENCE, write_page

pytestmark = pytest.mark.xdist_group("explorer")
__all__ = ["page", "tab", "url"]  # fixtures

JAM = "cells=2000&half_width=0&start_speed=0&sample_points=256&compare=on&steps=100000"
SMALL = {"cells": 30, "half_width": 6}
SCREENS = {"phone": (390, 664), "sideways": (844, 340), "desk": (1280, 720)}
ROUNDS = int(os.environ.get("EXPLORER_ROUNDS", "1"))  # raise it for a longer search
POINTERS = {
    "touch": {"viewport": {"width": 390, "height": 664}, "has_touch": True, "is_mobile": True},
    "mouse": {"viewport": DESKTOP},
}


def test_a_config_beyond_the_page_gets_a_message_and_can_be_fixed(page, here):
    page.goto(write_page(here, cells=100_000, steps=10))
    assert "cells is 100000, but must be a whole number from 1 to 2000" in page.inner_text(
        "#message"
    )
    enter(page, "cells", "50")
    assert len(shown(page)) == 50
    assert page.is_hidden("#message")


@pytest.mark.parametrize(
    "address, words",
    [
        ("oblateness=1", "oblateness is 1, but must be a number from 0 to 0.999."),
        ("rotation=NaN", "rotation is NaN"),
        ("attraction=1e999", "attraction is 1e999"),
        ("damping=", "damping is empty"),
        ("cells=0x10", "cells is 0x10"),
        ("cells=2.5", "a whole number"),
        ("cells=5000000", "from 1 to 2000 here"),
        ("steps=100000000", "from 0 to 100000 here"),
        ("steps=-1", "steps is -1"),
        (f"seed={2**63}", f"to {2**63 - 1}."),
        pytest.param("seed=" + "9" * 100_000, "9…, but", id="long"),
        ("start=cells.csv", "one of random, supply."),
        ("colour=quadrant&start=supply", "in no quadrant"),
        ("boundary=wall&box=10", "must be at least 30,"),
        ("boundary=periodic&start=supply&box=6", "more than 6.708"),
        ("boundary=periodic&start=supply&box=4&reach=0", "more than 4.472"),
        ("oblatness=0.5", "Unknown setting oblatness. Known: start,"),
        ("constructor=1", "Unknown setting constructor"),
        ("%E0%A4%A=1", "Unknown setting"),
        ("reading=<b id=marked>printed</b>", "reading is <b id=marked>printed</b>, but"),
    ],
)
def test_a_bad_address_gets_a_plain_message_and_no_run(page, address, words):
    visit(page, address)
    text, tags, *state = page.evaluate(
        """() => [
            message.checkVisibility() && message.innerText, message.children.length,
            stage.dataset.step, stage.dataset.running, save.ariaDisabled, views.checkVisibility(),
        ]"""
    )
    assert words in text and len(text) < 400 and not tags
    assert state == ["0", "false", "true", False]


def test_the_page_answers_while_a_step_takes_long(page):
    visit(page, JAM)
    assert page.inner_text("#play") == "Pause"
    press(page, "#play")
    assert settled(page) == 0  # so the click was served within the first step
    visit(page, "cells=2000&half_width=0&start_speed=0&sample_points=32&steps=100000")
    page.get_by_role("status").filter(has_text="Slow").wait_for()
    visit(page, "cells=many")
    assert "cells is many" in page.get_by_role("alert").inner_text()
    visit(page, SMALL | {"steps": 5})
    assert_shows(page, 5)
    assert page.is_hidden("#message") and not notes(page)


def test_the_address_takes_every_parameter_and_follows_the_controls(page):
    visit(page, "cells=30&steps=12")
    settled(page)
    assert {*Parameters.model_fields} - {
        *page.evaluate("[...document.querySelectorAll('input, select')].map(c => c.id)")
    } == {"engine"}
    page.select_option("#boundary", "wall")
    page.select_option("#colour", "quadrant")
    page.select_option("#start", "supply")
    assert shown(page).digest() == in_python(12, "supply", cells=30, boundary="wall").digest()
    assert address_of(page).endswith("#start=supply&cells=30&boundary=wall&steps=12&colour=order")


def test_it_works_by_keyboard(page):
    def tab_to(name):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.id") == name:
                return
        pytest.fail(f"Tab does not reach {name}.")

    visit(page, "cells=50&steps=0")
    page.focus(".caveat a")
    tab_to("play")
    page.keyboard.press("Space")
    wait(page, "step > 10")
    page.keyboard.press("Space")
    paused = step_of(page)
    tab_to("step")
    for _ in range(3):
        page.keyboard.press("Enter")
    assert shown(page).digest() == in_python(paused + 3, cells=50).digest()
    tab_to("restart")
    page.keyboard.press("Enter")
    tab_to("compare")
    page.keyboard.press("Space")
    for name in "oblateness", "rotation", "attraction", "reach":
        tab_to(f"{name}-slider")
        page.keyboard.press("ArrowRight")
    assert address_of(page).endswith(
        "#cells=50&oblateness=0.85&rotation=0.01&attraction=0.0025&reach=3.25&steps=0&compare=on"
    )
    tab_to("save")
    with page.expect_download():
        page.keyboard.press("Enter")


def test_it_plays_on_opening_unless_motion_is_unwelcome(page):
    visit(page, SMALL)
    wait(page, "step > 0")
    page.emulate_media(reduced_motion="reduce")
    visit(page, SMALL)
    page.emulate_media(reduced_motion="no-preference")
    assert page.inner_text("#status") == "Paused"


def test_it_fits_a_phone_and_every_control_has_a_name(page):
    visit(page, f"steps=1&compare=on&seed={2**63 - 1}&contact=own&colour=speed")
    page.set_viewport_size({"width": 320, "height": 640})
    unfold(page)
    settled(page)
    assert page.evaluate("document.documentElement.scrollWidth") == 320
    for box in page.locator("button:visible, select, [type=range], #presets a").evaluate_all(
        "all => all.map(control => control.getBoundingClientRect().toJSON())"
    ):
        assert min(box["width"], box["height"]) >= 44 and 0 <= box["left"] < box["right"] <= 320
    roles = "button|checkbox|switch|combobox|slider|textbox|link|img"
    names = re.findall(rf"- '?(?:{roles})\b( \")?", page.locator("main").aria_snapshot())
    assert len(names) > 40 and all(names)
    assert "_" not in page.inner_text(".panel details") + page.inner_text(".fields")
    assert page.locator("#ends span").all_inner_texts() == ["round", "long"]


def notes(page):
    return page.locator(".note:visible").all_inner_texts()


def assert_shows(page, steps, **settings):
    assert shown(page).digest() == in_python(steps, **SMALL | settings).digest()


@pytest.mark.parametrize("width, height", SCREENS.values(), ids=SCREENS)
def test_the_picture_and_a_message_are_in_sight_of_the_control(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    visit(page, SMALL | {"steps": 0, "compare": "on", "contact": "either"})
    unfold(page)
    before = pixels(page)
    press(page, "#oblateness-slider")
    assert pixels(page) != before
    assert not out_of_sight(page, "#oblateness-slider", "#views canvas")
    enter(page, "replicate", "abc")  # the next to have the focus is far below
    assert not out_of_sight(page, "#replicate", "#replicate-note")
    enter(page, "cells", "abc")
    assert not out_of_sight(page, "#cells", "#cells-note", "#views canvas")


def test_values_that_do_not_go_together_can_be_fixed_at_either(page):
    visit(page, SMALL | {"steps": 12, "box": 5})
    unfold(page)
    page.select_option("#boundary", "wall")
    assert "outside the box" in page.inner_text("#boundary-note")
    assert_shows(page, 12)
    enter(page, "half_width", "4")
    assert not notes(page)
    assert_shows(page, 12, boundary="wall", box=5, half_width=4)
    # This makes the reading the printed one, so the run beside it gets the longer reach.
    visit(page, "reading=printed&contact=mutual&compare=on&boundary=periodic&start=supply&box=6")
    page.select_option("#contact", "own")
    assert "more than 6.708" in page.inner_text("#contact-note")


def test_fixing_an_address_keeps_its_other_settings(page):
    visit(page, SMALL | {"oblateness": 2, "damping": "abc", "seed": 3, "steps": 12})
    assert (page.input_value("#damping"), page.input_value("#seed")) == ("abc", "3")
    enter(page, "oblateness", "0.5")
    assert page.is_hidden("#views") and page.inner_text("#message").startswith("damping is abc")
    enter(page, "damping", "0.2")
    assert page.is_hidden("#message") and not notes(page)
    assert_shows(page, 12, oblateness=0.5, damping=0.2, seed=3)


def test_a_comma_is_a_decimal_point_or_else_is_named(page):
    visit(page, SMALL | {"steps": 0})
    unfold(page)
    for text, value in ("0,5", "0.5"), ("0,001", "0.001"), ("2,5e-3", "0.0025"):
        enter(page, "rotation", text)
        assert address_of(page).endswith(f"rotation={value}&steps=0")
    for name, text in ("rotation", "1,000"), ("reach", "1,000.5"), ("cells", "1,000"):
        enter(page, name, text)
        assert "comma" in page.inner_text(f"#{name}-note")
    assert address_of(page).endswith("#cells=30&half_width=6&rotation=0.0025&steps=0")


@pytest.mark.parametrize("settings", [{"steps": 2000}, {"seed": "abc"}], ids=["paused", "fixed"])
def test_play_plays_the_value_that_was_just_typed(page, settings):
    visit(page, SMALL | settings)
    settled(page)
    page.fill("#seed", "3")
    press(page, "#play")
    assert page.inner_text("#status") == "Playing"
    assert "--seed 3" in page.inner_text("#command")


@pytest.mark.parametrize(
    "settings",
    [{}, {"steps": 2000, "seed": "abc"}],
    ids=["playing", "fixed"],
)
def test_save_saves_the_value_that_was_just_typed_at_the_step_in_view(page, settings):
    visit(page, SMALL | settings)
    wait(page, "running === 'false'" if settings else "step > 60")
    page.fill("#seed", "3")
    table = saved(page)
    step = settled(page)
    assert step == 2000 if settings else step > 60
    assert page.inner_text("#command").endswith(f"--seed 3 --steps {step}")
    assert cells_in(table.decode()).digest() == in_python(step, **SMALL, seed=3).digest()


@pytest.mark.parametrize("pointer", POINTERS if ROUNDS > 1 else ["touch"])
def test_the_controls_the_address_and_the_run_agree_after_random_gestures(tab, here, pointer):
    with tab.context.browser.new_context(**POINTERS[pointer], reduced_motion="reduce") as context:
        context.set_default_timeout(PATIENCE)
        page, errors = context.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        touch = pointer == "touch"
        reader = Reader(page, write_page(here, cells=CELLS), touch, seed=int(touch))
        for _ in range(ROUNDS):
            reader.play_round()
        assert not errors


def test_a_save_that_is_interrupted_says_so(page):
    visit(page, "steps=100000")
    press(page, "#save")
    assert page.inner_text("#save") == "Saving…"
    press(page, "#play")
    assert page.inner_text("#save") == "Save cells"
    assert "Nothing was saved" in page.inner_text("#unsaved") and not out_of_sight(page, "#unsaved")
    assert len(shown(page)) == 500 and not page.inner_text("#unsaved")


def test_the_speed_is_kept_on_return_and_the_playing_preset_restarts(page):
    visit(page, "steps=0")
    page.select_option("#speed", "slow")
    page.goto("about:blank")
    page.go_back()
    preset = "[aria-label='Fig. 2, ten cells: round']"
    begun = time.monotonic()
    press(page, preset)
    wait(page, "step > 6")
    assert step_of(page) <= 1 + 30 * (time.monotonic() - begun)  # a busy machine is only slower
    click = "link => (link.click(), [stage.dataset.step, stage.dataset.running, speed.value])"
    assert page.eval_on_selector(preset, click) == ["0", "true", "slow"]
    page.select_option("#speed", "normal")


def test_a_misspelt_name_is_reported_until_the_reader_removes_it(page):
    visit(page, SMALL | {"oblatness": 0.5, "steps": 12})
    enter(page, "seed", "3")
    assert "oblatness" in page.inner_text("#message") and page.is_hidden("#views")
    assert address_of(page).endswith("&seed=3&steps=12&oblatness=0.5")
    press(page, "#ignore")
    assert page.is_hidden("#message")
    assert_shows(page, 12, seed=3)


def test_settings_after_a_question_mark_count_and_other_names_are_reported(page, url):
    page.goto(f"{url}?cells=30&half_width=6&seed=1&oblatness=0.5#seed=3&steps=12")
    assert_shows(page, 12, seed=3)
    assert "oblatness" in page.inner_text("#notice")
    assert address_of(page) == f"{url}?oblatness=0.5#cells=30&half_width=6&seed=3&steps=12"


def test_a_held_key_writes_the_address_seldom_and_it_catches_up(page):
    visit(page, SMALL | {"steps": 0})
    page.evaluate(
        """() => {
            window.writes = 0;
            history.replaceState = (...all) =>
                (writes++, History.prototype.replaceState.call(history, ...all));
        }"""
    )
    page.focus("#step")
    begun = time.monotonic()
    for _ in range(60):
        page.keyboard.down("Enter")
    page.wait_for_function("location.hash.endsWith('steps=60')")
    page.keyboard.up("Enter")
    assert page.evaluate("delete history.replaceState, writes") <= 3 + 5 * (
        time.monotonic() - begun
    )


def test_the_next_fault_of_an_address_comes_into_sight(page):
    page.set_viewport_size({"width": 390, "height": 664})
    visit(page, "oblateness=2&cells=9999")
    page.fill("#oblateness", "0.5")
    page.keyboard.press("Enter")
    assert not out_of_sight(page, "#cells-note")


def test_the_command_stays_selected_while_the_run_plays(page):
    visit(page, SMALL)
    wait(page, "step > 0")
    text, step = page.evaluate(
        "getSelection().selectAllChildren(command), [command.textContent, stage.dataset.step]"
    )
    wait(page, f"step > {step} + 20")
    assert page.evaluate("getSelection().toString()") == text
    page.evaluate("getSelection().removeAllRanges()")
