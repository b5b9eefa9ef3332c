"""Getting ready to play: the profile, the device, calibration, the quick check and the settings."""

from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from itertools import count
from typing import Any

from game.app import camera_flow, choosing, words
from game.app.camera_host import eyes_of
from game.app.canvas import Canvas
from game.app.choosing import has_control
from game.app.coach import coach_of
from game.app.figure import figure, swing
from game.app.host import Host, Lesson, Offer, Outcome
from game.app.icons import icon_for
from game.app.menu import AnyMovement, Busy, Item, Menu, Naming, Proof, player_item, scan_seconds
from game.app.restore_flow import restore_calibration
from game.app.teaching import Away, Feedback, Guide, TryOut, briefing
from game.app.verdict import allowance, failed_check_words, learned_picture, verdict_words
from game.app.window import App, Flow
from game.app.wording import declared_words, movement_choices
from game.app.words import _, explained, retold
from game.rules.difficulty import SLOWEST
from game.view import art
from streams.errors import WingbeatError
from streams.plugins import PluginError
from streams.traits import Traits, traits_of
from streams.vocabulary import Command

AUTO_SECONDS = 10.0  # until there is a calibration the patient has no control, so each step goes on by itself
TRIES_UNASKED = 3  # of a first calibration; after that, nobody seems to be there
SHOW_SECONDS = 2.618  # one `swing`
SCAN_STEPS = (1.0, 2.0, 3.0, 5.0, 8.0)
READING_SECONDS = 0.8  # that a choice stays lit beyond the patient's reaction time
USUAL_SCAN_SECONDS = 2.0
RISE_SECONDS = 0.5  # from a movement's start to its threshold
_NOBODY = Outcome(False, finding="nothing")
LANGUAGE_NAMES = {"en": "English", "de": "Deutsch"}


def stars(count: int) -> Callable[[Canvas, float], None]:
    """A picture of three stars, of which `count` light up in turn."""

    def draw(canvas: Canvas, age: float) -> None:
        canvas.picture(art.bird(canvas.px(170), 0.0 if canvas.still else age * 0.7 % 1), 320, 300)
        for index in range(3):
            lit = index < count and (canvas.still or age > 0.4 * (index + 1))
            canvas.picture(art.star(canvas.px(120), lit), 180 + 140 * index, 490 - 20 * (index == 1))

    return draw


def _waving(canvas: Canvas, age: float) -> None:
    canvas.picture(figure("open", swing(age), canvas.px(340)), 320, 385)


def _showing(lesson: Lesson) -> Callable[[Canvas, float], None]:
    """A picture of the lesson's movements in turn."""
    traits = traits_of(lesson)
    movements = [traits.movement(command) for command in lesson.commands or Command]

    def draw(canvas: Canvas, age: float) -> None:
        movement = movements[0 if canvas.still else int(age / SHOW_SECONDS) % len(movements)]
        canvas.picture(figure(movement, swing(age), canvas.px(340), traits.side), 320, 385)

    return draw


def prefer(app: App, **changes: Any) -> None:
    """Change settings, keep them, and apply them."""
    app.host.preferences = app.host.preferences.model_copy(update=changes)
    app.host.save()
    app.apply_preferences()


def tell(error: WingbeatError) -> Menu:
    """A failure with its remedy."""
    return Menu(_("That did not work"), [Item(_("Go on"))], note=explained(error), auto=3 * AUTO_SECONDS, escape=False)


def choose_player(app: App, by_itself: bool = False) -> Flow:
    """Open a profile or make one. `by_itself` takes the first if nobody chooses."""
    host = app.host
    names, auto = host.players(), AUTO_SECONDS if by_itself else 0.0
    items = [*(player_item(name, name, index) for index, name in enumerate(names)), Item(_("New player"), -1)]
    chosen = (yield Menu(_("Who is playing?"), items, auto=auto)) if names else -1
    try:
        name = "" if chosen >= 0 else (yield Naming(_("Player {number}").format(number=len(names) + 1), auto))
        asked_for_voice = host.preferences.speech and not host.name  # before there was a profile to keep it in
        if chosen >= 0:
            host.choose_player(chosen)
        else:
            host.new_player(name)
        if asked_for_voice:
            app.read_aloud(True)
    except WingbeatError as error:
        yield tell(error)
        if by_itself:  # the countdown would choose the same again, for ever
            yield from choose_player(app)
    app.apply_preferences()


