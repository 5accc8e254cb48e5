using FsCheck;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructuralAnalysis;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.StructuralAnalysis;

public class StructurePropertyTests
{
    private const int Cases = 150;

    private static readonly Arbitrary<RandomModel> Systems = Seeded.OneOf(
        RandomModel.Any, RandomModel.Monotone, RandomModel.Flows, RandomModel.Binary, RandomModel.BinaryWithNegations);

    [Fact]
    public void Coherence_agrees_with_enumeration() => ForAll(2 * Cases, oracle =>
    {
        Measure[] measures = [Measure.Monotone, Measure.Coherent, Measure.Diagonal, .. Measure.RelevanceMeasures, .. Measure.ClassMeasures];
        foreach (var row in StructureOracle.Rows(oracle.System, new AnalysisQuery(measures)))
        {
            Assert.True(oracle.ValueOf(row) == row.Value, $"{row}");
            Assert.Equal(row.Value == 0, row.Note is not null);
        }
    });

    [Fact]
    public void A_reversal_shows_that_a_system_is_not_monotone() => ForAll(2 * Cases, oracle =>
    {
        using var memory = new MemoryLease(new ResourceBudget());
        var coherence = new CoherenceAnalysis(oracle.System.Components, Exactly.Diagram(oracle.System), memory);
        Assert.Equal(Enumerable.Range(0, oracle.System.Components.Length).Where(c => !oracle.Matters(c)), coherence.IrrelevantComponents);
        Assert.Equal(oracle.IsMonotone, coherence.RelevanceAnalysis.Violation is null);
        if (coherence.RelevanceAnalysis.Violation is var (raised, lower, higher))
        {
            Assert.Equal(lower.Select((rank, c) => c == raised ? rank + 1 : rank), higher);
            Assert.True(oracle.PhiAt(higher) < oracle.PhiAt(lower));
        }
    });

    [Fact]
    public void Structural_importance_agrees_with_enumeration_exactly() => ForAll(Cases, oracle =>
        AgreesExactly(oracle, new AnalysisQuery([Measure.Structural, Measure.CmStructural]) { Levels = oracle.SomeLevels }));

    [Fact]
    public void Joint_structural_importance_agrees_with_enumeration_exactly() => ForAll(Cases / 2, oracle =>
    {
        var question = new AnalysisQuery([Measure.JointStructural, Measure.Jsim]) { Levels = oracle.SomeLevels[1..4] };
        AgreesExactly(oracle, question with { Components = [oracle.System.Components.Length / 2] });
        AgreesExactly(oracle, question with { JointMembers = oracle.System.Components.Length < 3 ? null : [2, 0, 1] });
    });

