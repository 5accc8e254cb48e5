using ReliabilityDsl.Tables;

namespace ReliabilityDsl.Loading;

/// <summary>A parsed model whose parameters have no values yet. Each file format has a subclass.</summary>
internal abstract class ModelSource(string file)
{
    /// <summary>The file name to show in diagnostics.</summary>
    public string File { get; } = file;

    /// <summary>Reads constants such as <c>2 years</c> in this model's time unit.</summary>
    public abstract ConstantParser ConstantParser { get; }

    /// <summary>The name and the decoded text of each file of the model.</summary>
    public abstract (string File, string Text)[] Texts { get; }

    /// <summary>The tables that its declarations have read.</summary>
    public virtual TableContent[] Tables => [];

    /// <summary>The paths of those tables.</summary>
    public virtual string[] DataFiles => [];

    /// <summary>Evaluates the model with these values of its parameters. Errors are returned as diagnostics.</summary>
    /// <exception cref="RequestException">A setting is wrong.</exception>
    public abstract ModelDeclarations Declare(IReadOnlyDictionary<string, string> settings);
}
