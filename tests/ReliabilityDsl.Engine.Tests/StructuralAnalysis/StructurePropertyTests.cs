using FsCheck;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.StructuralAnalysis;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.StructuralAnalysis.StructureOracle;

namespace ReliabilityDsl.Engine.Tests.StructuralAnalysis;

/// <summary>Compares the structural measures of random systems with the <see cref="StructureOracle"/>.</summary>
public class StructurePropertyTests
{
    private const int Cases = 150;

    private static readonly Arbitrary<RandomModel> Systems = Seeded.OneOf(
        RandomModel.Any,
        RandomModel.Monotone,
        RandomModel.Flows,
        RandomModel.Connectivity,
        RandomModel.Binary,
        RandomModel.BinaryWithNegations);

    [Fact]
    public void Coherence_RandomSystem_MatchesEnumeration() => ForAll(2 * Cases, oracle =>
    {
        Measure[] measures =
        [
            Measure.Monotone, Measure.Coherent, Measure.Diagonal,
            .. Measure.RelevanceMeasures, .. Measure.ClassMeasures,
        ];
        foreach (var row in EngineRows(oracle.System, new AnalysisQuery(measures)))
        {
            Assert.True(oracle.ExpectedValue(row) == row.Value, $"{row}");
            Assert.Equal(row.Value == 0, row.Note is not null);
        }
    });

    [Fact]
    public void MonotonicityViolation_RandomSystem_IsACounterexample() => ForAll(2 * Cases, oracle =>
    {
        using var memory = new MemoryLease(new ResourceBudget());
        var coherence = new CoherenceAnalysis(oracle.System.Components, Exactly.Diagram(oracle.System), memory);
        var irrelevant = Enumerable.Range(0, oracle.System.Components.Length).Where(c => !oracle.IsRelevant(c));
        Assert.Equal(irrelevant, coherence.IrrelevantComponents);
        Assert.Equal(oracle.IsMonotone, coherence.Relevance.Violation is null);
        if (coherence.Relevance.Violation is var (raised, lower, higher))
        {
            Assert.Equal(lower.Select((rank, c) => c == raised ? rank + 1 : rank), higher);
            Assert.True(oracle.PhiAtRanks(higher) < oracle.PhiAtRanks(lower));
        }
    });

    [Fact]
    public void StructuralImportance_RandomSystem_MatchesEnumerationExactly() => ForAll(Cases, oracle =>
    {
        var query = new AnalysisQuery([Measure.Structural, Measure.CmStructural]) { Levels = oracle.SampleLevels };
        AssertExact(oracle, query);
    });

    [Fact]
    public void JointStructuralImportance_RandomSystem_MatchesEnumerationExactly() => ForAll(Cases / 2, oracle =>
    {
        var query = new AnalysisQuery([Measure.JointStructural, Measure.Jsim]) { Levels = oracle.SampleLevels[1..4] };
        AssertExact(oracle, query with { Components = [oracle.System.Components.Length / 2] });
        AssertExact(oracle, query with { JointMembers = oracle.System.Components.Length < 3 ? null : [2, 0, 1] });
    });

