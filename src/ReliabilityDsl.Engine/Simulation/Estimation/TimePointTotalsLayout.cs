using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Evaluation;

namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>
/// Where each total of one moment lies in a flat array. Only what the question needs has a place: an offset of −1 marks the rest.
/// Conditional values are summed as their difference from φ, which is mostly zero and has far less variance.
/// </summary>
/// <remarks>
/// <para>
/// Shards store these totals, so their order and meaning are a file format. Each is a sum of weight × quantity, where the weight is time in
/// the long run and otherwise 1 for a run. A group holds one such array for each moment, by rising time. In order:
/// </para>
/// <list type="number">
/// <item>φ.</item>
/// <item>With P of <see cref="ResolvedQuery.ProbabilityLevels"/>, the 2P + 1 bins: below the first point, at it, between it and the next, and so on.</item>
/// <item>For each component as declared, those parts of its <see cref="Block"/> that it has, in the order of that record.</item>
/// <item>If joint importance is asked for, the mixed difference of φ for each of <see cref="ResolvedQuery.Contrasts"/>.</item>
/// </list>
/// <para>
/// Which parts a component has follows from <see cref="ResolvedQuery.RequiredQuantities"/>, from whether it is asked about (for a sensitivity all are), and from
/// <see cref="CompiledGateGraph.Uses"/>. A change to any of those, or to the points, moves the totals too.
/// </para>
/// </remarks>
internal sealed class TimePointTotalsLayout
{
    /// <summary>The sum of φ comes first, and then the weight of each bin: bin 2p + 1 is point p, and the even bins lie between.</summary>
    public const int Mean = 0, Law = 1;

    private const int MostMembers = 16;
    private const RequiredQuantities Moves = RequiredQuantities.NextChange | RequiredQuantities.NextEffect | RequiredQuantities.PreviousChange | RequiredQuantities.PreviousEffect;
    private const RequiredQuantities EveryValue = RequiredQuantities.ConditionalLevels | RequiredQuantities.ConditionalMeans | RequiredQuantities.Exceedance | RequiredQuantities.FailureFrequencies;

    private readonly double[] marks;
    private readonly int firstLevel;

    public TimePointTotalsLayout(ResolvedQuery scope, CompiledGateGraph compiled)
    {
        (Scope, Compiled, Needs) = (scope, compiled, scope.RequiredQuantities);
        var ofPoints = new LevelThresholds(compiled, scope.ProbabilityLevels);
        marks = ofPoints.Thresholds;
        Rounding = ofPoints.RelativeRoundingError == 0 ? 0 : ofPoints.RelativeRoundingError * Math.Max(-scope.SystemValues[0].ToDouble(), scope.SystemValues[^1].ToDouble());
        firstLevel = scope.ProbabilityLevels.Length - scope.Levels.Length;
        Levels = scope.Levels.Length;
        var (width, asked) = ((long)Law + Bins, scope.Components.ToHashSet());
        asked.UnionWith(scope.HasSensitivityMeasure ? Enumerable.Range(0, scope.System.Components.Length) : []);
        int Take(bool wanted, long count) =>
            !wanted || count == 0 ? -1 : (int)(width = GroupTotals.WithinLimit(width + count)) - (int)count;

        Blocks = new Block[scope.System.Components.Length];
        var probed = new List<int>();
        for (var component = 0; component < Blocks.Length; component++)
        {
            var (kind, used) = (scope.TypeOf(component), compiled.Uses(component));
            var own = Needs & (asked.Contains(component) ? used ? ~RequiredQuantities.Joint : RequiredQuantities.StateProbabilities : RequiredQuantities.None);
            own = (own & ~RequiredQuantities.FailureFrequencies) | (used && kind.StatePairs.Length > 0 ? Needs & RequiredQuantities.FailureFrequencies : RequiredQuantities.None);
            long values = kind.Values.Length;
            Blocks[component] = new Block(
                kind,
                (own & EveryValue) != 0,
                Take((own & (RequiredQuantities.StateProbabilities | RequiredQuantities.FailureFrequencies)) != 0, 2 * kind.States.Length),
                Take(own.HasFlag(RequiredQuantities.ConditionalLevels), values * Levels),
                Take(own.HasFlag(RequiredQuantities.ConditionalMeans), values),
                Take((own & Moves) != 0, 4),
                Take(own.HasFlag(RequiredQuantities.Exceedance), values * values),
                Take(own.HasFlag(RequiredQuantities.FailureFrequencies), (long)kind.StatePairs.Length * Levels));
            if ((own & ~RequiredQuantities.StateProbabilities) != 0)
            {
                probed.Add(component);
            }
        }

        Probed = [.. probed];
        if (Needs.HasFlag(RequiredQuantities.Joint) && scope.Requested.JointMembers?.Length > MostMembers)
        {
            throw new LimitException($"a simulated joint importance has a limit of {MostMembers} members");
        }

        Joint = Needs.HasFlag(RequiredQuantities.Joint) ? Take(true, scope.Contrasts.Length) : -1;
        TotalCount = (int)width;
        Amounts = [Mean, .. Probed.SelectMany(component => Blocks[component].Amounts), .. Range(Joint, TotalCount - Joint)];
    }

