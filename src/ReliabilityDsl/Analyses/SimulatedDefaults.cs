using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Analyses;

/// <summary>Adapts the <see cref="DefaultMeasures"/> to what a simulation of dependent components can afford.</summary>
internal static class SimulatedDefaults
{
    /// <summary>This is the work for one group of about 20 binary components.</summary>
    private const long MaxVariantWork = 1000;

    /// <summary>Whether it is slow to simulate one variant of a group for each state of its members.</summary>
    public static bool HasCostlyVariants(ResolvedQuery query)
    {
        var named = query.Components.ToHashSet();
        var work = query.System.DependencyGroups.Sum(group => group.Components.LongLength
            * group.Components.Where(named.Contains).Sum(component => query.TypeOf(component).States.Length));
        return work > MaxVariantWork;
    }

    /// <summary>Leaves out I_B1 and I_B2 if they are costly: each state needs its own variants of its group.</summary>
    public static ResolvedQuery LimitDerivatives(ResolvedQuery query, List<Diagnostic> notes)
    {
        var derivatives = Array.FindAll(query.Requested.Measures, measure => measure.RequiresSojournTime);
        if (derivatives.Length == 0 || !HasCostlyVariants(query))
        {
            return query;
        }

        notes.Add(Diagnostic.Note(
            $"the results leave out {string.Join<Measure>(" and ", derivatives)}, because derivatives are slow to "
            + "simulate for so many dependent components; to get them, name the measures or a few components"));
        return query.WithMeasures([.. query.Requested.Measures.Except(derivatives)]);
    }
}