    [Fact]
    public void Signature_RandomSystem_MatchesEnumerationAndSumsToOne() => ForAll(Cases, oracle =>
    {
        AssertExact(oracle, new AnalysisQuery([Measure.Signature]) { Levels = oracle.SampleLevels });
        var levels = EngineRows(oracle.System, new AnalysisQuery([Measure.Signature])).GroupBy(row => row.Level);
        Assert.All(levels, level => Assert.Equal(1, Phi.Sum([.. level.Select(row => row.Exact!.Value)])));
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void PathAndCutVectors_RandomSystem_MatchEnumerationAndDeterminePhi(bool cuts) => ForAll(Cases, oracle =>
    {
        var (list, count, orders) = cuts
            ? (Measure.CutVector, Measure.CutCount, Measure.CutOrders)
            : (Measure.PathVector, Measure.PathCount, Measure.PathOrders);
        var rows = EngineRows(oracle.System, new AnalysisQuery([list, orders]) { Levels = oracle.SampleLevels });
        Assert.Equal(oracle.IsMonotone, rows.Count > 0);
        foreach (var level in rows.GroupBy(row => row.Level!.Value))
        {
            var vectors = level.Where(row => row.Measure == list).Select(row => row.Vector!).ToList();
            Assert.Equal(
                oracle.PathOrCutVectors(level.Key, cuts), vectors.Select(Format).Order(StringComparer.Ordinal));
            Assert.Equal(vectors.Count, level.Single(row => row.Measure == count).Exact);
            Assert.Equal(
                vectors.CountBy(vector => vector.Count).Select(order => (order.Key, (double)order.Value)),
                level.Where(row => row.Measure == orders).Select(row => (row.Order!.Value, row.Value)));

            foreach (var v in oracle.Vectors)
            {
                var isCovered = vectors.Exists(vector => vector.All(entry =>
                    Covers(entry.Value, oracle.ComponentValue(v, oracle.System.IndexOf(entry.Component)), cuts)));
                Assert.Equal(oracle.Phi(v) >= level.Key != cuts, isCovered);
            }
        }
    });

    [Fact]
    public void CriticalVectors_RandomSystem_MatchEnumeration() => ForAll(Cases, oracle =>
    {
        var component = oracle.System.Components.Length / 2;
        var level = oracle.SampleLevels[2];
        var query = new AnalysisQuery([Measure.CriticalVector]) { Levels = [level], Components = [component] };
        var rows = EngineRows(oracle.System, query);
        var listed = rows[1..].Select(row => Format(row.Vector!));
        Assert.Equal(oracle.CriticalVectors(component, level), listed.Order(StringComparer.Ordinal));
        Assert.Equal(rows.Count - 1, rows[0].Exact);
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void VectorList_Truncated_HasTheBestVectorsOfTheFullList(bool byProbability) => ForAll(Cases / 2, oracle =>
    {
        var system = oracle.System;
        var steadyState = Array.ConvertAll(system.Components, c => SteadyStateSolver.Solve(c.Type).Probability);
        foreach (var measure in oracle.IsMonotone ? new[] { Measure.PathVector, Measure.CutVector } : [])
        {
            var full = ListVectors(1000)[1..];
            var truncated = ListVectors(3);
            Assert.Equal(full.Count > 3, truncated[0].Note is not null);
            Assert.Equal(
                full.Select(Score).OrderDescending().Take(3),
                truncated[1..].Select(Score),
                (a, b) => Math.Abs(a - b) < 1e-13);
            Assert.All(byProbability ? full : [], row => Assert.Equal(Score(row), row.Probability!.Value, 1e-13));

            List<Result> ListVectors(int maxVectors)
            {
                var query = new AnalysisQuery([measure]) { Levels = [oracle.SampleLevels[2]], MaxVectors = maxVectors };
                using var engine =
                    CreateEngine(system, query, new ResourceBudget(), byProbability ? [steadyState] : null);
                return [.. engine.ComputeRows(measure)];
            }

            double Score(Result row) => byProbability
                ? row.Vector!.Aggregate(1.0, (product, entry) => product * Probability(entry))
                : -row.Vector!.Count;

            double Probability((string Component, Rational Value) entry)
            {
                var c = system.IndexOf(entry.Component);
                return system.Components[c].States.Zip(steadyState[c])
                    .Where(state => Covers(entry.Value, state.First.Value, cuts: measure == Measure.CutVector))
                    .Sum(state => state.Second);
            }
        }
    });

    // An entry of a cut vector covers its own value and all lower values. An entry of a path vector covers the higher.
    private static bool Covers(Rational entry, Rational value, bool cuts) => cuts ? value <= entry : value >= entry;

    private static void ForAll(int cases, Action<StructureOracle> property) =>
        Seeded.ForAll(Systems, cases, random => property(new StructureOracle(random.Model.System)));

    private static void AssertExact(StructureOracle oracle, AnalysisQuery query)
    {
        foreach (var row in EngineRows(oracle.System, query))
        {
            var expected = oracle.ExpectedValue(row);
            Assert.True(expected == row.Exact && expected.ToDouble() == row.Value, $"{row} should be {expected}");
        }
    }
}
