from datetime import date, datetime, timedelta

import pytest

from parsers.verdict import gains_of
from recorder.analysis.session import analyse
from recorder.analysis.summary import summarise
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.errors import WingbeatError
from streams.prescription import Prescription
from tests.recorder.sessions import START, finger_mapping, session_tracks, start_event, texts, with_events
from tests.support import ROOT
from tests.wingbeat.flags import courses
from tests.wingbeat.flags.courses import DAYS, DECLINES, MONDAY, SORTS, Visit, course, flags_on, summary
from wingbeat.clinic import pain, patients, prescribed, programmes, trends
from wingbeat.clinic.counting import counted
from wingbeat.clinic.course import TherapyCourse, course_of
from wingbeat.clinic.filing import file_rightly
from wingbeat.clinic.index import Listing
from wingbeat.clinic.series import exercise_series
from wingbeat.profiles.checking import check_and_keep
from wingbeat.profiles.profile import Profile

FALLING, UNDER_HALF = "Range falling", "Under half the prescribed days"
WEEKDAYS = [day for day in range(DAYS) if day % 7 < 5]


def at(day, hour=10):
    return datetime(2026, 1, 5) + timedelta(day, hours=hour)


def steady(day, hour=10, degrees=30, **changes):
    return summary(Visit(at(day, hour), degrees, 30), **changes)


def changed(session, **changes):
    return session | {"practised": [session["practised"][0] | changes]}


def standing_of(profile, day=DAYS - 1):
    found = course_of(profile)
    return trends.standing(found.listing.sessions, profile.prescription(), MONDAY + timedelta(day), found)


@pytest.mark.parametrize("sort", SORTS)
def test_declines_are_flagged_and_other_courses_are_not(sort):
    ends = [flags_on(DAYS - 1, [summary(visit) for visit in course(sort, seed)]) for seed in range(5000, 5100)]
    falling = sum(FALLING in flags for flags in ends)
    assert falling >= 90 if sort in DECLINES else falling <= 5
    assert sum("Strong pain" in flags for flags in ends) == (100 if sort == "pain" else 0)
    absent = sum(UNDER_HALF in flags for flags in ends)
    assert absent >= 90 if sort == "token play" else absent <= 5


@pytest.mark.parametrize("sort", SORTS)
def test_a_course_of_real_recordings_gives_its_angles_and_its_flags(sort):
    profile, visits = Profile.create("Ann"), course(sort, 5000)
    courses.record_course(profile, visits)
    found = standing_of(profile)
    wanted = {"token play": {UNDER_HALF}, "pain": {"Strong pain"}} | {one: {FALLING} for one in DECLINES}
    assert {*found.flags} & {FALLING, UNDER_HALF, "Strong pain"} == wanted.get(sort, set())
    (series,), true = course_of(profile).series, {visit.when: visit.degrees for visit in visits}
    assert [one.size for one in series.points] == pytest.approx([true[one.when] for one in series.points], abs=1.5)


