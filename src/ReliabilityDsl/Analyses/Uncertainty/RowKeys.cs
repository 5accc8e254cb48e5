using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Uncertainty;

namespace ReliabilityDsl.Analyses;

/// <summary>Compares the rows of analyses by their keys alone.</summary>
internal static class RowKeys
{
    /// <summary>Returns a row that has only the keys of this one.</summary>
    public static Result Of(Result row) => row with
    {
        Value = 0,
        Method = Method.Simulated,
        Error = null,
        Details = new ResultDetails
        {
            Versus = row.Versus,
            Parameter = row.Parameter,
            Period = row.PeriodLabel,
            Order = row.Order,
            Vector = row.Details.Vector,
        },
    };

    /// <summary>The keys that a row of a component shares with those that it is ranked against.</summary>
    public static Result OfRanking(Result row) => Of(row) with { Component = null, State = null, Versus = null };

    /// <summary>A sensitivity has no variance shares, because its key <c>parameter</c> is already in use.</summary>
    public static RowRole[] AssignRoles(IEnumerable<Result> rows)
    {
        var groups = new Dictionary<Result, int>();
        int FindGroup(Result ranking) => groups.TryAdd(ranking, groups.Count) ? groups.Count - 1 : groups[ranking];

        return
        [
            .. rows.Select(row => new RowRole(
                double.IsNormal(row.Value) ? Math.ScaleB(1, Math.ILogB(row.Value)) : 1,
                row.Component is null ? null : FindGroup(OfRanking(row)),
                row is { Component: null, Parameter: null })),
        ];
    }
}
