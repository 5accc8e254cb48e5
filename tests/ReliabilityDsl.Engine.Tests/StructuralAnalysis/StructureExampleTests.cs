using System.Linq.Expressions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.StructuralAnalysis.StructureOracle;

namespace ReliabilityDsl.Engine.Tests.StructuralAnalysis;

/// <summary>Tests the structural measures on systems whose results are known.</summary>
public class StructureExampleTests
{
    [Fact]
    public void PathVectors_50OutOf100_AreCountedWithoutListingThem()
    {
        var query = new AnalysisQuery([Measure.PathVector, Measure.Signature]) { MaxVectors = 2 };
        var rows = EngineRows(FiftyOutOfHundred(), query);

        Assert.Equal("100891344545564193334812497256", rows[0].Exact!.Value.Numerator.ToString(null, null));
        Assert.Equal("the list is cut short at the 2 smallest", rows[0].Note);
        Assert.Equal([50, 50], rows.Where(row => row.Measure == Measure.PathVector).Select(row => row.Vector!.Count));
        Assert.Equal(51, Assert.Single(rows, row => row.Measure == Measure.Signature && row.Value != 0).Order);
    }

    [Fact]
    public void Relevance_ProbabilityOfCriticalityUnderflows_IsStillFound()
    {
        var components = Binary(3000);
        var series = Exactly.System(components, x => Phi.Min(x.Of(components)));
        var rows = Rows(series, Measure.RelevanceNat, Measure.Coherent, Measure.ClassNat);
        Assert.Equal(Enumerable.Repeat(1.0, 3002), rows.Select(row => row.Value));
    }

    [Fact]
    public void StructuralImportance_Underflow_IsExactlyZero()
    {
        // In this consecutive-3-out-of-n:F system, each component multiplies the probability by more than 1/2.
        // The smallest subnormal double would therefore never be rounded down to 0.
        var components = Binary(12_000);
        var x = Expression.Parameter(typeof(StateVector));
        Expression Input(Component component) => Expression.Call(x, "get_Item", null, Expression.Constant(component));
        Expression Call(string function, IEnumerable<Expression> values) =>
            Expression.Call(typeof(Phi), function, null, Expression.NewArrayInit(typeof(Rational), values));

        var windows = Enumerable.Range(0, components.Length - 2).Select(first => components[first..(first + 3)]);
        var body = Call(nameof(Phi.Min), windows.Select(window => Call(nameof(Phi.Max), window.Select(Input))));
        var system = Exactly.System(components, Expression.Lambda<Func<StateVector, Rational>>(body, x));
        Assert.All(Rows(system, Measure.Structural), row => Assert.Equal(0, row.Value));
    }

    [Fact]
    public void Monotone_SystemWithANonMonotoneModule_IsRecognised()
    {
        // The parity of c0 + 2 c1 is c0.
        var system = Exactly.System(Binary(3), x => Phi.Min(Phi.Mod(x[0] + 2 * x[1], 2), x[2]));
        var rows = Rows(system, Measure.Monotone, Measure.Coherent, Measure.PathVector);

        Assert.False(Exactly.Diagram(system).IsKnownMonotone);
        Assert.Equal(1, rows[0].Value);
        Assert.Equal("φ does not depend on c1", rows[1].Note);
        Assert.Equal("c0=1 c2=1", Format(rows[^1].Vector!));
    }

    [Fact]
    public void CutVectors_DecreasingModules_AreFound()
    {
        var system = Exactly.System(
            Binary(4), x => 1 - Phi.Max(Phi.Min(1 - x[0], 1 - x[1]), Phi.Min(1 - x[2], 1 - x[3])));
        var vectors = Rows(system, Measure.CutVector)[1..].Select(row => Format(row.Vector!));
        Assert.Equal(["c0=0 c1=0", "c2=0 c3=0"], vectors);
    }

    [Fact]
    public void Monotone_NonMonotoneSystem_GivesACounterexampleAndNoPathVectors()
    {
        var system = Exactly.System(Binary(2), x => Phi.Min(x[0], 1 - x[1]));
        const string Reason = "raising c1 lowers φ: φ(c0=1, c1=0) = 1, but φ(c0=1, c1=1) = 0";

        Assert.Equal(Reason, Rows(system, Measure.Monotone)[0].Note);
        Assert.Equal("it needs a monotone system, and " + Reason, NotApplicableReason(system, Measure.PathVector));
    }

    [Fact]
    public void Relevance_ConditionFails_NoteNamesTheIrrelevantValue()
    {
        var system = Exactly.System([ThreeStates("a"), ThreeStates("b")], x => Phi.Min(x[0], 2 * Phi.Floor(x[1] / 2)));
        var rows = Rows(
            system, Measure.RelevanceNat, Measure.RelevanceGri1, Measure.RelevanceEp, Measure.RelevanceGri2);
        var notes = rows.Where(row => row.Component == "b").Select(row => row.Note);

        const string NeverHigher = "1 never gives a higher φ than 0";
        Assert.Equal(["1 never gives φ ≥ 1 where 0 does not", NeverHigher, NeverHigher, null], notes);
        Assert.Equal("φ(1, …, 1) = 0", Rows(system, Measure.Diagonal)[0].Note);
        Assert.Equal("it needs binary components, and a has 3 values", NotApplicableReason(system, Measure.Signature));
    }

    [Fact]
    public void CutCount_StepLimitExceeded_Throws()
    {
        var budget = new ResourceBudget { MaxSteps = 1000 };
        using var engine = CreateEngine(FiftyOutOfHundred(), new AnalysisQuery([]), budget);
        Assert.Throws<LimitException>(() => engine.ComputeRows(Measure.CutCount));
    }

    private static Component[] Binary(int count) =>
        [.. Enumerable.Range(0, count).Select(i => Component.Binary($"c{i}", 0.9))];

    private static Component ThreeStates(string name) =>
        Component.WithProbabilities(name, ("2", 2, 0.5), ("1", 1, 0.25), ("0", 0, 0.25));

    private static MultistateSystem FiftyOutOfHundred()
    {
        var components = Binary(100);
        return Exactly.System(components, x => Phi.AtLeast(50, x.Of(components)));
    }

    private static List<Result> Rows(MultistateSystem system, params Measure[] measures) =>
        EngineRows(system, new AnalysisQuery(measures));

    private static string? NotApplicableReason(MultistateSystem system, Measure measure)
    {
        using var engine = CreateEngine(system, new AnalysisQuery([measure]), new ResourceBudget());
        return engine.NotApplicableReason(measure);
    }
}
