using System.Linq.Expressions;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl;

/// <summary>
/// A multistate system that is loaded and checked, and can be analysed. It is immutable, and safe to share between
/// threads.
/// </summary>
/// <remarks>
/// An invalid model throws <see cref="InvalidModelException"/>, an invalid request throws
/// <see cref="ArgumentException"/>, and work that exceeds a stated limit throws <see cref="LimitException"/>.
/// </remarks>
public sealed partial class Model
{
    private readonly LoadOptions options;
    private readonly CompiledSystem[] systems;

    private Model(ModelSource? source, ModelDeclarations declarations, LoadOptions options, CompiledSystem[] systems)
    {
        Source = source;
        Declarations = declarations;
        this.options = options;
        this.systems = systems;
        Compiled = options.System is not { } name
            ? systems[0]
            : Array.Find(systems, compiled => compiled.System.Name == name)
                ?? throw RequestException.UnknownName("system", name, Systems);
    }

    /// <summary>The name of the system that is analysed.</summary>
    public string Name => System.Name;

    /// <summary>The names of all the model's systems.</summary>
    public IReadOnlyList<string> Systems => Array.ConvertAll(Declarations.Systems, system => system.Name);

    /// <summary>The components, in the order of their declaration.</summary>
    public IReadOnlyList<Component> Components => System.Components.AsReadOnly();

