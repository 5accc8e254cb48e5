namespace ReliabilityDsl.FaultTrees;

/// <summary>The type of an element of a dynamic fault tree.</summary>
internal enum DftElementKind
{
    BasicEvent,

    /// <summary>A static gate, which fails with its K-th child. AND and OR are the two extremes.</summary>
    Voting,
    PriorityAnd,
    PriorityOr,
    Spare,

    /// <summary>An FDEP or a PDEP. Its first child is the trigger, and the others are the dependent events.</summary>
    Dependency,
    Sequence,
    Mutex,
}

/// <summary>A basic event, a gate, a dependency or a restriction of a dynamic fault tree (DFT).</summary>
internal sealed class DftElement(GalileoToken token, DftElementKind kind, GalileoToken[] childNames)
{
    /// <summary>Its name in the statement that defines it.</summary>
    public GalileoToken Token { get; } = token;

    public string Name => Token.Text;

    public DftElementKind Kind { get; } = kind;

    /// <summary>The type of the gate as the file has it, such as <c>wsp</c>.</summary>
    public string Keyword { get; init; } = "";

    public GalileoToken[] ChildNames { get; } = childNames;

    /// <summary>The K of a voting gate. It is null for AND, where it is the number of children.</summary>
    public int? Threshold { get; init; }

    /// <summary>The probability with which a dependency makes each dependent event fail.</summary>
    public Rational Probability { get; init; } = 1;

    /// <summary>How a basic event fails by itself.</summary>
    public FailureBehaviour Failure { get; init; } = FailureBehaviour.Never;

    /// <summary>Its position in <see cref="DynamicFaultTree.Elements"/>.</summary>
    public int Index { get; set; }

    public List<DftElement> Children { get; } = [];

    /// <summary>The gates, dependencies and restrictions that have it as a child.</summary>
    public List<DftElement> Users { get; } = [];

    public IEnumerable<DftElement> ParentGates => Users.Where(user => user.CanFail);

    public IEnumerable<DftElement> SpareGates => Users.Where(user => user.Kind == DftElementKind.Spare);

    public bool IsRestriction => Kind is DftElementKind.Sequence or DftElementKind.Mutex;

    /// <summary>Whether it is a basic event or a gate. Dependencies and restrictions have no output.</summary>
    public bool CanFail => Kind != DftElementKind.Dependency && !IsRestriction;

    /// <summary>Whether it is a spare gate that competes with another for a child.</summary>
    public bool SharesSpares =>
        Kind == DftElementKind.Spare && Children.Exists(child => child.SpareGates.Skip(1).Any());

    /// <summary>Whether it is a gate whose failure depends on the order in which its children fail.</summary>
    public bool HasMemory => Kind is DftElementKind.PriorityAnd or DftElementKind.PriorityOr || SharesSpares;

    /// <summary>The given elements, and all that repeated steps lead to.</summary>
    public static HashSet<DftElement> Closure(
        IEnumerable<DftElement> start, Func<DftElement, IEnumerable<DftElement>> step)
    {
        var reached = start.ToHashSet();
        for (var pending = new Stack<DftElement>(reached); pending.TryPop(out var element);)
        {
            foreach (var next in step(element).Where(reached.Add))
            {
                pending.Push(next);
            }
        }

        return reached;
    }

    /// <summary>The element and everything below it.</summary>
    public HashSet<DftElement> GetSubtree() => Closure([this], element => element.Children);
}
