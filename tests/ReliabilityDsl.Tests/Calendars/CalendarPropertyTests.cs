namespace ReliabilityDsl.Tests.Calendars;

/// <summary>Seeded properties of the exact method for models with calendars and periodic events.</summary>
public sealed class CalendarPropertyTests
{
    private static readonly AnalysisOptions ExactOnly = new() { Method = AnalysisMethod.Exact };

    private static readonly Measure[] AtTimes =
    [
        Measure.Probability, Measure.Mean, Measure.Unavailability, Measure.Shortfall, Measure.FailureFrequency,
        Measure.StateProbability, Measure.Criticality, Measure.Raw, Measure.ConditionalMean, Measure.NBirnbaum,
        Measure.NBirnbaumEffect, Measure.VeselyFussell, Measure.Loss, Measure.Utilisation, Measure.Joint,
        Measure.HellmichBergRate, Measure.MeanSensitivity,
    ];

    public static TheoryData<int, string> Systems => new()
    {
        { 1, "sum(a) + 2 * b - load" },
        { 2, "min(sum(a) + 2 * b, load)" },
        { 3, "2 * (sum(a) + b >= load)" },
        { 4, "max(0, load * (a[1] + b) - a[2])" },
        { 5, "max(0, load - sum(a) - b)" },
    };

    [Theory]
    [MemberData(nameof(Systems))]
    public void Calendar_Constant_IsAConstant(int seed, string system)
    {
        var scheduled = Create(seed, system, "calendar load { 2 for 3; 2 for 1 }\ncalendar day { 0.5 for 5 }");
        var plain = Create(seed, system, "let load = 2\nlet day = 0.5");
        Query[] queries =
        [
            new([.. AtTimes, Measure.B1, Measure.B2Scaled, Measure.Mttf]),
            new([.. AtTimes, Measure.Unreliability]) { Times = [7] },
        ];
        Assert.All(queries, query => AssertClose(Values(plain, query), Values(scheduled, query), 1e-8));
    }

    // The condition is always true, but keeps the calendar inside the decision diagram.
    [Theory]
    [MemberData(nameof(Systems))]
    public void Demand_AsAReward_EqualsAVariableOfTheDiagram(int seed, string system)
    {
        var query = new Query([.. AtTimes, Measure.BarlowProschan]) { Periods = [new(1, 9)] };
        var inside = Create(seed, $"if b + load == 1.5 then 7 else {system}");
        AssertClose(Values(inside, query), Values(Create(seed, system), query), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Systems))]
    public void Average_OverAPeriod_EqualsTheIntegralOfTheCurve(int seed, string system)
    {
        // Milne's rule, on panels that end at every instant. Its nodes are inside the panels.
        const int Panels = 192, PanelsPerTime = 32;
        var model = Create(seed, system);
        var query = new Query(Measure.Mean, Measure.Unavailability, Measure.Shortfall, Measure.Utilisation);
        Rational[] times =
            [.. Enumerable.Range(0, 4 * Panels).Where(i => i % 4 != 0).Select(i => new Rational(i, 4 * PanelsPerTime))];
        var integrals = Values(model, query with { Times = times }).Chunk(times.Length)
            .Select(curve => curve.Chunk(3).Sum(y => 2 * y[0] - y[1] + 2 * y[2]) / 3 / Panels);
        AssertClose([.. integrals], Values(model, query with { Periods = [new(0, Panels / PanelsPerTime)] }), 1e-7);
    }

    [Theory]
    [MemberData(nameof(Systems))]
    public void Totals_OfAdjoiningPeriods_Add(int seed, string system)
    {
        var model = Create(seed, system);
        var query = new Query(Measure.DownTime, Measure.Failures, Measure.TotalShortfall);
        var parts = Values(model, query with { Periods = [new(0, 2), new(2, 4), new(4, 6.5), new(6.5, 13)] });
        var whole = Values(model, query with { Periods = [new(0, 13)] });
        AssertClose(whole, [.. parts.Chunk(4).Select(totals => totals.Sum())], 1e-10);
    }

    [Theory]
    [MemberData(nameof(Systems))]
    public void SteadyState_WithASchedule_EqualsADistantPeriod(int seed, string system)
    {
        var model = Create(seed, system);
        var query = new Query(Measure.Mean, Measure.BarlowProschan, Measure.Criticality, Measure.MeanSensitivity);
        AssertClose(Values(model, query with { Periods = [new(24_001, 24_013)] }), Values(model, query), 1e-6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Loss_OfDependentComponents_EqualsShapleyValuesByEnumeration(int seed)
    {
        const int Count = 4;
        static double Output(int x) => Math.Min((x & 1) + (x >> 1 & 1) + 2 * (x >> 2 & 1), 1 + 2 * (x >> 3));
        var joint = Create(seed, "a[1] + 2 * a[2] + 4 * b + 8 * c").Analyze(new Query(Measure.Probability), ExactOnly);
        double[] orders = [6, 2, 2, 6];
        var expected = new double[Count];
        foreach (var (state, row) in joint.Index())
        {
            for (var left = 0; left < 1 << Count; left++)
            {
                foreach (var i in Enumerable.Range(0, Count).Where(i => (left >> i & 1) == 0))
                {
                    var added = Output(state | (15 & ~left)) - Output(state | (15 & ~(left | 1 << i)));
                    expected[i] += row.Value * added * orders[int.PopCount(left)] / 24;
                }
            }
        }

        var values = Values(Create(seed, "min(sum(a) + 2 * b, 1 + 2 * c)"), new Query(Measure.Loss, Measure.Mean));
        AssertClose([.. expected, Output(15) - values[..Count].Sum()], values, 1e-10);
    }

    private static Model Create(int seed, string system, string? calendars = null)
    {
        var random = new Random(seed);
        var isScheduled = calendars is null;
        calendars ??= $"calendar load {{ 1 for 1; {random.Next(2, 5)} for 0.5; 2 for 2.5 }}\n"
            + "calendar day { 0 for 1; 2 for 2 }\nevent stop every 6 from 2";
        return Model.Parse($$"""
            {{calendars}}
            param life = {{random.Next(4, 20)}}
            crew fitter = 1
            component a[1..2] : binary(mttf = life, mttr = {{random.Next(1, 4)}}, using = fitter)
            component b {
              state up = 1 for exponential(mean = 9) speed 1 + day
              state down = 0 for gamma(shape = 2, mean = 3) speed day using fitter
              {{(isScheduled ? "up -> down probability 0.3 on stop" : "")}}
            }
            component c : binary(mttf = {{random.Next(4, 20)}}, mttr = 1)
            system = {{(system.Contains('c', StringComparison.Ordinal) ? system : system.Replace("b", "b * c"))}}
            """);
    }

    private static double[] Values(Model model, Query query) =>
        [.. model.Analyze(query with { Levels = [1] }, ExactOnly).Select(row => row.Value)];

    private static void AssertClose(double[] expected, double[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair =>
            Assert.Equal(
                pair.First, pair.Second, double.IsFinite(pair.First) ? tolerance * (1 + Math.Abs(pair.First)) : 0));
    }
}
