using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flags that say which model is meant.</summary>
internal static class ModelFlags
{
    private static readonly Flag System = new("--system", "NAME", "Which of the model's systems; by default the first.");

    private static readonly Flag Set =
        new("--set", "NAME=VALUE", "Override a param, as in repair=\"2 days\". Repeatable.") { IsRepeatable = true };

    public static Flag[] All => [System, Set];

    /// <summary>Loads the command's MODEL, and tells its warnings.</summary>
    public static Model Load(CommandContext call)
    {
        var model = Read(call);
        OutputFlags.RejectOverwriting(call, model.Source!.DataFiles);
        call.Terminal.Report(model.Warnings);
        if (model.Source is FaultTrees.OpenPsaSource && model.Systems.Count > 1 && !call.Has(System))
        {
            // Unlike a system of a .rel model, a top gate may be one only because a link to it is missing.
            var others = $"--system takes another, such as '{model.Systems[1]}'";
            call.Terminal.Report([Diagnostic.Note($"'{model.Name}' is the first of {model.Systems.Count} top gates; {others}")]);
        }

        return model;
    }

    public static Model Read(CommandContext call)
    {
        var settings = new Dictionary<string, string>();
        call.GetValues(Set, text => ConstantParser.ParseAssignment(text) is var (name, value)
            ? settings[name] = value
            : throw new RequestException($"write NAME=VALUE, not '{text}'"));
        var source = ModelFormats.Open(call.Arguments, call.Terminal.OpenInput);
        return Model.FromSource(source, new LoadOptions { System = call.GetText(System), Set = settings });
    }
}
