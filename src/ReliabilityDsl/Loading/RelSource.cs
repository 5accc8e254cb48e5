using ReliabilityDsl.Engine;
using ReliabilityDsl.Language;
using ReliabilityDsl.Tables;

namespace ReliabilityDsl.Loading;

/// <summary>A model in the .rel language.</summary>
internal sealed class RelSource(ParsedModel parsed, TableFolder? folder = null) : ModelSource(parsed.Source.File)
{
    private readonly TableFolder tables = folder ?? TableFolder.Beside(parsed.Source.File);

    public override (string File, string Text)[] Texts => [(File, parsed.Source.Text)];

    public override TableContent[] Tables => tables.Contents;

    public override Constants Constants { get; } = new(parsed.TimeUnit);

    public override string[] DataFiles => tables.Files;

    public override Declarations Declare(IReadOnlyDictionary<string, string> settings) =>
        new Compiled(Constants.Reading(() => parsed.Check(settings, tables)));

    private sealed class Compiled(Compilation compilation)
        : Declarations(
            compilation.Systems, compilation.Parameters, Array.ConvertAll(compilation.Diagnostics, found => new Diagnostic(found)))
    {
        public override Diagnostic Explain(MultistateSystem system, ModelException fault) => new(compilation.Explain(system.Name, fault));

        public override Diagnostic Explain(MultistateSystem system, LimitException limit) => new(compilation.Explain(system.Name, limit));

        public override Diagnostic Constant(MultistateSystem system, Rational value) => new(compilation.ConstantSystem(system.Name, value));

        public override Diagnostic[] Irrelevant(MultistateSystem system, int[] components) =>
            Array.ConvertAll(compilation.Irrelevant(system, components), found => new Diagnostic(found));
    }
}
