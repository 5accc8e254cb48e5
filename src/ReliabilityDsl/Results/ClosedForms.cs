using ReliabilityDsl.Output;

namespace ReliabilityDsl;

/// <summary>Formulas for measures in the long run. They use <c>+ - * / ^ ( )</c>, whole numbers and ASCII names. Immutable.</summary>
public sealed class ClosedForms : Findings<ClosedForm>
{
    private readonly Symbolic.Derivation derivation;

    internal ClosedForms(Model model, Symbolic.Derivation derivation, IReadOnlyList<Diagnostic> notes)
        : base(model, notes) => this.derivation = derivation;

    /// <summary>The quantities that the formulas are written in.</summary>
    public IReadOnlyList<FormulaSymbol> Symbols => field ??= [.. derivation.Symbols.Select(symbol => new FormulaSymbol(symbol))];

    /// <summary>The named parts that formulas share, each after those that it uses.</summary>
    public IReadOnlyList<(string Name, string Formula)> Definitions =>
        field ??= [.. derivation.Definitions.Select(definition => (definition.Name, definition.Formula))];

    /// <summary>For a reliability polynomial, each row again with all components alike; otherwise empty.</summary>
    public IReadOnlyList<ClosedForm> Alike => field ??= [.. derivation.Alike.Select(row => new ClosedForm(row))];

    private protected override IReadOnlyList<ClosedForm> Rows => field ??= [.. derivation.Rows.Select(row => new ClosedForm(row))];

    /// <summary>The formulas as LaTeX.</summary>
    public string ToLatex() => derivation.ToLatex();

    /// <summary>The formulas as C# source.</summary>
    public string ToCSharp() => derivation.ToCSharp();

    /// <summary>The formulas as Python source.</summary>
    public string ToPython() => derivation.ToPython();

    internal Symbolic.Typeset ToMathMl() => derivation.ToMathMl();

    private protected override Result KeysOf(ClosedForm row) => row.Result;

    private protected override OutputDocument ToDocument()
    {
        var (symbols, definitions) = (Symbols, derivation.Definitions);
        OutputColumn[] ofSymbols =
        [
            new("name", i => symbols[i].Name), new("kind", i => symbols[i].Kind), new("component", i => symbols[i].Component),
            new("state", i => symbols[i].State), new("parameter", i => symbols[i].Parameter), new("value", i => symbols[i].Value),
        ];
        OutputColumn[] ofDefinitions = [new("name", i => definitions[i].Name), new("formula", i => definitions[i].Formula)];
        (string, OutputTable)[] alike = Alike.Count == 0 ? [] : [("alike", SheetOf(Alike))];
        return new OutputDocument(Model, SheetOf(Rows))
        {
            Lists =
            [
                ("symbols", new OutputTable(symbols.Count, ofSymbols)), ("definitions", new OutputTable(definitions.Length, ofDefinitions)), .. alike,
            ],
        };

        static OutputTable SheetOf(IReadOnlyList<ClosedForm> rows) => new(
            rows.Count,
            [
                .. ResultColumns.Keys(i => rows[i].Result), new("formula", i => rows[i].Formula),
                .. ResultColumns.Values(i => rows[i].Result),
            ]);
    }

    private protected override void Print(TextPage page)
    {
        foreach (var line in derivation.ToText().TrimEnd('\n').Split('\n'))
        {
            page.WriteLine(line);
        }
    }
}

/// <summary>The formula of one row. Immutable.</summary>
public sealed class ClosedForm
{
    internal ClosedForm(Symbolic.DerivedRow row) => (Result, Formula) = (row.Result, row.Formula);

    /// <summary>The row's keys, and the formula's value for this model.</summary>
    public Result Result { get; }

    /// <summary>In terms of <see cref="ClosedForms.Symbols"/> and <see cref="ClosedForms.Definitions"/>.</summary>
    public string Formula { get; }

    /// <inheritdoc/>
    public override string ToString() => Formula;
}

/// <summary>A quantity that formulas are written in. Immutable.</summary>
public sealed class FormulaSymbol
{
    private readonly Symbolic.DerivedSymbol symbol;

    internal FormulaSymbol(Symbolic.DerivedSymbol symbol) => this.symbol = symbol;

    /// <summary>As in the formulas, such as <c>mu_e1_2</c>.</summary>
    public string Name => symbol.Name;

    /// <summary><c>stay</c>, <c>probability</c> or <c>parameter</c>.</summary>
    public string Kind => symbol.Kind;

    /// <summary>Its value in this model.</summary>
    public double Value => symbol.Value;

    /// <summary>The component of a stay or a probability.</summary>
    public string? Component => symbol.Component;

    /// <summary>The state of a stay or a probability.</summary>
    public string? State => symbol.State;

    /// <summary>The model's name for a parameter.</summary>
    public string? Parameter => symbol.Parameter;

    /// <inheritdoc/>
    public override string ToString() => Name;
}
