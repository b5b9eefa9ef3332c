"""The things to collect, as SVG shapes in a square of 100 with the ink edge of everything that belongs to the game."""

from game.view.landmarks import fan, placed

RED, ORANGE, YELLOW, GREEN, BLUE = "#f0524f", "#f7953b", "#ffd447", "#62bd62", "#58b4ec"
PINK, VIOLET, BROWN, CREAM, INK = "#ff9cc2", "#b48be8", "#a8744a", "#fff6e0", "#1c2340"


def _part(colour: str, outline: str) -> str:
    return f'<path d="{outline}" fill="{colour}"/>'


def _ball(colour: str, x: float, y: float, radius: float) -> str:
    return f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{colour}"/>'


def _spots(colour: str, radius: float, *places: tuple[int, int]) -> str:
    return f'<g stroke="none">{"".join(_ball(colour, x, y, radius) for x, y in places)}</g>'


def _line(course: str, colour: str = INK, width: float = 3) -> str:
    return f'<path d="{course}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def _rod(course: str, colour: str, width: float) -> str:
    return _line(course, INK, width + 7) + _line(course, colour, width)


def _shine(course: str) -> str:
    return _line(course, "#ffffff", 4)


def _both_sides(half: str) -> str:
    return f'{half}<g transform="translate(100 0) scale(-1 1)">{half}</g>'


_HEART = "M0 0C-26-14-20-40-7-35L0-30L7-35C20-40 26-14 0 0Z"
_PETAL = "M0 0Q-19-24 0-50Q19-24 0 0Z"
_ARM = "M0 0V-39M-11-33L0-22L11-33"
_SIXTHS = range(0, 360, 60)