    public ResolvedQuery Scope { get; }

    public CompiledGateGraph Compiled { get; }

    public RequiredQuantities Needs { get; }

    public int TotalCount { get; }

    public int Levels { get; }

    public int Bins => 2 * marks.Length + 1;

    /// <summary>By component.</summary>
    public Block[] Blocks { get; }

    /// <summary>The components for which φ is tried with other values.</summary>
    public int[] Probed { get; }

    /// <summary>One total for each contrast.</summary>
    public int Joint { get; }

    /// <summary>The places of the totals that are amounts of φ, rather than chances or counts.</summary>
    public int[] Amounts { get; }

    /// <summary>The most by which rounding may move an amount; 0 where φ has a unit.</summary>
    public double Rounding { get; }

    public bool NeedsNext => (Needs & (RequiredQuantities.NextChange | RequiredQuantities.NextEffect)) != 0;

    public bool NeedsPrevious => (Needs & (RequiredQuantities.PreviousChange | RequiredQuantities.PreviousEffect)) != 0;

    /// <summary>Whether anything that is recorded depends on the component's path.</summary>
    public bool Follows(int component) => Compiled.Uses(component) || Blocks[component].States >= 0;

    public int BinOf(double value) => PointsUpTo(value) is > 0 and var count ? 2 * count - (marks[count - 1] == value ? 1 : 0) : 0;

    /// <summary>The lowest bin that reaches the level.</summary>
    public int BinOfLevel(int level) => 2 * (firstLevel + level) + 1;

    /// <summary>How many of the levels this value of φ reaches.</summary>
    public int LevelsReached(double value) => Math.Max(PointsUpTo(value) - firstLevel, 0);

    private static IEnumerable<int> Range(int offset, int count) => offset < 0 ? [] : Enumerable.Range(offset, count);

    private int PointsUpTo(double value)
    {
        var (low, count) = (0, marks.Length);
        for (; count > 1; count -= count / 2)
        {
            low += (count / 2) & -(marks[low + count / 2 - 1] <= value ? 1 : 0);
        }

        return count == 0 ? 0 : low + (marks[low] <= value ? 1 : 0);
    }

    /// <summary>The offsets of one component's totals. Values and levels rise, and of two indices the second runs faster.</summary>
    /// <param name="Kind">Its kind.</param>
    /// <param name="TriesEveryValue">Otherwise φ is tried only with the next or previous state.</param>
    /// <param name="States">
    /// The weight of each state, and then the entries into each. Entries are counted in the long run only, those by an exponential clock
    /// as its rate × the time at risk. Samples of computed laws leave both at 0. It is the only part that an unused component can have.
    /// </param>
    /// <param name="LevelExcess">By value and level: [φ(value) ≥ m] − [φ ≥ m].</param>
    /// <param name="MeanExcess">By value: φ(value) − φ.</param>
    /// <param name="Moves">
    /// [φ(next) ≠ φ], |φ(next) − φ|, and the same for the previous state. A direction that was not asked for means nothing.
    /// </param>
    /// <param name="Exceeds">By two values: [φ(one) > φ(other)] where the first is the higher, and otherwise 0.</param>
    /// <param name="Failures">
    /// By place in <see cref="ComponentType.StatePairs"/> and level: the jump's frequency × [φ(from) ≥ m > φ(to)]. If failures are needed, every
    /// used component with a jump has this and its states, whether it is asked about or not.
    /// </param>
    internal readonly record struct Block(
        ComponentType Kind, bool TriesEveryValue, int States, int LevelExcess, int MeanExcess, int Moves, int Exceeds, int Failures)
    {
        public IEnumerable<int> Amounts => Range(MeanExcess, Kind.Values.Length).Concat(Moves < 0 ? [] : [Moves + 1, Moves + 3]);
    }
}
