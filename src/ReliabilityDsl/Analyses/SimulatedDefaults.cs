using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Analyses;

/// <summary>Adapts the <see cref="DefaultMeasures"/> to what a simulation of dependent components can afford.</summary>
internal static class SimulatedDefaults
{
    /// <summary>This is the work for one group of about 20 binary components.</summary>
    private const long MaxDerivativeWork = 1000;

    /// <summary>Leaves out I_B1 and I_B2 if they are costly: each state needs its own variants of its group.</summary>
    public static ResolvedQuery LimitDerivatives(ResolvedQuery query, List<Diagnostic> notes)
    {
        var named = query.Components.ToHashSet();
        var work = query.System.DependencyGroups.Sum(group => group.Components.LongLength
            * group.Components.Where(named.Contains).Sum(component => query.TypeOf(component).States.Length));
        if (work <= MaxDerivativeWork
            || Array.Find(query.Requested.Measures, measure => measure.RequiresSojournTime) is not { } derivative)
        {
            return query;
        }

        notes.Add(Diagnostic.Note(
            $"{derivative} is left out, because it is slow to simulate for so many dependent components; "
            + "name it, or name a few components, to get it"));
        return query.WithMeasures(Array.FindAll(query.Requested.Measures, measure => !measure.RequiresSojournTime));
    }
}
