namespace ReliabilityDsl.FaultTrees;

/// <summary>The model, a fault tree or a component, with the names defined in it. The model also holds every public name.</summary>
internal sealed class Container(string name, Container? parent)
{
    private readonly Dictionary<string, OpenPsaDefinition> events = [];
    private readonly Dictionary<string, OpenPsaDefinition> parameters = [];
    private readonly Dictionary<string, Container> inner = [];

    private Container? Parent { get; } = parent;

    private string Name { get; } = name;

    /// <summary>One name is one container, so a fault tree may go on in another file.</summary>
    public Container Inner(string innerName) => inner.GetValueOrDefault(innerName) ?? (inner[innerName] = new(innerName, this));

    /// <summary>Events of all kinds share their names; parameters have their own.</summary>
    public Dictionary<string, OpenPsaDefinition> Names(bool ofParameters) => ofParameters ? parameters : events;

    /// <summary>Such as <c>FT.A.BE1</c>.</summary>
    public string PathOf(string member)
    {
        var path = new Stack<string>([member]);
        for (var container = this; container.Parent is not null; container = container.Parent)
        {
            path.Push(container.Name);
        }

        return string.Join('.', path);
    }

    /// <summary>What a name or a path means here. The innermost container that has it decides.</summary>
    public OpenPsaDefinition? Find(string reference, bool isParameter)
    {
        var path = reference.Contains('.') ? reference.Split('.') : null;
        for (var container = this; container is not null; container = container.Parent)
        {
            if ((container.Names(isParameter).GetValueOrDefault(reference) ?? container.Follow(path, isParameter)) is { } found)
            {
                return found;
            }
        }

        return null;
    }

    private OpenPsaDefinition? Follow(string[]? path, bool isParameter)
    {
        var container = path is null ? null : this;
        for (var i = 0; container is not null && i < path!.Length - 1; i++)
        {
            container = container.inner.GetValueOrDefault(path[i]);
        }

        return container?.Names(isParameter).GetValueOrDefault(path![^1]);
    }
}
