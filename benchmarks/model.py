from advisor import Profile, plan, plan_many, simulate
from benchmarks.measuring import command, compare, random_profiles, seconds, size
from tests import oracle
from tests.driver import Advisor


def measure(folder):
    for employees, repeats in ((100, 51), (1000, 21), (100_000, 3)):
        one_front(Profile(employees=employees, test_interval=7, contacts=12), repeats)
    for method in ("paper", "refined"):
        peak = command(Advisor(folder), f"plan --employees 100000 --incidence 500 --method {method} --json")[1]
        size(f"plan at n = 100,000, {method}", peak, 300)

    profiles = [Profile(**each) for each in random_profiles(10_000)]
    scalar = 20 * seconds(lambda: [oracle.front(each, 500) for each in profiles[:500]])
    ours = seconds(lambda: plan_many(profiles, [500] * len(profiles)), 3)
    compare("10,000 fronts", ours, "the scalar oracle, from 500 of them", scalar, faster=30)

    a = Profile(employees=100, test_interval=7, beta="delta")
    loop = seconds(lambda: oracle.agent_outbreaks(a, 65, 10_000, seed=0))
    compare("10,000 outbreaks", seconds(lambda: simulate(a, 65), 5), "a loop over agents", loop, faster=20)
    worst = "--employees 100000 --present 100000 --beta 1 --contacts 500 --test-sensitivity 0 --outbreaks 200000"
    size("simulate at n = 100,000", command(Advisor(folder), f"simulate {worst}")[1], 500)


def one_front(profile, repeats):
    ours, scalar = seconds(lambda: plan(profile, 500), repeats), seconds(lambda: oracle.front(profile, 500), repeats)
    compare(f"one front, n = {profile.employees:,}", ours, "the scalar oracle", scalar, faster=True)