    /// <summary>The value of each <c>param</c>, with times in <see cref="TimeUnit"/>.</summary>
    public IReadOnlyDictionary<string, Rational> Parameters =>
        Declarations.Parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.Value);

    /// <summary>The unit of all times and rates, such as <c>hours</c>, or null if the model names none.</summary>
    public string? TimeUnit => Source?.ConstantParser.TimeUnit;

    /// <summary>The warnings from reading the model. <see cref="Check"/> can find more.</summary>
    public IReadOnlyList<Diagnostic> Warnings => Declarations.Diagnostics.AsReadOnly();

    /// <summary>The files that it was read from, or null if it was built in code.</summary>
    internal ModelSource? Source { get; }

    /// <summary>The values that replace the definitions of <c>param</c>s.</summary>
    internal IReadOnlyDictionary<string, string> Overrides => options.Set;

    internal ModelDeclarations Declarations { get; }

    internal CompiledSystem Compiled { get; }

    internal MultistateSystem System => Compiled.System;

    /// <summary>The same model once for each of its systems. Nothing is checked again.</summary>
    internal IEnumerable<Model> PerSystem =>
        Systems.Select(name => new Model(Source, Declarations, options with { System = name }, systems));

    /// <summary>Reads a .rel file, an Open-PSA XML file or a Galileo file, in any common encoding.</summary>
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
            : throw new ArgumentException("Give at least one path, and no empty one.", nameof(paths));
    }

    /// <summary>Reads a model from text in the .rel language, in Open-PSA XML or in the Galileo format.</summary>
    public static Model Parse(string text, LoadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return FromSource(ModelFormats.Parse([("<text>", text)]), options);
    }

    /// <summary>Builds a model in code.</summary>
    /// <param name="components">
    /// The components, with distinct names. A dependent component of a model that was read from text cannot be used.
    /// </param>
    /// <param name="structure">
    /// The structure function, written with the components' physical values, operators and <see cref="Phi"/>.
    /// </param>
    /// <param name="name">The system's name.</param>
    public static Model Create(
        IEnumerable<Component> components, Expression<Func<StateVector, Rational>> structure, string name = "system")
    {
        ArgumentNullException.ThrowIfNull(components);
        ArgumentNullException.ThrowIfNull(structure);
        ArgumentException.ThrowIfNullOrEmpty(name);
        Component[] members = [.. components];
        Diagnostic[] duplicates =
        [
            .. from count in members.CountBy(component => component.Name)
               where count.Value > 1
               select new Diagnostic(Severity.Error, $"{count.Value} components are named '{count.Key}'"),
        ];
        MultistateSystem[] systems = duplicates.Length > 0 ? [] : [CreateSystem(name, members, structure)];
        var parameters = systems is [var only] ? only.Parameters : [];
        return Compile(null, new ModelDeclarations(systems, parameters, duplicates), new LoadOptions());
    }

    /// <summary>Returns the same model with another value of a <c>param</c>.</summary>
    /// <param name="parameter">The name of the <c>param</c>.</param>
    /// <param name="value">The new value. A time is in <see cref="TimeUnit"/>.</param>
    public Model With(string parameter, Rational value) =>
        With(new Dictionary<string, Rational> { [parameter] = value });

    /// <summary>
    /// Returns the <see cref="Warnings"/>, and those from a quick check of the states of every system, such as that
    /// a system is constant.
    /// </summary>
    public IReadOnlyList<Diagnostic> Check() =>
        InTextOrder([.. Warnings, .. systems.SelectMany(system => system.FindWarnings())]);

    /// <summary>A model of one system that has no parameters.</summary>
    internal static Model FromSystem(MultistateSystem system) =>
        Compile(null, new ModelDeclarations([system], [], []), new LoadOptions());

    internal static Model FromSource(ModelSource source, LoadOptions? options)
    {
        options = options is null ? new LoadOptions() : options with { Set = options.Set.ToDictionary() };
        return Compile(source, source.Declare(options.Set), options);
    }

    /// <summary>
    /// The same model with other values of several <c>param</c>s. They change together, because the model may be
    /// invalid with only some of them changed. The model is evaluated again only if late binding is not enough.
    /// </summary>
    internal Model With(IReadOnlyDictionary<string, Rational> values)
    {
        var settings = options.Set.ToDictionary();
        foreach (var (parameter, value) in values)
        {
            settings[parameter] = value.ToString();
        }

        var changed = options with { Set = settings };
        if (Declarations.TryBind(values) is not { } bound)
        {
            return FromSource(Source ?? throw ExplainInvalidValues(values), changed);
        }

        var compiled = bound.Systems.Zip(systems, (system, previous) => new CompiledSystem(bound, system, previous));
        return new Model(Source, bound, changed, [.. compiled]);
    }

    /// <summary>Runs work on the system, and gives the engine's errors their location in the model's text.</summary>
    internal T WithSourceLocation<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ModelException error) when (error is not InvalidModelException)
        {
            throw InvalidModelException.FromDiagnostics(Declarations.Locate(System, error));
        }
        catch (LimitException limit) when (limit is not ModelLimitException)
        {
            throw InvalidModelException.FromDiagnostics(Declarations.Locate(System, limit));
        }
    }

    private static MultistateSystem CreateSystem(
        string name, Component[] components, Expression<Func<StateVector, Rational>> structure)
    {
        try
        {
            return CodeSystemBuilder.Build(name, components, structure);
        }
        catch (ModelException error)
        {
            throw InvalidModelException.FromMessage(error.Message);
        }
    }

    private static Model Compile(ModelSource? source, ModelDeclarations declarations, LoadOptions options)
    {
        var systems = Array.ConvertAll(declarations.Systems, system => new CompiledSystem(declarations, system));

        // An error in an expression that several systems share is found once for each of them.
        var errors = systems.SelectMany(system => system.Errors)
            .DistinctBy(error => error.Line is null ? error.Message : $"{error.Line}:{error.Column}:{error.Code}");
        Diagnostic[] found = [.. declarations.Diagnostics, .. errors];
        return Array.Exists(found, diagnostic => diagnostic.IsError)
            ? throw InvalidModelException.FromDiagnostics(InTextOrder(found))
            : new Model(source, declarations, options, systems);
    }

    // In code, no parameter is structural. So late binding fails only for a wrong name or an invalid value.
    private Exception ExplainInvalidValues(IReadOnlyDictionary<string, Rational> values)
    {
        var known = Parameters;
        if (values.Keys.FirstOrDefault(name => !known.ContainsKey(name)) is { } unknown)
        {
            return known.Count == 0
                ? new RequestException("this model has no params; in code, a param is a ModelParameter")
                : RequestException.UnknownName("param", unknown, [.. known.Keys]);
        }

        var settings = string.Join(", ", values.Select(value => $"{value.Key} = {value.Value}"));
        var message = $"with {settings}, a time or a probability is out of range, or probabilities do not sum to 1";
        return InvalidModelException.FromMessage(message);
    }

    private static Diagnostic[] InTextOrder(Diagnostic[] diagnostics) =>
        DiagnosticBag.InTextOrder(diagnostics, diagnostic => diagnostic.Location);
}
