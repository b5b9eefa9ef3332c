"""The names of the journey's places and gifts, in the patient's language."""

from game.app.words import _
from game.journey.route import WEEKS, Gift
from game.journey.travel import Journey


def place_name(place: str) -> str:
    """One of `route.PLACES`."""
    return {
        "meadow": _("The meadow"), "forest": _("The forest"), "coast": _("The coast"),
        "lavender": _("Lavender fields"), "mountains": _("The mountains"), "lake": _("The lake"),
        "autumn": _("Autumn hills"), "desert": _("The desert"), "jungle": _("The jungle"), "snow": _("Snow land"),
        "blossom": _("Blossom valley"), "clouds": _("Above the clouds"), "festival": _("Home"),
    }[place]  # fmt: skip


def keepsake_name(keepsake: str) -> str:
    """One of `keepsakes.KEEPSAKES`."""
    return {
        "clover": _("A lucky clover"), "ladybird": _("A ladybird"), "acorn": _("An acorn"),
        "toadstool": _("A toadstool"), "shell": _("A shell"), "crab": _("A crab"), "honey": _("A pot of honey"),
        "butterfly": _("A butterfly"), "crystal": _("A crystal"), "cowbell": _("A cowbell"), "lily": _("A water lily"),
        "boat": _("A little boat"), "apple": _("An apple"), "leaf": _("A maple leaf"), "cactus": _("A cactus"),
        "jug": _("A jug"), "pineapple": _("A pineapple"), "hibiscus": _("A hibiscus"), "snowflake": _("A snowflake"),
        "mitten": _("A mitten"), "cherries": _("Two cherries"), "lantern": _("A lantern"), "rainbow": _("A rainbow"),
        "kite": _("A kite"),
    }[keepsake]  # fmt: skip


def gift_words(gift: Gift) -> str:
    """What is said when a gift is reached."""
    if gift.kind == "keepsake":
        return keepsake_name(gift.name)
    if gift.kind == "place":
        return place_name(gift.name)
    if gift.kind == "bird":
        return _("{name} has hatched!").format(name=gift.name.title())
    return _("An egg in your nest") if gift.kind == "egg" else _("Your nest has grown")


def week_words(journey: Journey) -> str:
    """How far the journey has come."""
    if journey.over:
        return _("Home at last")
    return _("Week {week} of {weeks}").format(week=journey.week + 1, weeks=WEEKS)
