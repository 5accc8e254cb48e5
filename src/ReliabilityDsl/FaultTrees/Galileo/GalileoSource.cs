using ReliabilityDsl.Engine;
using ReliabilityDsl.Files;
using ReliabilityDsl.Language;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.FaultTrees;

/// <summary>A dynamic fault tree in the Galileo format. It is translated to .rel text, and that is compiled.</summary>
internal sealed class GalileoSource : ModelSource
{
    private readonly GalileoDiagnostics diagnostics;
    private readonly Lazy<RelSource> compiled;

    /// <exception cref="InvalidModelException">The tree has errors.</exception>
    public GalileoSource(string file, string text)
        : base(file)
    {
        diagnostics = new GalileoDiagnostics(new SourceText(file, text));
        Tree = DynamicFaultTree.Read(diagnostics);
        Translation = new GalileoTranslation(Tree, diagnostics);
        compiled = new(() => new RelSource(Compiler.Parse(file, Translation.Text)));
    }

    public DynamicFaultTree Tree { get; }

    public GalileoTranslation Translation { get; }

    public override (string File, string Text)[] Texts => [(File, diagnostics.Source.Text)];

    public override ConstantParser ConstantParser { get; } = new(timeUnit: null);

    /// <exception cref="InvalidModelException">The file is not text, or the tree has errors.</exception>
    /// <exception cref="LimitException">The file is too large.</exception>
    public static GalileoSource Read(FileContent file)
    {
        FileContent.RequireModelSize(file.Name, file.Bytes.Length);
        return new GalileoSource(file.Name, file.Decode(Decoding.decode));
    }

    public override ModelDeclarations Declare(IReadOnlyDictionary<string, string> settings)
    {
        // The warnings about the generated text would mean nothing to the author of the tree.
        var model = compiled.Value.Declare(settings);
        var errors = model.Diagnostics.Where(diagnostic => diagnostic.IsError).Take(1).Select(error => CreateDiagnostic(
            Tree.Top,
            error.Severity == Severity.Limit ? GalileoCode.LimitExceeded : GalileoCode.Unsolvable,
            $"the tree cannot be translated: {error.Message}"));
        return new GalileoDeclarations(this, model.Systems, [.. diagnostics.Bag.ToDiagnostics(), .. errors]);
    }

    private Diagnostic CreateDiagnostic(DftElement element, GalileoCode code, string message, string hint = "") =>
        new(diagnostics.Create(element.Token, code, message, hint));

    /// <summary>Gives a location in the Galileo file to the problems that an analysis finds.</summary>
    private sealed class GalileoDeclarations(GalileoSource source, MultistateSystem[] systems, Diagnostic[] diagnostics)
        : ModelDeclarations(systems, [], diagnostics)
    {
        public override bool IsFreeOfDomainErrors => true;

        public override Diagnostic Locate(MultistateSystem system, ModelException error) => source.CreateDiagnostic(
            error.Origin is Component component ? source.Translation.GetOrigin(component.Name) : source.Tree.Top,
            GalileoCode.Unsolvable,
            error.Message);

        public override Diagnostic Locate(MultistateSystem system, LimitException limit) =>
            source.CreateDiagnostic(source.Tree.Top, GalileoCode.LimitExceeded, limit.Message);

        // An event that φ does not need can still matter, through the order of failures.
        public override Diagnostic[] IrrelevantComponentWarnings(MultistateSystem system, int[] components) => [];
    }
}
