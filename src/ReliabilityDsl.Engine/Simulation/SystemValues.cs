using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>
/// The values that φ can take, from which a simulation gets its levels. They depend only on the model, and not on the
/// seed or the machine.
/// </summary>
/// <param name="Values">The values, in ascending order.</param>
/// <param name="IsComplete">
/// Whether these are all values. If not, they come from a pilot sample, and a user who named no levels should be told.
/// </param>
internal sealed record SystemValues(Rational[] Values, bool IsComplete)
{
    // These limits were chosen so that finding the values is a small part of a simulation.
    private const long MaxDiagramSteps = 3_000_000;
    private const long MaxDiagramBytes = 500_000_000;
    private const int MaxGatesForDiagramFirst = 40;

    /// <summary>Finds the values from the decision diagram if that is small, or else from a pilot sample.</summary>
    public static SystemValues Find(MultistateSystem system, CancellationToken cancellation)
    {
        var structure = StructureGraph.FromSystem(system);

        // For a large structure the pilot sample is cheaper, and it often finds all values.
        var isLarge = structure.Factory.GateCount > MaxGatesForDiagramFirst;
        var pilot = isLarge ? FromPilotSample(system, cancellation) : null;
        if (pilot is { IsComplete: true })
        {
            return pilot;
        }

        try
        {
            var budget = new ResourceBudget
            {
                MaxSteps = MaxDiagramSteps,
                MaxBytes = MaxDiagramBytes,
                Cancellation = cancellation,
            };
            var values = SystemMdd.Build(structure, budget).Values;

            // Two variable orders are tried in parallel, so one may finish before or after the other exceeds the limit.
            // Only their total is the same on every machine, and this checks the total.
            budget.SpendSteps(0);
            return new(values, IsComplete: true);
        }
        catch (LimitException)
        {
            return pilot ?? FromPilotSample(system, cancellation);
        }
    }

    public static SystemValues FromPilotSample(MultistateSystem system, CancellationToken cancellation) =>
        new SystemValueSampler(system, cancellation).Sample();
}
