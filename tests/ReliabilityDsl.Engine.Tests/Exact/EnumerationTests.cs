using FsCheck;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Exact;

public class EnumerationTests
{
    private static readonly Measure[] Measures =
    [
        Measure.Probability, Measure.Availability, Measure.Unavailability, Measure.Mean, Measure.FailureFrequency, Measure.MeanUpTime,
        Measure.MeanDownTime, Measure.StateProbability, Measure.ConditionalAvailability, Measure.ConditionalMean, Measure.NBirnbaum,
        Measure.PBirnbaum, Measure.NBirnbaumEffect, Measure.PBirnbaumEffect, Measure.B1, Measure.B2, Measure.B1Scaled, Measure.B2Scaled,
        Measure.Birnbaum, Measure.VeselyFussell, Measure.Criticality, Measure.Raw, Measure.Rrw, Measure.BarlowProschan, Measure.Cm,
        Measure.CmRate, Measure.Joint,
    ];

    [Fact]
    public void Any_structure_agrees_with_enumeration() => AgreesWithEnumeration(RandomModel.Any, 300);

    [Fact]
    public void A_monotone_structure_agrees_with_enumeration() => AgreesWithEnumeration(RandomModel.Monotone, 150);

    [Fact]
    public void A_flow_agrees_with_enumeration() => AgreesWithEnumeration(RandomModel.Flows, 200);

    [Fact]
    public void A_fault_tree_agrees_with_enumeration() => AgreesWithEnumeration(RandomModel.Binary, 120);

    [Fact]
    public void So_does_one_with_negations() => AgreesWithEnumeration(RandomModel.BinaryWithNegations, 120);

    [Fact]
    public void Joint_importance_of_three_agrees_with_enumeration() => Seeded.ForAll(RandomModel.Any, 100, random =>
        Agrees(random.Model.System, new AnalysisQuery([Measure.Joint]) { JointMembers = random.Model.Components.Count < 3 ? null : [2, 0, 1] }));

    [Fact]
    public void Chosen_levels_and_components_agree_with_enumeration() => Seeded.ForAll(RandomModel.Any, 60, random =>
        Agrees(random.Model.System, new AnalysisQuery(Measures) { Levels = [-50, 0, 0.75, 2, 1000], Components = [0] }));

    [Fact]
    public void The_staircase_answers_questions_about_its_levels() => Seeded.ForAll(RandomModel.Any, 100, random =>
    {
        var (system, structure) = (random.Model.System, StructureGraph.FromSystem(random.Model.System));
        var question = new AnalysisQuery(Array.FindAll(Measures, measure => measure.HasAnyKey(MeasureKeys.Level) && measure.LifetimeFormula is null))
        {
            Levels = system.Components.Length % 2 == 0 ? [1.5] : [2, 0.5, 3],
        };
        if (question.NeedsOnlyItsLevels && LevelQuantization.IsApplicable(structure, question.Levels))
        {
            var diagram = SystemMdd.Build(structure.Factory, LevelQuantization.Quantize(structure, question.Levels), new ResourceBudget());
            Agrees(new EnumerationOracle(system), ExactAnalysis.Run(diagram, new ResolvedQuery(system, question, diagram.Values), new ResourceBudget()));
        }
    });

    private static void AgreesWithEnumeration(Arbitrary<RandomModel> systems, int cases) => Seeded.ForAll(systems, cases, random =>
    {
        // Three levels of a system with hundreds test as much, in far less time.
        var values = Exactly.Diagram(random.Model.System).Values;
        Agrees(random.Model.System,
            new AnalysisQuery(Measures) { Levels = values.Length > 5 ? [values[1], values[values.Length / 2], values[^1]] : null });
    });

    private static void Agrees(MultistateSystem system, AnalysisQuery question)
    {
        var oracle = new EnumerationOracle(system);
        Assert.Equal(oracle.Values, Exactly.Diagram(system).Values);
        Agrees(oracle, Exactly.Rows(system, question));
    }

    private static void Agrees(EnumerationOracle oracle, IReadOnlyList<Result> rows)
    {
        var scale = Math.Max(1, oracle.Values.Max(value => value.Abs().ToDouble()));
        foreach (var row in rows)
        {
            var truth = oracle.ValueOf(row);
            Assert.True(truth.Equals(row.Value)
                || Math.Abs(truth - row.Value) <= 1e-12 * Math.Abs(truth) + 1e-14 * scale, $"{row} should be {truth}");
        }
    }
}