def _offer_label(offer: Offer) -> str:
    way = declared_words(offer.traits, offer.traits.way) if offer.traits.way else offer.parser
    return f"{retold(offer.label)}: {way}" if offer.one_of_several else retold(offer.label)


def _offer_item(offer: Offer) -> Item:
    """Its picture is a movement that it is played with."""
    return Item(_offer_label(offer), offer, offer.traits.movement(next(iter(offer.traits.movements), Command.UP)))


def _nothing_found(faulty: bool) -> str:
    """The faulty driver may be another device's, so plugging in is still worth a try."""
    if faulty:
        return _("A device's software has a fault. If yours is plugged in, please tell your therapist.")
    return _("No device was found. Switch it on and plug it in.")


def choose_control(app: App) -> Flow:
    """Find a device and calibrate it, or settle on keys or a switch."""
    host, tried = app.host, False
    while True:
        found = yield Busy(_("Looking for your device"), lambda progress: host.detect())
        everything: list[Offer] = found if isinstance(found, list) else []
        cameras = [offer for offer in everything if eyes_of(host).films(offer)]
        offers = [offer for offer in everything if offer not in cameras]
        again = [Item(_("Look again"), "again")]
        items = [_offer_item(offer) for offer in offers] or again
        items += camera_flow.camera_items(cameras)  # never first, as the countdown takes that
        items += [Item(_("Keyboard or gamepad"), "keys"), Item(_("One switch"), "switch"), *(again if offers else [])]
        items += [Item(_("Back"), "back")] if has_control(host) else []
        note = "" if offers else _nothing_found(faulty=isinstance(found, PluginError))
        auto = 0.0 if has_control(host) or (tried and offers) else AUTO_SECONDS
        if cameras and not offers:
            note, auto = _("No other device was found. You can play with the camera."), 3 * auto
        menu = Menu(_("How do you want to play?"), items, _waving, note=note, auto=auto, for_switch=not offers)
        chosen = yield menu
        if chosen in ("keys", "switch"):
            keys = {Command.UP, Command.DOWN} if chosen == "keys" else {Command.SHOOT}
            title = _("Press Arrow Up or Down, or tilt the stick") if chosen == "keys" else _("Press your switch")
            if not keys & menu.pressed and not (yield Proof(title, keys, 2 * AUTO_SECONDS)):
                continue
            prefer(app, control=chosen)
        if chosen != "again" and (not isinstance(chosen, Offer) or (yield from calibrate(app, chosen))):
            return
        tried |= isinstance(chosen, Offer)


def calibrate(app: App, offer: Offer, once: bool = False, seen_before: bool = False) -> Flow:
    """The guided calibration. Returns whether there is something to play with; with `once`, whether it was saved.

    `once` is for a command, so a fault that no second try would mend is raised after it has been shown.
    `seen_before` spares a second look at a sensor's signal. A camera's picture is still shown: its aim may be new.
    """
    if not (yield from camera_flow.may_film(app, offer)):
        return False
    return (
        yield from camera_flow.on_chosen_side(
            app, offer, _calibrate(app, offer, once, seen_before and not eyes_of(app.host).films(offer))
        )
    )


def _calibrate(app: App, offer: Offer, once: bool, seen_before: bool) -> Flow:
    for tries in count(1):
        try:
            lesson = app.host.lesson(offer)
        except WingbeatError as error:
            return (yield from _give_up(error, once))
        traits = traits_of(lesson)
        with closing(lesson):
            preview = camera_flow.preview_of(app, lesson, _("Choose another way to play"))
            preview.seen_before = seen_before and tries == 1
            if not (yield preview):
                return False
            if tries == 1 and (picked := (yield from choosing.first_choice(app, lesson))):
                lesson.close()
                return (yield from _calibrate_picked(app, picked))
            commands = yield from _movements(app, lesson)
            outcome = yield from _follow(app, lesson, commands, _("Wingbeat is learning your movements"))
            lesson.break_off()
            if isinstance(outcome, PluginError):  # no fault of the patient's, and another try would end the same
                return (yield from _give_up(outcome, once))
            if outcome is None or (outcome is _NOBODY and (once or has_control(app.host))):
                return False
            if isinstance(outcome, WingbeatError):
                outcome = Outcome(False, detail=str(outcome))
            if outcome.ok:
                app.any_movement = False
                prefer(app, control="sensor")
            if (yield _verdict(app.host, lesson, outcome, once, tries)):
                break
    if outcome.ok and not once and not traits.pointing:
        for command in outcome.learned or commands:
            yield TryOut(command, traits)
    return outcome.ok or outcome.set_aside or once


