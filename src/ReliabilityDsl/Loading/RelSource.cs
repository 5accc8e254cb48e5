using ReliabilityDsl.Engine;
using ReliabilityDsl.Language;
using ReliabilityDsl.Tables;

namespace ReliabilityDsl.Loading;

/// <summary>A model in the .rel language.</summary>
internal sealed class RelSource(ParsedModel parsed, TableFolder? folder = null) : ModelSource(parsed.Source.File)
{
    private readonly TableFolder tables = folder ?? TableFolder.ForModelFile(parsed.Source.File);

    public override (string File, string Text)[] Texts => [(File, parsed.Source.Text)];

    public override TableContent[] Tables => tables.Contents;

    public override ConstantParser ConstantParser { get; } = new(parsed.TimeUnit);

    public override string[] DataFiles => tables.Files;

    public override ModelDeclarations Declare(IReadOnlyDictionary<string, string> settings) =>
        new Compiled(ConstantParser.WithRequestErrors(() => parsed.Check(settings, tables)));

    private sealed class Compiled(Compilation compilation)
        : ModelDeclarations(
            compilation.Systems, compilation.Parameters, Array.ConvertAll(compilation.Diagnostics, found => new Diagnostic(found)))
    {
        public override Diagnostic Locate(MultistateSystem system, ModelException fault) => new(compilation.Explain(system.Name, fault));

        public override Diagnostic Locate(MultistateSystem system, LimitException limit) => new(compilation.Explain(system.Name, limit));

        public override Diagnostic ConstantSystemWarning(MultistateSystem system, Rational value) => new(compilation.ConstantSystem(system.Name, value));

        public override Diagnostic[] IrrelevantComponentWarnings(MultistateSystem system, int[] components) =>
            Array.ConvertAll(compilation.Irrelevant(system, components), found => new Diagnostic(found));
    }
}
