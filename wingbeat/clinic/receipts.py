"""Whether the patient's home has what the therapist prescribed, and what it cannot follow."""

from streams.programme import FIRST_LEVELS
from wingbeat.clinic.orders import Fate
from wingbeat.exchange import levels
from wingbeat.exchange.bundles import Receipt
from wingbeat.exchange.state import ClinicLink
from wingbeat.profiles.profile import Profile
from wingbeat.profiles.speech import speech_of


def reception(profile: Profile) -> list[Fate]:
    """In sentences; none for a patient who plays on this computer."""
    link = ClinicLink.load(profile.folder)
    if not link.reply_key:
        return []
    if link.receipt and link.receipt.reply_key == link.reply_key:
        return _by_receipt(profile, link.receipt)
    return _without_receipt(profile, link)


def _by_receipt(profile: Profile, receipt: Receipt) -> list[Fate]:
    tables, programme = levels.packed(profile), profile.programme()
    sent = {name: levels.mark_of(table) for name, table in tables.items()}
    if (receipt.prescription, receipt.programme, receipt.offered) != (profile.prescription(), programme, sent):
        return [Fate("waiting", "Home has not confirmed this yet. That takes one exchange there, and then one here.")]
    found = [Fate("done", f"Home has received this, as of {receipt.written.astimezone():%d %b %Y}.")]
    refused = [tables[name]["title"] for name, mark in sent.items() if receipt.levels.get(name) != mark]
    if lacking := [*refused, *(name for name in receipt.lacking if name not in tables)]:
        words = f"Home cannot play {', '.join(lacking)}. Update Wingbeat there, or choose another game."
        found.append(Fate("failed", words))
    return found


def _without_receipt(profile: Profile, link: ClinicLink) -> list[Fate]:
    """The first release sends no receipt, but each of its sessions comes with the prescription that it then had."""
    if link.home_prescription == profile.prescription():
        found = [Fate("done", "Home has received the prescription.")]
    else:
        found = [Fate("waiting", "Home has not confirmed the prescription yet. Its next session will tell.")]
    if lost := _beyond_the_first_release(profile):
        prescription = profile.prescription()
        known = "Home has the first release of Wingbeat, which" if link.home_prescription else "The first release"
        instead = (
            f"It plays {prescription.repetitions} repetitions or {prescription.minutes:g} minutes of the usual "
            f"movements in {prescription.exercise or 'a level that the patient chooses'}."
        )
        words = f"{known} cannot follow {'; '.join(lost)}. {instead} Updating Wingbeat there brings the rest."
        found.append(Fate("failed" if link.home_prescription else "waiting", words))
    return found


def _beyond_the_first_release(profile: Profile) -> list[str]:
    exercises, tables = profile.programme().exercises, levels.packed(profile)
    lost = ["the order of the exercises and the dose of each"] * (len(exercises) > 1)
    lost += ["the chosen movements and sides"] * any(one.movement or one.side for one in exercises)
    for name in dict.fromkeys(one.level for one in exercises if one.level):
        if name in tables:
            lost.append(f"your level {tables[name]['title']}")
        elif name.casefold() not in FIRST_LEVELS:
            lost.append(f"the level {name}")
    return lost + ["reading aloud"] * bool(speech_of(profile).prescribed)
