"""The verdict's own words. The chapters that it gathers have the tests of the facts."""


def test_the_opening(page):
    page.concludes("Most of its mathematics does, and we can match its tables")
    page.concludes("mostly holds under the prior that gives those tables")
    page.concludes("but we find another cause for MDL's lead")


def test_the_errata(page):
    page.concludes("the estimators and the rankings in the tables stand")


def test_the_lesson(page):
    page.concludes(
        "Divide if you want nearly the shortest expected message, or an answer"
    )
    page.concludes("Multiply if you want the most probable small region")
