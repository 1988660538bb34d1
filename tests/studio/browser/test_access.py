"""The keyboard alone, and axe-core."""

import pytest

pytestmark = pytest.mark.browser


def tab_to(page, words):
    for _ in range(80):
        page.page.keyboard.press("Tab")
        name = page.page.evaluate(
            "(each => each.ariaLabel ?? (each.labels?.[0] ?? each).textContent)(document.activeElement)"
        )
        if name.startswith(words):
            return page.page.keyboard
    raise AssertionError(f"Tab never reaches {words}")


def test_it_works_by_keyboard(visit):
    page = visit()
    tab_to(page, "The text").type("// mine\n")
    page.settle()
    for name, value in {"dailyRate": "1", "security": "2", "hireDays": "3"}.items():
        tab_to(page, name).type(value)
    page.page.keyboard.press("Enter")
    assert page.says("#headline", "state Agreed") and page.page.evaluate("document.activeElement.id") == "headline"
    tab_to(page, "OnHire").press("Enter")
    assert page.says("#editor .cm-activeLine", "@OnHire")
    tab_to(page, "Step back").press("Enter")
    assert page.says("#headline", "not agreed")
    tab_to(page, "Play").press("ArrowRight")
    assert page.says("#solidity .marked", "function ")
    tab_to(page, "Verify").press("Enter")
    assert page.says("#testing", "No difference")


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("width", [1440, 360])
def test_axe_finds_nothing_and_nothing_is_wider_than_the_screen(visit, scheme, width):
    page = visit(color_scheme=scheme, viewport={"width": width, "height": 800})

    def is_sound():
        assert page.faults_of_access() == []
        return page.page.evaluate("document.documentElement.scrollWidth") <= width

    for name in ("rental.stipula", "orchard.deed", "secrecy.l4", "market.eflint"):
        page.choose(name).press(name.partition(".")[0]).press("Step back")
        assert is_sound()
    page.page.get_by_text("Other steps").click()
    assert is_sound()
    page.page.get_by_role("tab", name="Solidity").click()
    page.page.locator("#clauses").select_option(index=2)
    assert page.says("#solidity .marked", "function") and is_sound()
    page.page.get_by_role("tab", name="Play").click()
    assert page.write("Fact a Identified by b.").press("Verify").says("#testing .bad", "b") and is_sound()
