namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// A partition of a group's members into classes of members that are alike. The chain then records how many members of
/// a class are in each phase, and not which ones.
/// </summary>
/// <param name="Classes">The classes, each in ascending order. Its first member represents it.</param>
/// <param name="NeedsEqualMembers">
/// Whether the members of a class must also have equal results. Otherwise only the totals of a class are right: the
/// order of declaration may favour one member.
/// </param>
internal sealed record Lumping(int[][] Classes, bool NeedsEqualMembers)
{
    /// <summary>For each member, the members of its class.</summary>
    public int[][] ClassOf { get; } =
        [.. Classes.SelectMany(all => all.Select(member => (member, all))).OrderBy(x => x.member).Select(x => x.all)];

    /// <summary>Keeps all members apart, which gives the flat chain.</summary>
    public static Lumping None(int memberCount) =>
        new([.. Enumerable.Range(0, memberCount).Select(member => new[] { member })], NeedsEqualMembers: true);

    /// <summary>The same partition, but with every member of this member's class by itself.</summary>
    public Lumping Split(int member) => new(
        [.. Classes.Where(all => all != ClassOf[member]), .. ClassOf[member].Select(each => new[] { each })],
        NeedsEqualMembers);
}

/// <summary>
/// The order of declaration has decided between two members of one class, so they are not alike. The caller splits the
/// class and generates the chain again.
/// </summary>
internal sealed class AsymmetryException(int member) : Exception("The members of a class are not exchangeable.")
{
    public int Member { get; } = member;
}
