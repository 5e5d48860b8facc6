"""What a hand does in the browser: pressing a button, and dragging a card on the board."""


def cell(page, day, start, column):
    return page.locator(f"tbody[data-day='{day}'] tr[data-start='{start}'] td").nth(column)


def middle(element):
    box = element.bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def tile(page, name):
    return page.locator(".tile", has_text=name)


def drag(page, name, target):
    page.mouse.move(**middle(tile(page, name)))
    page.mouse.down()
    page.mouse.move(**middle(target), steps=3)
    page.locator("td[data-state]").first.wait_for()
    page.mouse.up()


def press(page, name):
    page.get_by_role("main").get_by_role("button", name=name, exact=True).click()
