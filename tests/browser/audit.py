"""What must hold of every page that a browser shows."""

import os
import re
from itertools import count
from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT

from tests.english import english_in

PHONE, LAPTOP = 360, 1280
WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
_shots = count(1)

_AXE = """async tags => {
    const {violations} = await axe.run({runOnly: tags, resultTypes: ["violations"], preload: false});
    return violations.flatMap(({id, nodes}) => nodes.slice(0, 3).map(node => `${id}: ${node.html}`));
}"""
_LAYOUT = """() => {
    const all = selector => [...document.querySelectorAll(selector)];
    const overflows = each => each.scrollWidth > each.clientWidth + 1;
    const wraps = line => new Set([...line.children].map(link => link.offsetTop)).size > 1;
    const sideways = all("body :has(*):not(table, :has(table))")
        .filter(each => overflows(each) && /auto|scroll/.test(getComputedStyle(each).overflowX));
    if (document.documentElement.scrollWidth > innerWidth) sideways.push(document.documentElement);
    return [
        ...sideways.map(each => `scrolls sideways: ${each.cloneNode().outerHTML}`),
        ...all("header nav > div").filter(line => wraps(line) || overflows(line)).map(() => "a long menu"),
    ];
}"""
# A grid is one stop, inside which the arrows move; so is a set of radio buttons.
_WATCH_FOCUS = """() => {
    const controls = "a[href], button, input, select, textarea, summary, [tabindex='0']";
    const inner = "[role=grid] *, [type=radio]";
    window.unvisited = new Set([...document.querySelectorAll(controls)].filter(each =>
        !each.disabled && each.checkVisibility({visibilityProperty: true}) && !each.matches(inner)));
    window.unmarked = [];
    const isMarked = each => {
        const style = getComputedStyle(each);
        return style.outlineStyle !== "none" || style.boxShadow !== "none";
    };
    document.addEventListener("focusin", ({target}) => {
        unvisited.delete(target);
        if (!isMarked(target)) unmarked.push(target);
    });
    unvisited.delete(document.activeElement);
    return unvisited.size;
}"""
_KEYBOARD = """() => [
    ...[...unvisited].slice(0, 3).map(each => `Tab does not reach ${each.outerHTML.slice(0, 150)}`),
    ...unmarked.slice(0, 3).map(each => `the focus does not show on ${each.outerHTML.slice(0, 150)}`),
]"""


def preload_axe(page):
    """Into every later page, which is quicker than sending it to each."""
    page.add_init_script(AXE_SCRIPT)


def accessibility_faults(page):
    return page.evaluate(_AXE, WCAG_22_AA)


def layout_faults(page):
    """Only a grid may scroll sideways."""
    return page.evaluate(_LAYOUT)


def keyboard_faults(page):
    left = page.evaluate(_WATCH_FOCUS)
    keys = ("Escape", "Tab") if page.locator("#sheet").count() else ("Tab",)
    for _ in range(5):  # a date has a stop for each of its parts
        for key in keys * (left + 4):
            page.keyboard.press(key)
        if not (left := page.evaluate("unvisited.size")):
            break
    return page.evaluate(_KEYBOARD)


def language_faults(page):
    return [f"in English: {text}" for text in english_in(page.content())]


def photograph(page):
    """For a person to look through: set SIDANG_SCREENSHOTS to a folder."""
    if folder := os.environ.get("SIDANG_SCREENSHOTS"):
        name = re.sub(r"\W+", "-", page.url.split("/", 3)[3])[:60]
        path = Path(folder, f"{next(_shots):03}-{page.viewport_size['width']}-{name}.png")
        page.screenshot(path=path, full_page=True)