KEEPSAKES = {
    "clover": _rod("M50 48Q52 76 66 91", GREEN, 3) + placed(fan(_part(GREEN, _HEART), 45, 135, 225, 315), 50, 44),
    "ladybird": _line("M42 20L34 8M58 20L66 8M20 46L9 40M80 46L91 40M20 72L10 80M80 72L90 80")
    + _ball("#4b427f", 50, 30, 16) + _ball(RED, 50, 60, 32) + _line("M50 29V91")
    + _spots(INK, 5.5, (34, 52), (66, 52), (35, 73), (65, 73)) + _spots("#fff", 3, (43, 22), (57, 22)),
    "acorn": _rod("M50 24Q50 12 58 8", BROWN, 3) + _part("#eab064", "M25 44C22 76 40 86 50 94C60 86 78 76 75 44Z")
    + _part(BROWN, "M17 46C14 12 86 12 83 46Q50 56 17 46Z") + _line("M34 32L40 42M48 29L54 42M62 30L67 40", CREAM, 2.5)
    + _shine("M35 60Q36 70 41 76"),
    "toadstool": _part(CREAM, "M39 52L34 86Q50 96 66 86L61 52Z") + _part(RED, "M8 54C8-4 92-4 92 54Q50 68 8 54Z")
    + _spots("#fff", 7, (28, 42), (50, 26), (72, 42)) + _spots("#fff", 4, (50, 48)),
    "shell": _part("#f7b49c", "M34 72L30 90H70L66 72Z")
    + _part("#ffd3c0", "M50 84L10 52Q4 34 20 30Q22 14 38 17Q50 4 62 17Q78 14 80 30Q96 34 90 52Z")
    + _line("M50 82L21 32M50 82L39 19M50 82L61 19M50 82L79 32", INK, 2.4),
    "crab": _both_sides(
        _line("M28 66L8 70M30 74L13 85M40 78L31 91M30 56L18 40M42 48V36", INK, 4) + _ball("#fff", 41, 33, 7)
        + _part(ORANGE, "M18 42C0 36 4 16 14 12L18 28L28 16C34 26 30 42 18 42Z") + _spots(INK, 3, (42, 33))
    ) + _part(ORANGE, "M20 64C20 38 80 38 80 64C80 86 20 86 20 64Z") + _line("M42 63Q50 71 58 63"),
    "honey": _part("#ffbe2e", "M30 28C8 44 14 90 32 91H68C86 90 92 44 70 28Z")
    + _part(VIOLET, "M26 12H74L80 34Q50 26 20 34Z")
    + _part(CREAM, "M50 46L63 53V69L50 76L37 69V53Z") + _shine("M26 52Q23 62 27 72"),
    "butterfly": _both_sides(
        _part(PINK, "M48 54C14 50 10 90 30 86Q46 82 48 54Z") + _part(VIOLET, "M48 52C40 8-2 10 8 38Q14 58 48 52Z")
        + _spots(CREAM, 6, (24, 35)) + _line("M49 32Q46 16 38 12")
    ) + _rod("M50 36V72", YELLOW, 4),
    "crystal": _part("#d3b8f7", "M36 90L10 56L12 38L30 42L52 84ZM64 90L90 62L90 44L72 46L50 84Z")
    + _part(VIOLET, "M38 91L31 30L50 6L69 30L62 91Z") + _line("M31 30L50 38L69 30M50 38V90", INK, 2.2)
    + _shine("M40 44L42 66"),
    "cowbell": _rod("M38 30V12H62V30", RED, 5) + _ball(BROWN, 50, 84, 9)
    + _part(YELLOW, "M32 28H68Q76 32 78 60L86 80H14L22 60Q24 32 32 28Z") + _line("M21 66H79") + _shine("M35 38L32 55"),
    "lily": _part(GREEN, "M6 74C6 56 94 56 94 74C94 94 6 94 6 74Z")
    + placed(fan(_part(PINK, _PETAL), -62, 62) + fan(_part("#ffc9dd", _PETAL), -30, 30)
    + _part("#fff0f6", _PETAL), 50, 72),
    "boat": _part(CREAM, "M52 8Q80 34 84 60H52Z") + _part(RED, "M45 20Q32 46 16 60H45Z")
    + _part(BLUE, "M8 68H92Q84 90 70 90H30Q16 90 8 68Z") + _line("M52 60V68")
    + _spots("#fff", 3.5, (34, 78), (50, 78), (66, 78)),
    "apple": _line("M50 32Q50 16 43 9", INK, 5) + _part(GREEN, "M52 22Q58 4 78 8Q74 26 52 22Z")
    + _part(RED, "M50 32C14 12 0 56 26 85Q38 96 50 89Q62 96 74 85C100 56 86 12 50 32Z") + _shine("M24 54Q24 42 33 39"),
    "leaf": _part(ORANGE, "M50 6L61 26L72 21L69 44L86 34L85 46L94 50L72 68L74 78L50 73"
                  "L26 78L28 68L6 50L15 46L14 34L31 44L28 21L39 26Z")
    + _line("M50 94V30M50 66L72 52M50 66L28 52"),
    "cactus": _rod("M50 66V24M50 52H34Q26 52 26 44V34M50 46H66Q74 46 74 38V30", GREEN, 13) + _ball(PINK, 50, 13, 7)
    + _part("#e8845c", "M28 68H72L66 93H34Z"),
    "jug": _rod("M64 26C94 20 92 58 72 60", "#e8845c", 4)
    + _part("#e8845c", "M30 9H66L60 30C90 50 78 84 62 92H34C18 84 6 50 36 30Z")
    + _line("M27 62L35 54L44 64L52 54L61 64L69 55", CREAM, 4),
    "pineapple": placed(fan(_part(GREEN, _PETAL), -44, 44, 0), 50, 44, 0.78)
    + _part(YELLOW, "M50 36C82 36 84 94 50 94C16 94 18 36 50 36Z")
    + _line("M34 46L70 80M27 64L54 91M52 38L74 60M66 46L30 80M73 64L46 91M48 38L26 60", "#c9800f", 2.4),
    "hibiscus": placed(fan(_part("#ff6f8e", "M0 0C-38-24-14-50 0-41C14-50 38-24 0 0Z"), *range(0, 360, 72)), 50, 52)
    + _ball("#c92f58", 50, 52, 9) + _rod("M50 52L66 32", YELLOW, 3) + _ball(YELLOW, 68, 30, 6),
    "snowflake": placed(fan(_line(_ARM, INK, 12), *_SIXTHS) + fan(_line(_ARM, "#cdeaff", 6), *_SIXTHS), 50, 50),
    "mitten": _part(RED, "M34 74C10 60 6 40 18 38Q26 38 32 48C22-4 86-6 80 44L74 74Z")
    + _part(CREAM, "M30 72H78V92H30Z")
    + _line("M42 76V88M54 76V88M66 76V88", INK, 2) + _line("M40 42L48 34L56 42L64 34L72 42", "#fff", 4),
    "cherries": _line("M29 58Q38 28 56 12Q70 34 70 60", INK, 4) + _part(GREEN, "M56 12Q76 0 92 18Q72 30 56 12Z")
    + _ball(RED, 28, 68, 19) + _ball(RED, 71, 73, 19) + _shine("M18 66Q19 59 25 58M61 71Q62 64 68 63"),
    "lantern": _line("M50 4V16") + _rod("M50 80V92", YELLOW, 4) + _part(YELLOW, "M36 14H64V82H36Z")
    + _part(RED, "M36 22H64C96 26 96 70 64 74H36C4 70 4 26 36 22Z")
    + _line("M40 25Q22 48 40 71M60 25Q78 48 60 71M50 25V71", "#ffc9a0", 2.4),
    "rainbow": _line("M21 70A29 38 0 0 1 79 70", INK, 33) + _line("M12 70A38 47 0 0 1 88 70", RED, 9)
    + _line("M21 70A29 38 0 0 1 79 70", YELLOW, 9) + _line("M30 70A20 29 0 0 1 70 70", BLUE, 9)
    + _both_sides(_part("#fff", "M12 88C-2 86 2 68 12 70C14 58 32 58 34 70C46 70 46 88 34 88Z")),
    "kite": _line("M40 68Q40 92 22 84T6 92") + _part(YELLOW, "M14 76L30 92L32 78L16 94Z")
    + _part(BLUE, "M72 6L88 46L38 70L32 18Z")
    + _part(RED, "M72 6L88 46L59 31ZM38 70L32 18L59 31Z"),
}  # fmt: skip
