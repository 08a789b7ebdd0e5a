"""The page, driven in Chromium as a student would."""

from pathlib import Path
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import symctrl

MARKUP = '<img src=x onerror="document.title=1"><b id=injected>x</b>'


def visit(page, **address):
    page.goto(f"/#{urlencode(address)}")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def steps_on_show(page):
    return page.locator(".solution .card > .steps > .step:visible")


def test_finding_and_solving_a_task_by_keyboard(page):
    visit(page)
    expect(page.get_by_role("heading", name="Linear algebra")).to_be_visible()
    page.keyboard.press("/")
    page.keyboard.type("routh")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("Routh-Hurwitz test")
    expect(page.locator(".reading math").first).to_be_visible()
    for _ in range(3):  # the tabs, the ways to give a system, the polynomial
        page.keyboard.press("Tab")
    page.keyboard.press("Control+a")
    page.keyboard.type("s^3 + 7s^2 + 11s + K")
    expect(page.locator(".reading")).to_contain_text("11")
    page.keyboard.press("Enter")
    expect(page.locator(".answer")).to_contain_text("0<K<77")
    expect(page.locator(".answer")).to_contain_text("verified")


def test_steps_come_one_at_a_time_and_survive_a_reload(page):
    visit(page, task="expm")
    page.fill("#given-A", "[0 1; -6 -5]")
    press(page, "One step at a time")
    expect(steps_on_show(page)).to_have_count(1)
    press(page, "Next step")
    page.reload()
    expect(steps_on_show(page)).to_have_count(2)
    expect(page.locator("#given-A")).to_have_value("[0 1; -6 -5]")
    expect(page.locator(".answer")).to_be_hidden()
    press(page, "Show the rest")
    expect(page.locator(".answer")).to_be_visible()
    substep = page.locator(".step .step").first
    expect(substep).to_be_visible()
    page.locator(".step summary").first.click()
    expect(substep).to_be_hidden()
    page.get_by_label("Method").select_option("cayley_hamilton")
    expect(page.locator(".solution h2")).to_contain_text("Cayley-Hamilton")
    page.fill("#given-A", "[1]")
    expect(page.locator(".answer")).to_have_count(0)


def test_a_system_may_be_given_in_another_way(page):
    visit(page, task="transfer_function")
    page.get_by_label("Equation", exact=True).check()
    page.fill("#given-equation", "y' + 17y = u")
    press(page, "Solve")
    expect(page.locator(".answer")).to_contain_text("s+17")
    page.reload()
    page.get_by_label("Matrices", exact=True).check()
    expect(page.locator("#given-A")).to_have_value("[0 1; -2 -3]")


def test_a_matrix_may_be_added(page):
    visit(page, task="evaluate")
    page.get_by_label("Name of another matrix").fill("M")
    press(page, "Add a matrix")
    page.keyboard.type("[100 0; 0 100]")
    page.fill("#given-expr", "A B + M")
    press(page, "Solve")
    expect(page.locator(".answer")).to_contain_text("111")


def test_figures_follow_the_steps(page):
    visit(page, task="poles_zeros", steps="all")
    expect(page.locator(".step figure svg")).to_be_visible()
    expect(page.locator(".pending")).to_have_count(0)


def test_a_step_is_copied_as_latex(page):
    visit(page, task="expm", steps="all")
    control = page.get_by_role("button", name="Copy the LaTeX of step 2", exact=True)
    control.click()
    expect(control).to_have_text("Copied")
    assert "(s + 1)(s + 2)" in page.evaluate("navigator.clipboard.readText()")
    page.evaluate("delete Navigator.prototype.clipboard")
    control.click()
    assert "\\det" in page.locator(".source").input_value()


@pytest.mark.parametrize(
    ("ending", "content"), [("tex", b"\\end{document}"), ("html", b"<math"), ("md", b"## Trans"), ("pdf", b"%PDF")]
)
def test_a_download(page, request, ending, content):
    if ending == "pdf":
        request.getfixturevalue("tex")
    visit(page, task="expm", steps="all")
    with page.expect_download() as download:
        press(page, f"Download as .{ending}")
    assert download.value.suggested_filename == f"expm.{ending}"
    assert content in Path(download.value.path()).read_bytes()