    [Fact]
    public void The_signature_agrees_with_enumeration_and_sums_to_one() => ForAll(Cases, oracle =>
    {
        AgreesExactly(oracle, new AnalysisQuery([Measure.Signature]) { Levels = oracle.SomeLevels });
        var levels = StructureOracle.Rows(oracle.System, new AnalysisQuery([Measure.Signature])).GroupBy(row => row.Level);
        Assert.All(levels, level => Assert.Equal(1, Phi.Sum([.. level.Select(row => row.Exact!.Value)])));
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Extreme_vectors_agree_with_enumeration_and_rebuild_the_structure(bool cuts) => ForAll(Cases, oracle =>
    {
        var (list, count, orders) = cuts
            ? (Measure.CutVector, Measure.CutCount, Measure.CutOrders)
            : (Measure.PathVector, Measure.PathCount, Measure.PathOrders);
        var rows = StructureOracle.Rows(oracle.System, new AnalysisQuery([list, orders]) { Levels = oracle.SomeLevels });
        Assert.Equal(oracle.IsMonotone, rows.Count > 0);
        foreach (var level in rows.GroupBy(row => row.Level!.Value))
        {
            var vectors = level.Where(row => row.Measure == list).Select(row => row.Vector!).ToList();
            Assert.Equal(oracle.Extremes(level.Key, cuts), vectors.Select(StructureOracle.Text).Order(StringComparer.Ordinal));
            Assert.Equal(vectors.Count, level.Single(row => row.Measure == count).Exact);
            Assert.Equal(
                vectors.CountBy(vector => vector.Count).Select(size => (size.Key, (double)size.Value)),
                level.Where(row => row.Measure == orders).Select(row => (row.Order!.Value, row.Value)));

            bool Covers(int v, (string Component, Rational Value) entry) =>
                oracle.ValueOf(v, oracle.System.IndexOf(entry.Component)).CompareTo(entry.Value) * (cuts ? -1 : 1) >= 0;
            Assert.All(oracle.Vectors, v =>
                Assert.Equal(oracle.Phi(v) >= level.Key != cuts, vectors.Exists(vector => vector.All(entry => Covers(v, entry)))));
        }
    });

    [Fact]
    public void Critical_vectors_agree_with_enumeration() => ForAll(Cases, oracle =>
    {
        var (component, level) = (oracle.System.Components.Length / 2, oracle.SomeLevels[2]);
        var question = new AnalysisQuery([Measure.CriticalVector]) { Levels = [level], Components = [component] };
        var rows = StructureOracle.Rows(oracle.System, question);
        var listed = rows[1..].Select(row => StructureOracle.Text(row.Vector!));
        Assert.Equal(oracle.Critical(component, level), listed.Order(StringComparer.Ordinal));
        Assert.Equal(rows.Count - 1, rows[0].Exact);
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_short_list_is_the_head_of_the_whole(bool byChance) => ForAll(Cases / 2, oracle =>
    {
        var (system, diagram) = (oracle.System, Exactly.Diagram(oracle.System));
        var longRun = Array.ConvertAll(system.Components, component => SteadyStateSolver.Solve(component.Type).Probability);
        List<Result> Listed(Measure measure, int most)
        {
            var scope = new ResolvedQuery(system, new AnalysisQuery([measure]) { Levels = [oracle.SomeLevels[2]], MaxVectors = most }, diagram.Values);
            using var view = new ExactStructureQuantities(diagram, scope, new ResourceBudget()) { StateProbabilities = byChance ? [longRun] : null };
            return [.. view.ComputeRows(measure)];
        }

        double Chance((string Component, Rational Value) entry, int side) => system.Components[system.IndexOf(entry.Component)].States
            .Zip(longRun[system.IndexOf(entry.Component)])
            .Sum(state => state.First.Value.CompareTo(entry.Value) * side >= 0 ? state.Second : 0);

        foreach (var (measure, side) in oracle.IsMonotone ? new[] { (Measure.PathVector, 1), (Measure.CutVector, -1) } : [])
        {
            double Merit(Result row) =>
                byChance ? row.Vector!.Aggregate(1.0, (all, entry) => all * Chance(entry, side)) : -row.Vector!.Count;
            var (whole, head) = (Listed(measure, 1000)[1..], Listed(measure, 3));
            Assert.Equal(whole.Count > 3, head[0].Note is not null);
            Assert.Equal(whole.Select(Merit).OrderDescending().Take(3), head[1..].Select(Merit), (a, b) => Math.Abs(a - b) < 1e-13);
            Assert.All(byChance ? whole : [], row => Assert.Equal(Merit(row), row.Probability!.Value, 1e-13));
        }
    });

    private static void ForAll(int cases, Action<StructureOracle> property) =>
        Seeded.ForAll(Systems, cases, random => property(new StructureOracle(random.Model.System)));

    private static void AgreesExactly(StructureOracle oracle, AnalysisQuery question)
    {
        foreach (var row in StructureOracle.Rows(oracle.System, question))
        {
            var truth = oracle.ValueOf(row);
            Assert.True(truth == row.Exact && truth.ToDouble() == row.Value, $"{row} should be {truth}");
        }
    }
}
