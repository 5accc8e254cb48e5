namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// A scope of names: the whole model, a <c>define-fault-tree</c> or a <c>define-component</c>. The container of the
/// whole model has no parent, and also holds every public name.
/// </summary>
internal sealed class OpenPsaContainer(string name, OpenPsaContainer? parent)
{
    private readonly Dictionary<string, OpenPsaDefinition> events = [];
    private readonly Dictionary<string, OpenPsaDefinition> parameters = [];
    private readonly Dictionary<string, OpenPsaContainer> children = [];

    private OpenPsaContainer? Parent { get; } = parent;

    private OpenPsaContainer Root => field ??= Parent?.Root ?? this;

    private string Name { get; } = name;

    /// <summary>The same name gives the same container, so a fault tree can continue in another file.</summary>
    public OpenPsaContainer GetOrAddChild(string childName) =>
        children.GetValueOrDefault(childName) ?? (children[childName] = new(childName, this));

    /// <summary>Returns the definitions by name. All kinds of event share a table; parameters have their own.</summary>
    public Dictionary<string, OpenPsaDefinition> GetNames(bool ofParameters) => ofParameters ? parameters : events;

    /// <summary>Returns the full path of a name in this container, such as <c>FT.A.BE1</c>.</summary>
    public string GetPath(string member)
    {
        var path = new Stack<string>([member]);
        for (var container = this; container.Parent is not null; container = container.Parent)
        {
            path.Push(container.Name);
        }

        return string.Join('.', path);
    }

    /// <summary>
    /// Looks up a name or a path, first in this container and then in the whole model. So a private name is not
    /// visible in nested containers. A path may also start in an enclosing container.
    /// </summary>
    public OpenPsaDefinition? Find(string reference, bool isParameter)
    {
        var path = reference.Contains('.') ? reference.Split('.') : null;
        var definition = FindHere(reference, path, isParameter) ?? Root.FindHere(reference, path, isParameter);
        for (var outer = Parent; definition is null && path is not null && outer is not null; outer = outer.Parent)
        {
            definition = outer.FollowPath(path, isParameter);
        }

        return definition;
    }

    private OpenPsaDefinition? FindHere(string reference, string[]? path, bool isParameter) =>
        GetNames(isParameter).GetValueOrDefault(reference) ?? (path is null ? null : FollowPath(path, isParameter));

    private OpenPsaDefinition? FollowPath(string[] path, bool isParameter)
    {
        var container = this;
        for (var i = 0; container is not null && i < path.Length - 1; i++)
        {
            container = container.children.GetValueOrDefault(path[i]);
        }

        return container?.GetNames(isParameter).GetValueOrDefault(path[^1]);
    }
}