def _calibrate_picked(app: App, offer: Offer) -> Flow:
    """If it fails, the devices turn back to the patient's own movement and side."""
    if not (ready := (yield from calibrate(app, offer, seen_before=True))):
        yield from choosing.use(app, coach_of(app.host).own)
    return ready


def _give_up(error: WingbeatError, raising: bool) -> Flow:
    yield tell(error)
    if raising:
        raise error
    return False


def _verdict_picture(outcome: Outcome, traits: Traits) -> Callable[[Canvas, float], None]:
    if (outcome.learned or outcome.unlearned) and not (traits.imagined or traits.pointing):
        return learned_picture(outcome, traits)
    share = outcome.hits / outcome.trials if outcome.trials else 1.0
    return stars(outcome.ok * (1 + (share > 0.7) + (share > 0.85)))


def _verdict(host: Host, lesson: Lesson, outcome: Outcome, once: bool, tries: int) -> Menu:
    """Answers False for another try. A countdown chooses that only for a patient who has nothing to play with yet."""
    if outcome is _NOBODY:
        return Away(lesson, _("Taking a break"), _("Move when you are ready."))
    traits, again = traits_of(lesson), Item(_("Calibrate again"), False)
    (title, note), picture = verdict_words(outcome, traits), _verdict_picture(outcome, traits)
    if outcome.set_aside:
        items = [Item(_("Keep my calibration"), True), again]
        note = f"{note} {_('Your calibration from before stays in use.')}"
    elif outcome.ok or once or has_control(host):
        items = [Item(_("Go on"), True), again]
    elif tries < TRIES_UNASKED:
        items = [again, Item(_("Choose another way to play"), True)]
    else:
        return Away(lesson, title, note, picture)
    all_well = outcome.ok and not outcome.unlearned  # anything else takes longer to read
    return Menu(title, items, picture, note=note, auto=AUTO_SECONDS * (0.5 if all_well else 2))


def _movements(app: App, lesson: Lesson) -> Flow:
    """Asked only of somebody who can answer. For all others, the calibration finds it out."""
    traits = traits_of(lesson)
    if len(lesson.commands) < len(Command) or traits.pointing or not (app.hands_on or has_control(app.host)):
        return lesson.commands
    items = [
        Item(label, commands, icon_for(label) or traits.movement(commands[0]))
        for label, commands in movement_choices(traits)
    ]
    note = _("If you are not sure, just wait. Wingbeat uses those that work.")
    return (yield Menu(_("Which movements can you make?"), items, _showing(lesson), note=note, auto=AUTO_SECONDS * 0.6))


def _allow_for(app: App, reaction: float) -> None:
    """A light that moves on before the patient can react would make them choose the wrong thing."""
    needed = next((step for step in SCAN_STEPS if step >= reaction + READING_SECONDS), SCAN_STEPS[-1])
    if needed > max(app.host.preferences.scan_seconds, USUAL_SCAN_SECONDS):
        prefer(app, scan_seconds=needed)


def _start_slowly(host: Host, reaction: float) -> None:
    """The first round has nothing else to go by, and at the usual speed a slow hand would miss nearly all of it."""
    known = host.progress.difficulty
    if not host.progress.rounds and (seconds := min(reaction + RISE_SECONDS, SLOWEST)) > known.movement_seconds:
        slower = known.model_copy(update={"movement_seconds": round(seconds, 2)})
        host.progress = host.progress.model_copy(update={"difficulty": slower})
        host.save()


def _follow(app: App, lesson: Lesson, commands: Sequence[Command], heading: str) -> Flow:
    """Returns the outcome or an error; None if it was broken off, and `_NOBODY` if the patient kept still."""
    if app.reads_aloud and traits_of(lesson).imagined:
        with suppress(WingbeatError):  # it comes again below
            yield briefing(lesson, lesson.prompts(commands), heading)
    begun = yield Busy(_("Get ready"), lambda progress: lesson.begin())
    try:
        prompts = lesson.prompts(commands)
    except WingbeatError as error:
        return error
    if not isinstance(begun, WingbeatError) and prompts:
        if not (followed := (yield (guide := Guide(lesson, prompts, heading)))):
            return _NOBODY if followed is None else None
        _allow_for(app, guide.pacer.reaction)
        _start_slowly(app.host, guide.pacer.reaction)
    return begun or (yield Busy(_("One moment"), lesson.finish))


