"""The things that stand in a landscape, as SVG shapes. Each has its foot at the origin."""


def fill(colour: str, outline: str, opacity: float = 1.0) -> str:
    """An SVG path, filled."""
    return f'<path d="{outline}" fill="{colour}" opacity="{opacity}"/>'


def line(colour: str, width: float, course: str) -> str:
    """An SVG path, as a line with round ends."""
    return f'<path d="{course}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="round"/>'


def dots(colour: str, radius: float, *places: tuple[float, float]) -> str:
    """Discs of one size."""
    return "".join(f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{colour}"/>' for x, y in places)


def cloud(light: str, shade: str) -> str:
    """A heaped cloud."""
    return fill(
        light, "M-92 0C-118 0-116-32-88-32C-88-58-56-66-42-50C-36-92 30-94 38-52C56-66 84-54 82-30C114-34 118 0 92 0Z"
    ) + fill(shade, "M-92 0C-102 0-108-6-109-13C-90-6-72-9-60-18C-40-4-8-6 8-20C26-6 54-6 68-16C80-8 98-8 108-13"
              "C107-6 102 0 92 0Z")  # fmt: skip


def wisp(light: str) -> str:
    """A thin, high cloud."""
    return f'<g opacity="0.6">{line(light, 13, "M-80 0H50M-30 -13H95")}</g>'


def tree(leaf: str, shade: str, fruit: str = "") -> str:
    """A broad tree, perhaps with fruit."""
    return (
        fill("#b08a6a", "M-8 6Q-3-14-5-40H5Q3-14 9 6Z")
        + fill(shade, "M-26-28C-52-28-54-60-37-66C-40-92-12-104 2-94C22-106 44-86 37-68C56-58 50-26 24-28Q0-20-26-28Z")
        + fill(leaf, "M-44-48C-47-56-44-63-37-66C-40-92-12-104 2-94C16-102 32-94 36-82C38-66 26-58 16-60C12-44-8-40"
                "-17-50C-24-40-38-41-44-48Z")
        + (dots(fruit, 4, (-24, -62), (-6, -80), (20, -74), (4, -54), (30, -44), (-20, -38)) if fruit else "")
    )  # fmt: skip


def poplar(leaf: str, shade: str) -> str:
    """A slim tree."""
    return (
        line("#b08a6a", 5, "M0 4V-20")
        + fill(leaf, "M0-12C-26-14-18-70 0-104C18-70 26-14 0-12Z")
        + fill(shade, "M0-12C10-30 8-70 0-104C18-70 26-14 0-12Z")
    )


def pine(leaf: str, shade: str) -> str:
    """A conifer."""
    right = "Q8-86 20-72L11-72Q19-54 30-42L18-42Q26-22 39-10Q20-4 4-6V8H0Z"
    left = "Q-8-86-20-72L-11-72Q-19-54-30-42L-18-42Q-26-22-39-10Q-20-4-4-6V8H2V-100Z"
    return fill(leaf, f"M0-108{left}") + fill(shade, f"M0-108{right}")


def bush(leaf: str, shade: str) -> str:
    """A low shrub."""
    return fill(shade, "M-44 8C-54-14-34-28-22-20C-16-44 18-44 22-22C40-30 54-10 44 8Z") + fill(
        leaf, "M-22-20C-16-44 18-44 22-22C14-12 4-14 0-18C-6-10-18-12-22-20Z"
    )


def flower(petal: str) -> str:
    """A flower with five petals."""
    return (
        line("#3f9457", 2.6, "M0 4Q-3-12 0-26M0-6Q7-9 9-15")
        + dots(petal, 4.6, (0, -34), (6, -30), (4, -23), (-4, -23), (-6, -30))
        + dots("#f7b733", 3.2, (0, -28))
    )


def grass(colour: str) -> str:
    """A tuft."""
    return fill(colour, "M-9 4Q-10-12-20-22Q-8-18-4-6Q-5-22 1-36Q3-20 4-7Q9-20 20-25Q11-12 10 4Z")


def rock(light: str, shade: str) -> str:
    """A boulder."""
    return fill(light, "M-34 6L-28-16L-10-30L14-27L30-10L35 6Q0 12-34 6Z") + fill(
        shade, "M14-27L30-10L35 6Q16 10-4 9L10-8Z"
    )


def cottage(wall: str, roof: str) -> str:
    """A small house."""
    return (
        fill("#e3cdb4", "M16-62H25V-40H16Z")
        + fill(wall, "M-36 8V-30L-18-50L36-30V8Z")
        + fill("#ecdcc4", "M0 8V-30H36V8Z")
        + fill(roof, "M-18-55H24L43-27H0L-18-48L-37-27H-42Z")
        + fill("#8fb4cc", "M8-19H16V-9H8ZM22-19H30V-9H22Z")
        + fill("#b08a6a", "M-24 8V-14Q-18-22-12-14V8Z")
    )


def peak(light: str, shade: str, snow: str) -> str:
    """A mountain with a cap of snow."""
    return (
        fill(light, "M-230 30L-128-96L-100-108L-44-196L-8-236Q0-243 8-235L62-164L88-152L150-66L240 30Z")
        + fill(snow, "M-74-149L-44-196L-8-236Q0-243 8-235L62-164L76-157L48-146L34-160L14-130L-10-160L-34-136L-46-158Z")
        + fill(shade, "M3-239L62-164L88-152L150-66L240 30H40L62-44L18-104L30-150L4-190Z", 0.5)
    )


FENCE = line("#f6ead2", 4.5, "M-62-20H62M-62-8H62") + line("#fffaee", 7, "M-52 6V-30M-18 6V-30M18 6V-30M52 6V-30")
SHEEP = (
    line("#7d8496", 3, "M-8 0V-8M7 0V-8")
    + dots("#fffdf6", 8, (-9, -14), (0, -17), (8, -14), (0, -11))
    + dots("#7d8496", 5, (17, -17))
)
WINDMILL = (
    fill("#fff6e4", "M-24 10L-14-76H14L24 10Z")
    + fill("#ecdcc4", "M8 10L5-76H14L24 10Z")
    + fill("#e5967c", "M-18-74Q0-112 18-74Z")
    + fill("#b08a6a", "M-8 10V-10Q-2-18 4-10V10Z")
    + "".join(
        f'<g transform="translate(0 -78) rotate({angle})">'
        f"{fill('#fffdf6', 'M0-14H13L15-62H0Z')}{line('#b08a6a', 2.5, 'M0 0V-62M0-28H13M0-44H14')}</g>"
        for angle in (30, 120, 210, 300)
    )
)
LIGHTHOUSE = (
    fill("#b5b9c4", "M-120 14L-92-22L-56-40H44L78-20L112 14Z")
    + fill("#9fa6b8", "M44-40L78-20L112 14H30L46-12Z")
    + fill("#a4d3a0", "M-96-18L-58-44Q0-52 46-43L72-24Q40-34 20-28Q-10-36-40-26Q-66-30-96-18Z")
    + fill("#fffdf6", "M-19-42L-12-140H12L19-42Z")
    + fill("#ee9384", "M-17.6-62L-16-84H16L17.6-62ZM-14.6-104L-13-124H13L14.6-104ZM-15-158L0-174L15-158Z")
    + fill("#fff0b0", "M-9-141V-158H9V-141Z")
    + line("#8d96ad", 4, "M-16-141H16")
)
BOAT = (
    fill("#fffdf6", "M2-16V-92Q36-56 42-16Z")
    + fill("#f9b9a0", "M-3-16V-80Q-20-46-36-16Z")
    + fill("#c98f72", "M-42-11H48Q40 4 28 5H-26Q-36 2-42-11Z")
    + line("#e6f8f8", 4, "M-50 6H54")
)
RIPPLE = line("#e6f8f8", 3, "M-26 0Q-17 5-9-1Q0 5 9-1Q17 5 26 0")
PALM = fill("#c19c74", "M-8 8Q-6-60 20-112L27-109Q6-56 8 8Z") + "".join(
    f'<g transform="translate(23 -111) rotate({angle}) scale({side} 1)">'
    f"{fill(colour, 'M0 0C16-24 52-20 68 8L54 1L50 5L40-3L35 2L25-4Z')}</g>"
    for angle, side, colour in (
        (30, 1, "#56ad82"), (-30, -1, "#56ad82"), (-8, 1, "#6cc28e"), (8, -1, "#6cc28e"), (-48, 1, "#82cf98"),
        (50, -1, "#82cf98"),
    )
)  # fmt: skip
STARFISH = fill("#f4937a", "M0-18L4-8L16-9L7-1L11 9L0 3L-11 9L-7-1L-16-9L-4-8Z")
SHELL = fill("#fffaee", "M-4 4L-14-8Q0-24 14-8L4 4Z") + line("#eec9a8", 1.4, "M0 2V-14M-2 2L-7-12M2 2L7-12")
HUT = (
    fill("#fffaee", "M-26 4V-42L0-62L26-42V4Z")
    + fill("#7fc3d6", "M-26 4V-42L-17-49V4ZM26 4V-42L17-49V4ZM-8 4V-30H8V4Z")
    + line("#ee9384", 7, "M-31-39L0-64L31-39")
)
BALLOON = (
    line("#b08a6a", 1.2, "M-8-22L-5-8M8-22L5-8")
    + fill("#b08a6a", "M-6-9H6L5 0H-5Z")
    + fill("#f3a9ae", "M-8-22C-52-62-26-92 0-92C26-92 52-62 8-22Z")
    + fill("#fff3e2", "M-3-22C-22-62-12-92 0-92C12-92 22-62 3-22Z")
)
