using ReliabilityDsl.Tables;

namespace ReliabilityDsl.Loading;

/// <summary>A model as it was read, before its parameters have values. There is one subclass for each file format.</summary>
internal abstract class ModelSource(string file)
{
    /// <summary>The name that messages give.</summary>
    public string File { get; } = file;

    /// <summary>Reads constants such as <c>2 years</c> in this model's time unit.</summary>
    public abstract ConstantParser ConstantParser { get; }

    /// <summary>Its own files, decoded.</summary>
    public abstract (string File, string Text)[] Texts { get; }

    /// <summary>The tables that its declarations have read.</summary>
    public virtual TableContent[] Tables => [];

    /// <summary>The paths of those tables.</summary>
    public virtual string[] DataFiles => [];

    /// <summary>The model with these values of its parameters. Its faults come as diagnostics.</summary>
    /// <exception cref="RequestException">A setting is wrong.</exception>
    public abstract ModelDeclarations Declare(IReadOnlyDictionary<string, string> settings);
}
