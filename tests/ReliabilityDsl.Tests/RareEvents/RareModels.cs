namespace ReliabilityDsl.Tests.RareEvents;

/// <summary>Unlike models whose failures are too rare for plain runs.</summary>
internal static class RareModels
{
    public const string Trains = """
        # Twenty-five stages in series, each with four redundant units of different lives.
        param life = 1e4
        for s in 1..25 { for u in 1..4 { component unit[s, u] : binary(mttf = life * (u + s / 5), mttr = 5 + s) } }
        system = min(max(unit[s, u] for u in 1..4) for s in 1..25)
        """;

    public const string Groups = """
        # Five groups of twenty units. The loss of any four in a group fails the system.
        for s in 1..5 { for u in 1..20 { component g[s,u] : binary(mttf = 1e5*(1+u/4), mttr = 10+s) } }
        system = min(sum(g[s,u] for u in 1..20) >= 17 for s in 1..5)
        """;

    public const string Weibull = """
        # Two of five units must work. Their lives are Weibull, and their repairs are lognormal or fixed.
        param life = 1e4
        component a[1..3] : binary(up = weibull(shape = 2.5, mean = life), down = lognormal(mean = 20, sd = 25))
        component b[1..2] : binary(up = weibull(shape = 0.7, mean = 3 * life), down = fixed(48))
        system = sum(a) + sum(b) >= 2
        """;

    public const string Infant = """
        # One of three units must work. A new unit often fails early, and some repairs are very long.
        component unit[1..3] : binary(up = weibull(shape = 0.5, mean = 1e5), down = lognormal(median = 5, factor = 10))
        system = max(unit)
        """;

    public const string Standby = """
        # One of three pumps runs. An idle one starts when it is needed, unless it fails on demand.
        param life = 1e5
        param miss = 1e-4
        crew fitter = 1
        lifecycle Pump(mean) {
          state running = 1
          state failed = 0
          state idle = 0
          start idle
          idle -> running probability 1 - miss, failed probability miss when sum(pump) < 1
          running -> failed after exponential(mean = mean)
          failed -> idle after exponential(mean = 24) using fitter
        }
        for i in 1..3 { component pump[i] : Pump(mean = life * i) }
        system = sum(pump) >= 1
        """;

    public const string Wear = """
        # Five lines wear out in stages, so the lower levels of their total output are rare.
        param life = 4000
        lifecycle Line {
          state new = 2 for weibull(shape = 2, mean = life)
          state worn = 1 for exponential(mean = life / 2)
          state down = 0 for fixed(12)
        }
        component line[1..5] : Line
        system = sum(line)
        """;

    public const string Shock = """
        # Four units share a load, so each ages faster when others are down. A rare shock can fail any of them.
        param life = 1e5
        event shock after exponential(mean = 1e3 * life)
        lifecycle Unit {
          state up = 1
          state down = 0
          up -> down after exponential(mean = life) speed 5 - sum(unit) + 10 * (4 - sum(unit))
          up -> down probability 0.05 on shock
          down -> up after exponential(mean = 20)
        }
        component unit[1..4] : Unit
        system = sum(unit) >= 1
        """;

    public const string Mission = """
        # Sixty parts that are never repaired, of which any five may fail.
        component part[1..30] : binary(up = weibull(shape = 2, scale = 3e4))
        component other[1..30] : binary(up = exponential(mean = 1e6))
        system = sum(part) + sum(other) >= 55
        """;

    public const string Tested = """
        # Three channels whose failures stay hidden until a yearly test, which misses one in ten.
        event test every 8760
        lifecycle Channel(rate) {
          state ok = 1
          state hidden = 0
          state found = 0
          ok -> hidden after exponential(rate = rate)
          hidden -> found probability 0.9 on test
          found -> ok after exponential(mean = 24)
        }
        component s[1..3] : Channel(rate = 1e-7)
        system = max(s)
        """;

    public const string Spares = """
        # A replacement is quick, unless the two spare parts are used up.
        stock parts = 2 lead exponential(mean = 200)
        component p[1..3] : binary(mttf = 1e6, mttr = 0.1, using = parts)
        system = atleast(2, p)
        """;

    public const string Valves = """
        # Each pump needs a valve that has only a probability.
        component v[1..2] : binary(q = 1e-4)
        component p[1..2] : binary(mttf = 1e5, mttr = 10)
        system = max(min(v[1],p[1]), min(v[2],p[2]))
        """;

    public const string Busy = """
        # So many units are down at once that failures cannot be forced.
        component g[1..100] : binary(mttf = 1000, mttr = 15)
        system = sum(g) >= 88
        """;

    public const string SlowCrew = """
        # One crew, whose lognormal repairs hold up the others.
        crew fitter = 1
        component unit[1..4] : binary(mttf = 1e8, down = lognormal(mean = 10, sd = 13), using = fitter)
        system = max(unit)
        """;

    public const string Fleet = """
        # Three fitters serve forty units, of which eight may be down.
        crew fitters = 3
        component unit[1..40] : binary(mttf = 2000, mttr = 10, using = fitters)
        system = atleast(32, unit)
        """;

    public const string Peak = """
        # Four units meet a demand that has a daily peak.
        calendar demand { 1 for 20; 2 for 4 }
        component unit[1..4] : binary(mttf = 1e5, mttr = 10)
        system = sum(unit) >= demand
        """;

    public const string Coverage = """
        # An uncovered failure and a triple failure each cause about half of the down time.
        lifecycle Unit {
          state up = 1
          state down = 0
          state uncovered = -5
          up -> down probability 1 - 1e-9 after exponential(mean = 1e4)
          up -> uncovered probability 1e-9 after exponential(mean = 1e4)
          down -> up after exponential(mean = 2)
          uncovered -> up after exponential(mean = 50)
        }
        component unit[1..3] : Unit
        system = sum(unit) >= 1
        """;

    public const string Branch = """
        # One failure in a thousand is a major one.
        lifecycle Unit {
          state up = 1
          state minor = 0
          state major = 0
          up -> minor probability 0.999 after exponential(mean = 1e5)
          up -> major probability 0.001 after exponential(mean = 1e5)
          minor -> up after fixed(2)
          major -> up after fixed(2000)
        }
        component unit[1..3] : Unit
        system = max(unit)
        """;
}
