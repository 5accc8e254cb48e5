using System.Linq.Expressions;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl;

/// <summary>
/// A system of independent components, ready for questions. Immutable, and safe to share between threads.
/// A wrong model throws <see cref="InvalidModelException"/>, a wrong request <see cref="ArgumentException"/>,
/// and work past a stated limit <see cref="LimitException"/>.
/// </summary>
public sealed partial class Model
{
    private readonly LoadOptions options;
    private readonly CompiledSystem[] inspections;

    private Model(ModelSource? source, ModelDeclarations declarations, LoadOptions options)
    {
        (Source, Declarations, this.options) = (source, declarations, options);
        inspections = Array.ConvertAll(declarations.Systems, system => new CompiledSystem(declarations, system));

        // A fault in a part that several systems share is found once for each.
        var faults = inspections.SelectMany(inspection => inspection.Errors).DistinctBy(Place);
        Diagnostic[] found = [.. declarations.Diagnostics, .. faults];
        if (Array.Exists(found, diagnostic => diagnostic.IsError))
        {
            throw InvalidModelException.FromDiagnostics(InTextOrder(found));
        }

        Compiled = options.System is not { } name ? inspections[0]
            : Array.Find(inspections, inspection => inspection.System.Name == name)
                ?? throw RequestException.UnknownName("system", name, Systems);
    }

    private Model(Model other, CompiledSystem inspection)
    {
        (Source, Declarations, inspections, Compiled) = (other.Source, other.Declarations, other.inspections, inspection);
        options = other.options with { System = inspection.System.Name };
    }

    /// <summary>The name of the system that questions are about.</summary>
    public string Name => System.Name;

    /// <summary>The names of all the model's systems.</summary>
    public IReadOnlyList<string> Systems => Array.ConvertAll(Declarations.Systems, system => system.Name);

    /// <summary>The components, in the order of their declaration.</summary>
    public IReadOnlyList<Component> Components => System.Components.AsReadOnly();

    /// <summary>The value of each <c>param</c>, with times in <see cref="TimeUnit"/>.</summary>
    public IReadOnlyDictionary<string, Rational> Parameters =>
        Declarations.Parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.Value);

    /// <summary>The unit of all times and rates, such as <c>hours</c>; null if the model names none.</summary>
    public string? TimeUnit => Source?.ConstantParser.TimeUnit;

    /// <summary>What reading the text found doubtful. <see cref="Check"/> looks further.</summary>
    public IReadOnlyList<Diagnostic> Warnings => Declarations.Diagnostics.AsReadOnly();

    /// <summary>Null for a model that was built in code.</summary>
    internal ModelSource? Source { get; }

    /// <summary>The values of <c>param</c>s that it was loaded with in place of their own.</summary>
    internal IReadOnlyDictionary<string, string> Overrides => options.Set;

    internal ModelDeclarations Declarations { get; }

    internal CompiledSystem Compiled { get; }

    internal MultistateSystem System => Compiled.System;

    /// <summary>The same model once for each of its systems, with nothing checked again.</summary>
    internal IEnumerable<Model> PerSystem => inspections.Select(inspection => new Model(this, inspection));

    /// <summary>Reads a model's file, .rel or Open-PSA XML, in any usual encoding.</summary>
    public static Model Load(string path, LoadOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return FromSource(ModelFormats.Open([path]), options);
    }

    /// <summary>Reads an Open-PSA fault tree that is split over several files.</summary>
    public static Model LoadAll(IEnumerable<string> paths, LoadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(paths);
        string[] files = [.. paths];
        return files.Length > 0 && !Array.Exists(files, string.IsNullOrEmpty)
            ? FromSource(ModelFormats.Open(files), options)
            : throw new ArgumentException("Name one file or more, each by a path that is not empty.", nameof(paths));
    }

    /// <summary>Reads the text of a model, .rel or Open-PSA XML.</summary>
    public static Model Parse(string text, LoadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return FromSource(ModelFormats.Parse([("<text>", text)]), options);
    }

    /// <summary>Builds a model in code.</summary>
    /// <param name="components">With distinct names.</param>
    /// <param name="structure">The system's state, from the components' physical values, operators and <see cref="Phi"/>.</param>
    /// <param name="name">The system's name.</param>
    public static Model Create(IEnumerable<Component> components, Expression<Func<StateVector, Rational>> structure, string name = "system")
    {
        ArgumentNullException.ThrowIfNull(components);
        ArgumentNullException.ThrowIfNull(structure);
        ArgumentException.ThrowIfNullOrEmpty(name);
        Component[] members = [.. components];
        Diagnostic[] doubled =
        [
            .. from count in members.CountBy(component => component.Name)
               where count.Value > 1
               select new Diagnostic(Severity.Error, $"{count.Value} components are named '{count.Key}'"),
        ];
        MultistateSystem[] systems = doubled.Length > 0 ? [] : [new(name, members, structure, [])];
        return new Model(null, new ModelDeclarations(systems, [], doubled), new LoadOptions());
    }

    /// <summary>The same model with another value of a <c>param</c>; a time is in <see cref="TimeUnit"/>.</summary>
    public Model With(string parameter, Rational value) => Source is null
        ? throw new RequestException("a model that is built in code has no params")
        : With(new Dictionary<string, Rational> { [parameter] = value });

    /// <summary>
    /// The <see cref="Warnings"/>, and what a quick look at the states of every system adds, such as that one is constant.
    /// </summary>
    public IReadOnlyList<Diagnostic> Check() => InTextOrder([.. Warnings, .. inspections.SelectMany(inspection => inspection.FindWarnings())]);

    internal static Model FromSource(ModelSource source, LoadOptions? options)
    {
        options = options is null ? new LoadOptions() : options with { Set = new Dictionary<string, string>(options.Set) };
        return new Model(source, source.Declare(options.Set), options);
    }

    /// <summary>The same model with other values of several <c>param</c>s at once, since it may be wrong with just some of them.</summary>
    internal Model With(IReadOnlyDictionary<string, Rational> values)
    {
        var settings = new Dictionary<string, string>(options.Set);
        foreach (var (parameter, value) in values)
        {
            settings[parameter] = value.ToString();
        }

        return FromSource(Source!, options with { Set = settings });
    }

    /// <summary>Does work on the system, and points what the engine refuses at its place in the text.</summary>
    internal T WithSourceLocation<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ModelException fault) when (fault is not InvalidModelException)
        {
            throw InvalidModelException.FromDiagnostics(Declarations.Locate(System, fault));
        }
        catch (LimitException limit) when (limit is not ModelLimitException)
        {
            throw InvalidModelException.FromDiagnostics(Declarations.Locate(System, limit));
        }
    }

    private static string Place(Diagnostic fault) => fault.Line is null ? fault.Message : $"{fault.Line}:{fault.Column}:{fault.Code}";

    private static Diagnostic[] InTextOrder(Diagnostic[] found) =>
    [
        .. found.GroupBy(diagnostic => diagnostic.File)
            .SelectMany(file => file.OrderBy(diagnostic => diagnostic.Line ?? int.MaxValue).ThenBy(diagnostic => diagnostic.Column ?? 0)),
    ];
}
