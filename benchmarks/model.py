import statistics
from dataclasses import replace
from itertools import count

from advisor import Department, Profile, plan, plan_many, simulate
from advisor.model.presets import PRESETS
from benchmarks.measuring import command, compare, random_profiles, seconds, size
from tests import oracle
from tests.deciding import outcome_of
from tests.driver import Advisor

WINTER = {"influenza": 2000, "covid": 200, "other": 6800}
WAVE = ("paper", "refined")
THIRTY_DEPARTMENTS = " ".join(
    f"--department D{at};employees={3333 + 10 * (at == 0)};contacts={3 + at}" for at in range(30)
)


def measure(folder):
    for employees, repeats in ((100, 51), (1000, 21), (100_000, 3)):
        one_front(Profile(employees=employees, test_interval=7, contacts=12), repeats)
    for method in ("paper", "refined", "endemic"):
        peak = command(Advisor(folder), f"plan --employees 100000 --incidence 500 --method {method} --json")[1]
        size(f"plan at n = 100,000, {method}", peak)

    profiles = [Profile(**profile) for profile in random_profiles(10_000)]
    scalar = 20 * seconds(lambda: [oracle.front(profile, 500) for profile in profiles[:500]])
    ours = seconds(lambda: plan_many(profiles, [500] * len(profiles)), 3)
    compare("10,000 fronts", ours, "the scalar oracle, from 500 of them", scalar, faster=True)
    everyday = [replace(profile, **PRESETS["everyday"].fields | {"beta": profile.beta / 5}) for profile in profiles]
    endemic = seconds(lambda: plan_many(everyday, [WINTER] * len(everyday)), 3)
    compare("10,000 endemic fronts", endemic, "10,000 paper ones", ours)
    departments(folder)
    departments_in_a_wave(folder)

    a = Profile(employees=100, test_interval=7, beta="delta")
    loop = seconds(lambda: oracle.agent_outbreaks(a, 65, 10_000, seed=0))
    compare("10,000 outbreaks", seconds(lambda: simulate(a, 65), 5), "a loop over agents", loop, faster=True)
    worst = "--employees 100000 --present 100000 --beta 1 --contacts 500 --test-sensitivity 0 --outbreaks 200000"
    size("simulate at n = 100,000", command(Advisor(folder), f"simulate {worst}")[1])


def one_front(profile, repeats):
    ours, scalar = seconds(lambda: plan(profile, 500), repeats), seconds(lambda: oracle.front(profile, 500), repeats)
    compare(f"one front, n = {profile.employees:,}", ours, "the scalar oracle", scalar, faster=True)


def departments(folder):
    betas = (0.01 + step * 1e-9 for step in count())  # a new profile each time, so that no cache answers

    def timed(repeats, **fields):
        return seconds(lambda: plan(Profile.from_preset("everyday", beta=next(betas), **fields), WINTER), repeats)

    sizes = [166] * 11 + [174]
    twelve = [
        Department(name=str(at), employees=size, contacts=4 + at, home_productivity=0.8 + at / 70)
        for at, size in enumerate(sizes)
    ]
    pairs = [(timed(1, departments=twelve), timed(9, employees=2000)) for _ in range(21)]
    many, one = map(statistics.median, zip(*pairs, strict=True))
    compare("12 departments, 2,000 people", many, "one group", one)
    peak = command(Advisor(folder), f"plan --preset everyday --incidence 9000 --json {THIRTY_DEPARTMENTS}")[1]
    size("plan with its measures, 30 departments and 100,000 people", peak)


def departments_in_a_wave(folder):
    betas = (0.02 + step * 1e-9 for step in count())  # a new profile each time, so that no cache answers

    def timed(work, parts, method):
        return seconds(lambda: work(Profile(departments=parts, method=method, beta=next(betas)), 900))

    for number, people, repeats in ((5, 150, 15), (30, 99_990, 3)):
        parts = [
            Department(name=str(at), employees=people // number, contacts=4 + at, home_productivity=at / number)
            for at in range(number)
        ]
        for what, work in (("the front", plan), ("the whole advice", outcome_of)):
            rounds = [[timed(work, parts, method) for method in ("endemic", *WAVE)] for _ in range(repeats)]
            endemic, *times = map(statistics.median, zip(*rounds, strict=True))
            for method, ours in zip(WAVE, times, strict=True):
                compare(f"{what}, {number} departments, {people:,} people, {method}", ours, "endemic", endemic)
    for method in WAVE:
        peak = command(Advisor(folder), f"plan --method {method} --incidence 900 --json {THIRTY_DEPARTMENTS}")[1]
        size(f"plan with its measures, 30 departments and 100,000 people, {method}", peak)
