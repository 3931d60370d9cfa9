"""The model once more, in plain scalar Python: the tests' oracle and the benchmarks' baseline."""

import math
import random


def contacts(p, present):
    return {"low": 5 + 0.1 * present, "high": 5 + 0.2 * present}.get(p.contacts, p.contacts)


def vaccinated(p):
    return min(math.floor(p.vaccinated * p.employees + 0.5), p.employees - 1)


def visitors(p):
    mean_beta = (1 - p.vaccinated) * p.beta + p.vaccinated * (1 - p.vaccine_effect) * p.beta
    return 5 * p.visitor_contacts * mean_beta / p.employees


def infected(p, present, days):
    n, nv = p.employees, vaccinated(p)
    if n == 1:
        return [1.0] * (days + 1)
    o, kappa, bu, bv = present / n, contacts(p, present), p.beta, (1 - p.vaccine_effect) * p.beta
    s, w = o * o * kappa / (n - 1), o * kappa * (1 - 1 / (n - 1))
    wu, wv = w * (n - nv - 1) / (n - 1), w * nv / (n - 1)
    pu = pv = 0.0
    expected = [1.0]
    for _ in range(days):
        pu, pv = (
            1 - (1 - pu) * (1 - bu) ** s * (1 - pu * bu) ** wu * (1 - pv * bv) ** wv,
            1 - (1 - pv) * (1 - bv) ** s * (1 - pu * bv) ** wu * (1 - pv * bv) ** wv,
        )
        expected.append(1 + (n - nv - 1) * pu + nv * pv)
    return expected


def paper_risk(p, present):
    if present == 0:
        return 0.0
    n = p.employees
    tau = min(p.test_interval / p.test_sensitivity, 14) if p.test_sensitivity else 14
    days = math.ceil(tau)
    expected = infected(p, present, days)
    unseen, weighted, found = 1.0, 0.0, 0.0
    for t in range(1, days + 1):
        miss = max(1 - expected[t] / n, 0) ** (n / tau * min(1, tau - t + 1))
        weighted += t * (1 - miss) * unseen
        found += (1 - miss) * unseen
        unseen *= miss
    when = weighted / found
    day = min(int(when), days - 1)
    return (present / n + visitors(p)) * (expected[day] + (when - day) * (expected[day + 1] - expected[day]))


def risk_curve(p, risk=paper_risk):
    curve, highest = [], 0.0
    for present in range(p.employees + 1):
        highest = max(highest, risk(p, present))
        curve.append(highest)
    return curve


def points(p, incidence, curve):
    """(present, productivity, infections) of each allowed occupancy."""
    n, result = p.employees, []
    for present, risk in enumerate(curve):
        o = present / n
        if p.min_occupancy - 1e-12 <= o <= p.max_occupancy + 1e-12:
            infections = min(n * incidence / 1e5 * risk, n)
            result.append((present, (o + p.home_productivity * (1 - o)) * (1 - infections / n), infections))
    return result


def front(p, incidence):
    kept = []
    for point in points(p, incidence, risk_curve(p)):
        if not kept or point[1] > kept[-1][1] + 1e-14:
            kept.append(point)
    return kept


def poisson(rng, mean):
    count, product, limit = 0, rng.random(), math.exp(-mean)
    while product > limit:
        count, product = count + 1, product * rng.random()
    return count


def agent_outbreaks(p, present, outbreaks, seed):
    """Colleagues infected in each outbreak, following every person and every meeting with a case."""
    rng, n, tau = random.Random(seed), p.employees, p.test_interval
    beta = [p.beta] * (n - vaccinated(p)) + [(1 - p.vaccine_effect) * p.beta] * vaccinated(p)
    meetings, sizes = contacts(p, present) / (present - 1), []
    for _ in range(outbreaks):
        phase = [rng.random() * tau for _ in range(n)]
        ill = {0}
        for day in range(1, 15):
            earlier, on_site = sorted(ill), rng.sample(range(n), present)
            for _source in ill.intersection(on_site):
                for other in on_site:
                    if other not in ill:
                        for _meeting in range(poisson(rng, meetings)):
                            if rng.random() < beta[other]:
                                ill.add(other)
            tested = [who for who in earlier if (day - phase[who]) // tau > (day - 1 - phase[who]) // tau]
            if any(rng.random() < p.test_sensitivity for _ in tested):
                break
        sizes.append(len(ill) - 1)
    return sizes
