using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flags that select a system of the model and override its parameters.</summary>
internal static class ModelFlags
{
    private static readonly Flag System =
        new("--system", "NAME", "The system to use, if the model has several. Default: the first.");

    private static readonly Flag Set =
        new("--set", "NAME=VALUE", "Override a param, as in repair=\"2 days\". Can be repeated.")
        {
            IsRepeatable = true,
        };

    public static Flag[] All => [System, Set];

    /// <summary>Reads the model, protects its data files from the output, and reports its warnings.</summary>
    public static Model Load(CommandContext context)
    {
        var model = Read(context);
        OutputFlags.RejectOverwriting(context, model.Source!.DataFiles);
        context.Terminal.Report(model.Warnings);
        if (model.Declarations is OpenPsaDeclarations faultTree && model.Systems.Count > 1 && !context.Has(System))
        {
            // A gate can be a top gate by mistake, because a reference to it is missing.
            var kinds = faultTree.Tree.TopGates[0].IsSequence ? "sequences and top gates" : "top gates";
            var note = $"'{model.Name}' is the first of {model.Systems.Count} {kinds}; "
                + $"use --system to select another, such as '{model.Systems[1]}'";
            context.Terminal.Report([Diagnostic.Note(note)]);
        }

        return model;
    }

    public static Model Read(CommandContext context)
    {
        var overrides = new Dictionary<string, string>();
        foreach (var (name, value) in context.GetValues(Set, ParseOverride))
        {
            overrides[name] = value;
        }

        using var deferred = context.Terminal.Exit is null ? null : new DeferredCollection();
        var source = ModelFormats.Open(context.Arguments, context.Terminal.OpenInput);
        context.Terminal.ModelParsed?.Invoke(source);
        return Model.FromSource(source, new LoadOptions { System = context.GetText(System), Set = overrides });
    }

    private static (string Name, string Value) ParseOverride(string text) =>
        ConstantParser.ParseAssignment(text) ?? throw new RequestException($"write NAME=VALUE, not '{text}'");
}
