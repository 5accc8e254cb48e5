using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;

namespace ReliabilityDsl;

/// <summary>
/// Closed-form formulas for steady-state measures. They use <c>+ - * / ^ ( )</c>, integers and ASCII names. This type
/// is immutable.
/// </summary>
public sealed class ClosedForms : Findings<ClosedForm>
{
    private readonly Symbolic.Derivation derivation;

    internal ClosedForms(Model model, Symbolic.Derivation derivation, IReadOnlyList<Diagnostic> notes)
        : base(model, notes) => this.derivation = derivation;

    /// <summary>The variables of the formulas.</summary>
    public IReadOnlyList<FormulaSymbol> Symbols =>
        field ??= [.. derivation.Symbols.Select(symbol => new FormulaSymbol(symbol))];

    /// <summary>The named subexpressions that the formulas share. Each comes after those that it uses.</summary>
    public IReadOnlyList<(string Name, string Formula)> Definitions =>
        field ??= [.. derivation.Definitions.Select(definition => (definition.Name, definition.Formula))];

    /// <summary>
    /// For a reliability polynomial, each formula again for the case that all components work with the same
    /// probability. Otherwise the list is empty.
    /// </summary>
    public IReadOnlyList<ClosedForm> ForIdenticalComponents =>
        field ??= [.. derivation.IidRows.Select(row => new ClosedForm(row))];

    /// <summary>The same as <see cref="ForIdenticalComponents"/>.</summary>
    public IReadOnlyList<ClosedForm> Alike => ForIdenticalComponents;

    private protected override IReadOnlyList<ClosedForm> Rows =>
        field ??= [.. derivation.Rows.Select(row => new ClosedForm(row))];

    /// <summary>Returns the formulas as LaTeX.</summary>
    public string ToLatex() => derivation.ToLatex();

    /// <summary>Returns the formulas as C# source code.</summary>
    public string ToCSharp() => derivation.ToCSharp();

    /// <summary>Returns the formulas as Python source code.</summary>
    public string ToPython() => derivation.ToPython();

    internal Symbolic.MathMlDocument ToMathMl() => derivation.ToMathMl();

    private protected override Result ResultOf(ClosedForm row) => row.Result;

    private protected override OutputDocument ToDocument()
    {
        var lists = new List<(string, OutputTable)>
        {
            ("symbols", CreateSymbolTable()),
            ("definitions", CreateDefinitionTable()),
        };
        if (ForIdenticalComponents.Count > 0)
        {
            lists.Add(("alike", CreateFormulaTable(ForIdenticalComponents)));
        }

        return new OutputDocument(Model, CreateFormulaTable(Rows)) { Lists = [.. lists] };
    }

    private protected override void Print(TextPage page)
    {
        foreach (var line in derivation.ToText().TrimEnd('\n').Split('\n'))
        {
            page.WriteLine(line);
        }
    }

    private static OutputTable CreateFormulaTable(IReadOnlyList<ClosedForm> formulas)
    {
        ResultTable table = [.. formulas.Select(closedForm => closedForm.Result)];
        var formula = new OutputColumn("formula", row => formulas[row].Formula);
        return new OutputTable(table.Count, [.. ResultColumns.Keys(table), formula, .. ResultColumns.Values(table)]);
    }

    private OutputTable CreateSymbolTable() => new(
        Symbols.Count,
        [
            new("name", row => Symbols[row].Name),
            new("kind", row => Symbols[row].Kind),
            new("component", row => Symbols[row].Component),
            new("shared_by", row => Symbols[row].SharedBy is [_, ..] names ? string.Join(", ", names) : null),
            new("state", row => Symbols[row].State),
            new("parameter", row => Symbols[row].Parameter),
            new("value", row => Symbols[row].Value),
        ]);

    private OutputTable CreateDefinitionTable() => new(
        Definitions.Count,
        [new("name", row => Definitions[row].Name), new("formula", row => Definitions[row].Formula)]);
}

/// <summary>The closed-form formula of one result. This type is immutable.</summary>
public sealed class ClosedForm
{
    internal ClosedForm(Symbolic.DerivedRow row)
    {
        Result = row.Result;
        Formula = row.Formula;
    }

    /// <summary>The keys of the result, and the value of the formula for this model.</summary>
    public Result Result { get; }

    /// <summary>
    /// The formula, in terms of <see cref="ClosedForms.Symbols"/> and <see cref="ClosedForms.Definitions"/>.
    /// </summary>
    public string Formula { get; }

    /// <inheritdoc/>
    public override string ToString() => Formula;
}

/// <summary>A variable in closed-form formulas. This type is immutable.</summary>
public sealed class FormulaSymbol
{
    private readonly Symbolic.DerivedSymbol symbol;

    internal FormulaSymbol(Symbolic.DerivedSymbol symbol) => this.symbol = symbol;

    /// <summary>The name in the formulas, such as <c>mu_e1_2</c>.</summary>
    public string Name => symbol.Name;

    /// <summary>
    /// What the variable stands for: <c>stay</c> (a mean sojourn time), <c>probability</c> or <c>parameter</c>.
    /// </summary>
    public string Kind => symbol.Kind;

    /// <summary>The value of the variable in this model.</summary>
    public double Value => symbol.Value;

    /// <summary>The component, for a sojourn time or a probability. If several share the variable, the first.</summary>
    public string? Component => symbol.Component;

    /// <summary>
    /// All components that share the variable through <see cref="DeriveOptions.Alike"/>. The list is empty if the
    /// variable is not shared.
    /// </summary>
    public IReadOnlyList<string> SharedBy => Array.AsReadOnly(symbol.SharedBy);

    /// <summary>The state, for a sojourn time or a probability.</summary>
    public string? State => symbol.State;

    /// <summary>The name in the model, for a parameter.</summary>
    public string? Parameter => symbol.Parameter;

    /// <inheritdoc/>
    public override string ToString() => Name;
}
