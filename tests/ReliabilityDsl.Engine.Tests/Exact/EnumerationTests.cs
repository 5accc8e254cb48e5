using FsCheck;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Exact;

/// <summary>
/// Tests that the exact method gives the same rows as enumeration, with no row missing, extra or wrong.
/// </summary>
public class EnumerationTests
{
    private static readonly Measure[] Measures =
    [
        Measure.Probability, Measure.Availability, Measure.Unavailability, Measure.Mean, Measure.FailureFrequency,
        Measure.MeanUpTime,
        Measure.MeanDownTime, Measure.StateProbability, Measure.ConditionalAvailability, Measure.ConditionalMean,
        Measure.NBirnbaum,
        Measure.PBirnbaum, Measure.NBirnbaumEffect, Measure.PBirnbaumEffect, Measure.B1, Measure.B2, Measure.B1Scaled,
        Measure.B2Scaled,
        Measure.Birnbaum, Measure.VeselyFussell, Measure.Criticality, Measure.Raw, Measure.Rrw, Measure.BarlowProschan,
        Measure.Cm,
        Measure.CmRate, Measure.Joint,
    ];

    [Fact]
    public void Measures_AnyStructure_AgreeWithEnumeration() => AgreesWithEnumeration(RandomModel.Any, 300);

    [Fact]
    public void Measures_MonotoneStructure_AgreeWithEnumeration() => AgreesWithEnumeration(RandomModel.Monotone, 150);

    [Fact]
    public void Measures_FlowNetwork_AgreeWithEnumeration() => AgreesWithEnumeration(RandomModel.Flows, 200);

    [Fact]
    public void Measures_Connectivity_AgreeWithEnumeration() => AgreesWithEnumeration(RandomModel.Connectivity, 60);

    [Fact]
    public void Measures_FaultTree_AgreeWithEnumeration() => AgreesWithEnumeration(RandomModel.Binary, 120);

    [Fact]
    public void Measures_FaultTreeWithNegations_AgreeWithEnumeration() =>
        AgreesWithEnumeration(RandomModel.BinaryWithNegations, 120);

    [Fact]
    public void JointImportance_ThreeComponents_AgreesWithEnumeration() => Seeded.ForAll(RandomModel.Any, 100, random =>
        AssertAgrees(random.Model.System, new AnalysisQuery(
            [Measure.Joint])
        { JointMembers = random.Model.Components.Count < 3 ? null : [2, 0, 1] }));

    [Fact]
    public void Measures_ChosenLevelsAndComponents_AgreeWithEnumeration() =>
        Seeded.ForAll(RandomModel.Any, 60, random =>
        AssertAgrees(
            random.Model.System, new AnalysisQuery(Measures) { Levels = [-50, 0, 0.75, 2, 1000], Components = [0] }));

    [Fact]
    public void Measures_QuantizedLevels_AgreeWithEnumeration() => Seeded.ForAll(RandomModel.Any, 100, random =>
    {
        var system = random.Model.System;
        var structure = StructureGraph.FromSystem(system);
        var query = new AnalysisQuery(
            Array.FindAll(Measures, measure => measure.HasAnyKey(MeasureKeys.Level) && measure.LifetimeFormula is null))
        {
            Levels = system.Components.Length % 2 == 0 ? [1.5] : [2, 0.5, 3],
        };
        if (query.NeedsOnlyItsLevels && LevelQuantization.IsApplicable(structure, query.Levels))
        {
            var mdd = SystemMdd.Build(
                structure.Factory, LevelQuantization.Quantize(structure, query.Levels), new ResourceBudget());
            AssertAgrees(new EnumerationOracle(system), query, mdd);
        }
    });

    private static void AgreesWithEnumeration(Arbitrary<RandomModel> systems, int cases) =>
        Seeded.ForAll(systems, cases, random =>
    {
        // Three levels of a system with hundreds test as much, in far less time.
        var oracle = new EnumerationOracle(random.Model.System);
        var values = oracle.Values;
        Rational[]? levels = values.Length > 5 ? [values[1], values[values.Length / 2], values[^1]] : null;
        AssertAgrees(oracle, new AnalysisQuery(Measures) { Levels = levels });
    });

    private static void AssertAgrees(MultistateSystem system, AnalysisQuery query) =>
        AssertAgrees(new EnumerationOracle(system), query);

    private static void AssertAgrees(EnumerationOracle oracle, AnalysisQuery query)
    {
        var mdd = Exactly.Diagram(oracle.System);
        Assert.Equal(oracle.Values, mdd.Values);
        AssertAgrees(oracle, query, mdd);
    }

    private static void AssertAgrees(EnumerationOracle oracle, AnalysisQuery query, SystemMdd mdd)
    {
        var rows = ExactAnalysis.Run(mdd, new ResolvedQuery(oracle.System, query, mdd.Values), new ResourceBudget());
        Assert.Equal(
            ExpectedRows.List(oracle, query).Order(StringComparer.Ordinal),
            rows.Select(ExpectedRows.GetKey).Order(StringComparer.Ordinal));
        var scale = Math.Max(1, oracle.Values.Max(value => value.Abs().ToDouble()));
        foreach (var row in rows)
        {
            var expected = oracle.ValueOf(row);
            Assert.True(expected.Equals(row.Value)
                || Math.Abs(expected - row.Value) <= 1e-12 * Math.Abs(expected) + 1e-14 * scale,
                    $"{row} should be {expected}");
        }
    }
}