def test_wrong_work_is_marked_in_place_with_hints_first(page):
    visit(page, task="inverse_laplace", **{"given.F": "(s + 38)/(s^2 + 3s + 2)"})
    page.get_by_role("tab", name="Check my work").click()
    page.fill("#work", "F(s) = A/(s+1) + B/(s+2)\n\nA = 37\nB = 1\nf(t) = 37e^-t + e^-2t")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".verdict")).to_have_text("Wrong: the first slip is in line 4.")
    page.reload()
    expect(page.locator(".verdict")).to_be_visible()
    statuses = [line.get_attribute("data-status") for line in page.locator(".editor .line").all()]
    assert statuses == ["correct", None, "correct", "wrong", "follows"]
    assert "36" not in page.locator(".marks").text_content()
    press(page, "Show the right value")
    expect(page.locator(".marks")).to_contain_text("−36")
    page.fill("#work", "37e^-t - 36e^-2t")
    press(page, "Check")
    expect(page.locator(".verdict")).to_have_text("Right.")


def test_algebra_is_checked_without_a_task(page):
    visit(page, task="algebra", work="(s + 1)^2 = s^2 + 1", checked="yes")
    expect(page.locator(".verdict")).to_have_text("Wrong.")


def test_practice(page):
    visit(page, task="routh", view="practice", level=4, seed=5)
    expect(page.locator(".statement")).to_contain_text("s3+9s2+23s+K+15")
    assert symctrl.practice("routh", seed=5, level=4).given == {"p": "s^3 + 9s^2 + 23s + K + 15"}
    for attempt, verdict in (("0 < K < 192", "Wrong."), ("-15 < K < 192", "Right.")):
        page.fill("#work", attempt)
        press(page, "Check")
        expect(page.locator(".verdict")).to_have_text(verdict)
    expect(steps_on_show(page)).to_have_count(0)
    press(page, "First step")
    expect(steps_on_show(page)).to_have_count(1)
    press(page, "All steps")
    expect(page.locator(".answer")).to_contain_text("192")
    page.get_by_label("Level").select_option("2")
    expect(page.locator(".statement")).to_contain_text("s4")
    expect(page.locator("#work")).to_have_value("")
    expect(steps_on_show(page)).to_have_count(0)
    before = page.url
    press(page, "New problem")
    assert page.url != before
    page.go_back()
    page.go_back()
    expect(page.locator("#work")).to_have_value("-15 < K < 192")


def test_bad_input_is_pointed_at(page):
    visit(page, task="response")
    page.fill("#given-B", "[0; 1 +* 2]")
    expect(page.locator(".editor mark")).to_have_text("*")
    expect(page.locator("#given-B")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#fault-B")).to_contain_text("not expected here")
    page.fill("#given-B", "[1; 2; 3]")
    expect(page.locator("#fault-B")).to_contain_text("B must have 2 rows")
    press(page, "Solve")
    expect(page.get_by_role("alert")).to_contain_text("B must have 2 rows")
    press(page, "Reset")
    expect(page.locator(".reading math").first).to_be_visible()


def test_markup_stays_text(page):
    def still_text(place):
        expect(page.locator(place)).to_contain_text("<img src=x")
        expect(page.locator("main img, #injected")).to_have_count(0)
        assert page.title() != "1"

    visit(page, task="expm")
    page.fill("#given-A", MARKUP)
    press(page, "Solve")
    still_text(".refusal")
    visit(page, task="expm", view="check")
    page.fill("#work", f"det(sI - A) = {MARKUP}\nx = \\text{{{MARKUP}}}")
    press(page, "Check")
    still_text(".marks")
    visit(page, task="evaluate", **{"given.expr": "1", f"given.{MARKUP}": "1"})
    still_text(".fields")
    visit(page, task=MARKUP)
    still_text(".refusal")


def test_a_phone_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 360, "height": 740})
    visit(page)
    expect(page.locator("#search")).to_be_hidden()
    press(page, "Tasks")
    page.locator("#picker").get_by_text("Responses").click()
    page.locator("#picker").get_by_role("link", name="Response", exact=True).click()
    press(page, "Solve")
    expect(page.locator(".answer")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
