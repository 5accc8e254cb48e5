using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flags that say which model is meant.</summary>
internal static class ModelFlags
{
    private static readonly Flag System = new("--system", "NAME", "Which of the model's systems; by default the first.");

    private static readonly Flag Set =
        new("--set", "NAME=VALUE", "Override a param, as in repair=\"2 days\". Repeatable.") { Repeats = true };

    public static Flag[] All => [System, Set];

    /// <summary>Loads the command's MODEL, and tells its warnings.</summary>
    public static Model Load(Invocation call)
    {
        var model = Read(call);
        OutputFlags.Spare(call, model.Source!.DataFiles);
        call.Terminal.Say(model.Warnings);
        if (model.Source is FaultTrees.FaultTreeSource && model.Systems.Count > 1 && !call.Has(System))
        {
            // Unlike a system of a .rel model, a top gate may be one only because a link to it is missing.
            var others = $"--system takes another, such as '{model.Systems[1]}'";
            call.Terminal.Say([Diagnostic.Note($"'{model.Name}' is the first of {model.Systems.Count} top gates; {others}")]);
        }

        return model;
    }

    public static Model Read(Invocation call)
    {
        var settings = new Dictionary<string, string>();
        call.All(Set, text => Constants.Assignment(text) is var (name, value)
            ? settings[name] = value
            : throw new RequestException($"write NAME=VALUE, not '{text}'"));
        var source = ModelFormats.Open(call.Operands, call.Terminal.OpenInput);
        return Model.Of(source, new LoadOptions { System = call.Text(System), Set = settings });
    }
}
