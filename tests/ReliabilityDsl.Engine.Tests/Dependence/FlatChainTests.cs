using System.Text.RegularExpressions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Dependence;

/// <summary>Holds the grouped and lumped solution of random dependent models against the flat chain.</summary>
public partial class FlatChainTests
{
    private const int MaxFlatStates = 40;

    private static readonly Measure[] SystemMeasures =
    [
        Measure.Mean, Measure.Availability, Measure.Unavailability, Measure.Probability, Measure.FailureFrequency,
        Measure.Utilisation, Measure.QueueLength, Measure.Mttf, Measure.Reliability, Measure.Unreliability,
    ];

    private static readonly Measure[] MemberMeasures =
    [
        Measure.StateProbability, Measure.VeselyFussell, Measure.ConditionalAvailability, Measure.ConditionalMean,
        Measure.Birnbaum, Measure.Criticality, Measure.Raw, Measure.NBirnbaum, Measure.PBirnbaumEffect,
        Measure.BarlowProschan, Measure.HellmichBergRate,
    ];

    // Without rows for members, more members are lumped.
    [Fact]
    public void SystemMeasures_RandomModel_EqualFlatChain() => AgreesWithFlatChain(60, new(SystemMeasures));

    [Fact]
    public void MemberMeasures_RandomModel_EqualFlatChain() => AgreesWithFlatChain(30, new(MemberMeasures));

    [Fact]
    public void Measures_AtTimes_EqualFlatChain() => AgreesWithFlatChain(
        12, new([.. SystemMeasures, .. MemberMeasures]) { When = TimeSpecification.AtTimes(0, 2) });

    [Fact]
    public void Joint_RandomModel_EqualsFlatChain() => AgreesWithFlatChain(10, new([Measure.Joint]));

    [Fact]
    public void B1AndB2_RandomModel_EqualDerivativesOfFlatChain() =>
        AgreesWithFlatChain(16, new([Measure.B1, Measure.B2, Measure.B2Scaled]));

    [Fact]
    public void Sensitivities_RandomModel_EqualDerivativesOfFlatChain() => ForSmallModels(16, (model, oracle) =>
    {
        foreach (var rows in Rows(model.Model, new([Measure.AvailabilitySensitivity, Measure.MeanSensitivity]))
            .GroupBy(row => row.Parameter))
        {
            var text = model.ToString()
                .Replace($"param {rows.Key} = ", $"param {rows.Key} = 1 / 2^40 + ", StringComparison.Ordinal);
            var system = ReliabilityDsl.Model.Parse(text).System;
            var shifted = new FlatChainOracle(system, new FlatChain(system, int.MaxValue));
            foreach (var row in rows)
            {
                var change = shifted.ExactMean(row.Level) - oracle.ExactMean(row.Level);
                AssertNear((change / FlatChainOracle.Step).ToDouble(), row);
            }
        }
    });

    [Fact]
    public void SpeedOneAndCrewForEveryone_RandomModel_ChangeNothing() =>
        Seeded.ForAll(RandomModel.Dependent, 15, AgreesWithIndependentModel);

    [GeneratedRegex(@"^.* (on|when) .*\n|^(crew|stock|event) .*\n| (speed|using) .*", RegexOptions.Multiline)]
    private static partial Regex Dependence();

    [GeneratedRegex(@" (for|after) .*")]
    private static partial Regex TimedTransition();

    private static List<Result> Rows(ReliabilityDsl.Model model, AnalysisQuery query) =>
        Exactly.Rows(model.System, query with { Levels = [1, 2] });

    private static void AgreesWithIndependentModel(RandomModel model)
    {
        // What remains of the model are independent processes, which other solvers compute.
        var independent = Dependence().Replace(model.ToString(), "");
        var dependent = TimedTransition().Replace(independent, "$0 speed 1 + 0 * x using everyone");
        Measure[] measures =
        [
            .. SystemMeasures[..5], .. MemberMeasures.Except([Measure.PBirnbaumEffect]),
            Measure.B1, Measure.B2, Measure.MeanSensitivity,
        ];
        var expected = Rows(ReliabilityDsl.Model.Parse(independent), new(measures));
        foreach (var row in Rows(ReliabilityDsl.Model.Parse("crew everyone = 3\n" + dependent), new(measures)))
        {
            var twin =
                expected.Single(other => (other.Measure, other.Component, other.State, other.Level, other.Parameter)
                == (row.Measure, row.Component, row.State, row.Level, row.Parameter));
            AssertNear(twin.Value, row);
        }
    }

    private static void AssertNear(double expected, Result row)
    {
        // A ratio with the denominator 0 has no digits to compare.
        var agrees = double.IsFinite(expected)
            ? Math.Abs(expected - row.Value) <= 1e-8 * Math.Abs(expected) + 1e-9
            : !double.IsFinite(row.Value);
        Assert.True(agrees, $"expected {expected}, but got {row}");
    }

    private static void ForSmallModels(int cases, Action<RandomModel, FlatChainOracle> assertion)
    {
        var tested = 0;
        Seeded.ForAll(RandomModel.Dependent, cases, model =>
        {
            var chain = new FlatChain(model.Model.System, MaxFlatStates);
            if (chain.States.Count <= MaxFlatStates && model.Model.System.DependencyGroups.Length > 0)
            {
                assertion(model, new FlatChainOracle(model.Model.System, chain));
                tested++;
            }
        });
        Assert.True(tested > cases / 4, $"only {tested} models were small enough");
    }

    private static void AgreesWithFlatChain(int cases, AnalysisQuery query) => ForSmallModels(cases, (model, oracle) =>
    {
        var resolved = new ResolvedQuery(model.Model.System, query, [0, 1]);
        var rows = Rows(model.Model, query);
        foreach (var row in rows.Where(row => row.Measure != Measure.NBirnbaum && row.Measure != Measure.PBirnbaumEffect
            || resolved.IsDependent(model.Model.System.IndexOf(row.Component!))))
        {
            var isFirstFailure = row.Measure == Measure.BarlowProschan && row.Measure.UsesLifetimeFormula(resolved);
            AssertNear(isFirstFailure ? oracle.FirstFailureProbability(row) : oracle.ValueOf(row), row);
        }
    });
}
