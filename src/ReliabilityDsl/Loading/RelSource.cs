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
        new RelDeclarations(ConstantParser.WithRequestErrors(() => parsed.Check(settings, tables)));

    private sealed class RelDeclarations(Compilation compilation)
        : ModelDeclarations(compilation.Systems, compilation.Parameters, Convert(compilation.Diagnostics))
    {
        public override Diagnostic Locate(MultistateSystem system, ModelException error) =>
            new(compilation.Explain(system.Name, system.InTermsOfPrototype(error)));

        public override Diagnostic Locate(MultistateSystem system, LimitException limit) =>
            new(compilation.Explain(system.Name, limit));

        public override Diagnostic ConstantSystemWarning(MultistateSystem system, Rational value) =>
            new(compilation.ConstantSystem(system.Name, value));

        public override Diagnostic[] IrrelevantComponentWarnings(MultistateSystem system, int[] components) =>
            Convert(compilation.Irrelevant(system, components));

        private static Diagnostic[] Convert(Engine.Diagnostics.SourceDiagnostic[] diagnostics) =>
            Array.ConvertAll(diagnostics, diagnostic => new Diagnostic(diagnostic));
    }
}