def quick_check(app: App) -> Flow:
    """Each movement once, to allow for a tired hand or a sensor that has moved."""
    try:
        lessons = app.host.checks()
    except WingbeatError as error:
        yield tell(error)
        return
    try:
        for lesson in lessons:
            absent = any(source.key == lesson.offer.label and source.state != "live" for source in app.host.sources())
            if absent and not (yield camera_flow.preview_of(app, lesson, _("Play anyway"))):
                continue
            outcome = yield from _follow(app, lesson, lesson.commands, _("A quick check"))
            if isinstance(outcome, WingbeatError):
                yield tell(outcome)
            elif outcome and not outcome.ok:
                yield from _after_failed_check(app, lesson, outcome)
            elif outcome:
                app.any_movement = False
                if said := allowance(outcome):
                    app.toast(said)
    finally:
        for lesson in lessons:
            lesson.close()


def _after_failed_check(app: App, lesson: Lesson, outcome: Outcome) -> Flow:
    """A patient who did nothing fails the check too, so only their own choice starts a calibration."""
    items = [
        Item(_("Play anyway"), ""),
        Item(_("Calibrate again"), "calibrate"),
        Item(_("Earlier calibrations"), "restore"),
    ]
    title, note = failed_check_words(outcome, traits_of(lesson))
    auto = max(2 * AUTO_SECONDS, 2 * len(items) * scan_seconds(app.host))  # the light comes round twice
    chosen = yield AnyMovement(title, items, _showing(lesson), note=note, auto=auto, escape="")
    if chosen == "calibrate":
        yield from calibrate(app, lesson.offer)
    elif chosen == "restore":
        yield from restore_calibration(app)


def before_home(app: App) -> Flow:
    """What a profile from another computer or an earlier Wingbeat has not been asked yet."""
    if not (yield from camera_flow.may_film(app)):
        yield from without_camera(app)
    yield from camera_flow.ask_side(app)


def without_camera(app: App) -> Flow:
    """Take the agreement back. A patient whose only sensor was the camera chooses another way to play."""
    eyes = eyes_of(app.host)
    try:
        eyes.agree(False)
    except WingbeatError as error:
        yield tell(error)
    if eyes.films() and all(source.stream.startswith("Camera") for source in app.host.sources()):
        prefer(app, control="switch")  # its menus also take keys and clicks
        yield from choose_control(app)


def practise(app: App) -> Flow:
    """The feedback screen."""
    yield Feedback()


def _after(options: Sequence[Any], now: Any) -> Any:
    return options[(options.index(now) + 1) % len(options)] if now in options else options[0]


def settings(app: App) -> Flow:
    """Each choice steps one setting on."""
    at = 0
    while True:
        now = app.host.preferences

        def switch(label: str, name: str, on: bool, value: bool) -> Item:
            return Item(f"{label}: {_('on') if on else _('off')}", {name: not value}, on=on)

        items = [
            Item(_("Back"), "back"),
            *[switch(_("Read aloud"), "speech", now.speech, now.speech)] * app.can_speak,
            Item(f"{_('Text size')}: {now.text_scale:.0%}", {"text_scale": _after((1.0, 1.25, 1.5), now.text_scale)}),
            switch(_("Sound"), "muted", not now.muted, now.muted),
            switch(_("Mirror the screen"), "mirror", now.mirror, now.mirror),
            switch(_("Less motion"), "reduced_motion", now.reduced_motion, now.reduced_motion),
            switch(_("Full screen"), "full_screen", now.full_screen, now.full_screen),
            Item(
                f"{_('Language')}: {LANGUAGE_NAMES.get(app.language, app.language)}",
                {"language": _after(words.languages(), app.language)},
            ),
            Item(
                f"{_('Time for each choice')}: {now.scan_seconds:g} s",
                {"scan_seconds": _after(SCAN_STEPS, now.scan_seconds)},
            ),
            Item(_("Device and calibration"), choose_control),
            Item(_("Earlier calibrations"), restore_calibration),
            Item(_("Change player"), choose_player),
        ]
        if eyes_of(app.host).agreed():
            items.insert(1, Item(_("Turn the camera off"), without_camera))
        menu = Menu(_("Settings"), items, escape="back", start=at)
        chosen = yield menu
        at = menu.at
        if not isinstance(chosen, dict):
            if chosen != "back":
                yield from chosen(app)
            return
        prefer(app, **chosen)