def test_a_fall_under_weekly_recalibration_is_told_in_degrees():
    sizes = [(day, 29 - 16 * (day // 7) / 7) for day in WEEKDAYS]
    sessions = [summary(Visit(at(day), size, size / 0.75)) for day, size in sizes]
    assert {round(one["range"], 6) for one in sessions} == {0.75}
    (why,) = trends.standing(sessions, Prescription(), at(DAYS - 1).date()).reasons[FALLING]
    assert "Index finger up, left side (Leap Motion): from 27°" in why
    assert "to 15°" in why and "7 new calibrations" in why


def test_a_slow_fall_is_flagged_and_so_is_one_after_a_rise():
    assert flags_on(DAYS - 1, [steady(day, degrees=31 - 13 * day / DAYS) for day in WEEKDAYS]) == (FALLING,)
    assert flags_on(DAYS - 1, [steady(day, degrees=30 - abs(day - 30) * 0.6) for day in WEEKDAYS]) == (FALLING,)


@pytest.mark.parametrize("gain", [17, 0])
def test_weaker_evenings_are_no_fall_on_any_day(gain):
    evenings = {day for day in WEEKDAYS if day >= 42 or day % 7 == 2}
    sizes = {day: (26 - gain * (1 - day / DAYS)) * (0.65 if day in evenings else 1) for day in WEEKDAYS}
    sessions = [steady(day, 19 if day in evenings else 9, size) for day, size in sizes.items()]
    assert not any(flags_on(day, sessions) for day in range(DAYS))


@pytest.mark.parametrize(
    "other", [{"side": "right"}, {"sensor": "camera"}, {"movement": "open"}, {"sized_by": "glide"}]
)
def test_unlike_ranges_are_not_compared(other):
    later = [steady(day, degrees=15) for day in WEEKDAYS[20:]]
    earlier = [steady(day) for day in WEEKDAYS[:20]]
    assert flags_on(DAYS - 1, earlier + later) == (FALLING,)
    assert flags_on(DAYS - 1, earlier + [changed(session, **other) for session in later]) == ()


def test_a_calibration_that_prefers_another_joint_does_not_end_the_series(tmp_path):
    first = finger_mapping()
    joints = ["Index Proximal", catalog.LEAP.labels[4]]
    ranges = {key: one | {"channel": joints[1]} for key, one in first.calibration.figures["ranges"].items()}
    figures = first.calibration.figures | {"ranges": ranges}
    second = first.model_copy(update={"calibration": first.calibration.model_copy(update={"figures": figures})})
    files = [courses.record(tmp_path / f"{n}.xdf", Visit(at(n), 24, 30), one) for n, one in enumerate([first, second])]
    sessions = [summarise(analyse(file)) | {"when": at(n)} for n, file in enumerate(files)]
    assert [one["practised"][0]["channel"] for one in sessions] == joints
    (series,) = exercise_series(sessions)
    assert [point.size for point in series.points] == pytest.approx([24, 24], abs=1)
    assert [point.file for point in series.recalibrations] == ["1.xdf"]


def test_the_quick_checks_help_does_not_hide_a_smaller_range():
    profile = Profile.create("Ann")
    profile.save_mapping(fresh := courses.calibrated_at(30))
    check_and_keep(profile, fresh, courses.cued(18))
    (helped,) = profile.mappings()
    assert gains_of(helped.calibration)["up"] > 1.2
    for day in range(6):
        degrees, mapping = (30, fresh) if day < 3 else (18, helped)
        courses.record(profile.sessions / f"{day}.xdf", Visit(at(day), degrees, 30), mapping)
    (why,) = standing_of(profile, 5).reasons[FALLING]
    assert "from 30°" in why and "to 18°" in why and "calibration" not in why


def test_the_weekly_checks_show_a_fall_that_play_does_not_reach():
    def checked(loss):
        sizes = {day: 50 - loss * day / DAYS if day % 7 == 0 else None for day in WEEKDAYS}
        sessions = [summary(Visit(at(day), 20, 30, checked=size)) for day, size in sizes.items()]
        return trends.standing(sessions, Prescription(), at(DAYS - 1).date())

    assert "weekly check" in checked(25).reasons[FALLING][0] and checked(3).flags == ()


def test_pain_stays_until_each_report_is_acknowledged():
    sessions = [steady(day, pain=2 * (day in (1, 3))) for day in WEEKDAYS]

    def flags(*days):
        seen = [pain.Acknowledgement(session=at(day), on=at(20).astimezone()) for day in days]
        known = TherapyCourse(Listing(sessions), [prescribed.Revision.undated(Prescription())], seen)
        return trends.standing(sessions, Prescription(), at(DAYS - 1).date(), known).flags

    assert (flags(), flags(1), flags(3), flags(1, 3)) == (("Strong pain",),) * 3 + ((),)
    assert flags_on(0, [steady(0, pain=2, active_minutes=0)]) == ("Strong pain",)


def test_the_fullest_copy_counts_once_though_the_live_one_began_early_and_was_cut():
    profile = Profile.create("Ann")
    inputs = [(START + 1 + tick, {"event": "input", "tick": tick}) for tick in range(10)]
    whole = with_events(session_tracks(pain=2), *inputs)
    cut = [type(one)(one.spec, one.times[one.times < START + 20], one.values[one.times < START + 20]) for one in whole]
    write_xdf(profile.sessions / "live.xdf", cut, at(0) - timedelta(minutes=10))
    write_xdf(profile.sessions / "own.xdf", whole, at(0))
    write_xdf(profile.sessions / "next.xdf", with_events(session_tracks(), *inputs[1:], inputs[1]), at(0, 10.1))
    assert [(one["file"], one["pain"]) for one in course_of(profile).sessions] == [("own.xdf", 2), ("next.xdf", 0)]


def test_a_fuller_copy_takes_the_answer_that_it_lacks_and_two_whole_sessions_beat_one_and_a_half():
    assert [one["pain"] for one in counted([steady(0, pain=None), steady(0, 10.01, repetitions=9, pain=2)])] == [2]
    live = steady(0, 9.99, seconds=1100, repetitions=150, plays=["a", "b"])
    own = [steady(0, plays=["a"]), steady(0, 10.25, plays=["b"])]
    assert [one["repetitions"] for one in counted([live, *own])] == [100, 100]


@pytest.mark.parametrize(
    ("repetitions", "attempts", "minutes", "share"),
    [(0, 0, 0.13, 0), (0, 0, 20, 0), (3, 3, 20, 0), (100, 100, 2, 1), (10, 30, 10, 1)],
)
def test_a_day_counts_from_a_third_of_its_dose(repetitions, attempts, minutes, share):
    counts = {"repetitions": repetitions, "attempts": attempts, "commands": repetitions, "active_minutes": minutes}
    sessions = [steady(day, **counts) for day in WEEKDAYS]
    assert trends.standing(sessions, Prescription(), at(DAYS - 1).date()).adherence == share


def test_a_new_prescription_leaves_the_past_as_it_was():
    profile = Profile.create("Ann")
    sessions = [steady(0, when=datetime.now() - timedelta(day)) for day in range(27, -1, -1) if day % 7 < 5]
    patients.prescribe(profile, {"days_per_week": 7, "repetitions": 900, "minutes": 60})
    programmes.save(profile, {"exercises": [{"repetitions": 800, "minutes": 50}]})
    history = prescribed.revisions(profile)
    assert [(one.prescription.repetitions, len(one.programme.exercises)) for one in history] == [
        (300, 0),
        (900, 0),
        (800, 1),
    ]
    found = trends.standing(sessions, profile.prescription(), date.today(), TherapyCourse(Listing(sessions), history))
    assert (found.days.days, found.days.short_days) == (19, 1) and found.adherence > 0.93


def test_before_any_history_the_sessions_tell_what_was_asked():
    sessions = [steady(day, goal=100, goal_minutes=10, goal_days=3 if day < 14 else 5) for day in WEEKDAYS]
    doses = TherapyCourse(Listing(sessions), [prescribed.Revision.undated(Prescription(days_per_week=7))]).doses
    assert [doses.on(at(day).date()).days_per_week for day in (0, 6, 13, 14, 20)] == [3, 3, 3, 5, 5]


def test_stored_files_open_and_a_damaged_one_hides_no_flag():
    stored, profile = ROOT / "tests/formats/v1/clinic", Profile.create("Ann")
    courses.record(profile.sessions / "a.xdf", Visit(at(0), 30, 30, pain=2), finger_mapping())
    for name in (pain.FILE, prescribed.FILE):
        (profile.folder / name).write_bytes((stored / name).read_bytes())
    assert standing_of(profile, 0).flags == () and course_of(profile).revisions[0].prescription.days_per_week == 3
    for name in (pain.FILE, prescribed.FILE):
        (profile.folder / name).write_text("{")
    assert standing_of(profile, 0).flags == ("Strong pain",) and len(course_of(profile).listing.unreadable) == 2
    with pytest.raises(WingbeatError, match="not whole JSON"):
        patients.prescribe(profile, {"repetitions": 10})


@pytest.mark.parametrize(
    ("played", "owner", "told"),
    [
        (["ann0"], "Ann", ""),
        (["bob0"], "Bob", "is Bob"),
        (["far0"], "Ann", "not known"),
        (["ann0", "bob0"], "Ann", "More"),
    ],
)
def test_a_live_recording_is_filed_under_its_player(played, owner, told):
    ann, bob = Profile.create("Ann", id="ann0"), Profile.create("Bob", id="bob0")
    events = [(START + 9 * n, start_event([], profile=id)) for n, id in enumerate(played)] + [(START + 60, {})]
    path, wrong = file_rightly(write_xdf(ann.new_recording(), [texts(catalog.EVENTS, events)]), [ann, bob])
    assert path.exists() and path.parent.parent.name == owner and (told in wrong.words if told else not wrong)
    assert len(course_of(ann).sessions + course_of(bob).sessions) == (len(played) == 1)
