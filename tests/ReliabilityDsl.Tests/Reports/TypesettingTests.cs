using System.Globalization;
using System.Xml.Linq;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Reports;

/// <summary>Reads MathML token by token, as a person would, so that a lost bracket gives a wrong value.</summary>
public class TypesettingTests
{
    [Theory]
    [InlineData("gas-field.rel")]
    [InlineData("reference/cold-standby.rel")]
    [InlineData("reference/network-1-3.rel")]
    [InlineData("safety-loop.rel")]
    public void MathMl_Evaluated_EqualsValueOfResult(string sample)
    {
        var forms = Model.Load(Repository.PathOf($"samples/{sample}"))
            .Derive(Measure.Availability, Measure.Mean, Measure.B2Scaled);
        var typeset = forms.ToMathMl();
        var values = typeset.Symbols.ToDictionary(
            symbol => Tokenize(symbol.Name).Peek().ToString(), symbol => symbol.Value);
        foreach (var part in typeset.Definitions)
        {
            values.Add(Tokenize(part.Name).Peek().ToString(), Evaluate(Tokenize(part.Formula), values));
        }

        Assert.Equal(forms.Count, typeset.Formulas.Length);
        Assert.All(forms.Zip(typeset.Formulas), pair =>
            Assert.Equal(pair.First.Result.Value, Evaluate(Tokenize(pair.Second), values), 1e-9));
    }

    private static Queue<XElement> Tokenize(string row) =>
        Tokenize(XElement.Parse($"<mrow>{row.Replace("<wbr>", "", StringComparison.Ordinal)}</mrow>"));

    // An mrow is invisible to a reader, so it must not group anything.
    private static Queue<XElement> Tokenize(XElement element) => new(element.Name.LocalName switch
    {
        "mrow" or "math" => element.Elements().SelectMany(Tokenize),
        "mspace" => [],
        _ => [element],
    });

    private static double Evaluate(Queue<XElement> tokens, Dictionary<string, double> values)
    {
        var value = EvaluateSum(tokens, values);
        Assert.Empty(tokens);
        return value;
    }

    private static double EvaluateSum(Queue<XElement> tokens, Dictionary<string, double> values)
    {
        var total = 0.0;
        while (tokens.Count > 0 && PeekOperator(tokens) != ")")
        {
            var product = PeekOperator(tokens) is "+" or "−" && tokens.Dequeue().Value == "−" ? -1.0 : 1;
            while (tokens.Count > 0 && PeekOperator(tokens) is not ("+" or "−" or ")"))
            {
                var isDivisor = PeekOperator(tokens) == "/" && tokens.TryDequeue(out _);
                var factor = EvaluateFactor(tokens, values);
                product *= isDivisor ? 1 / factor : factor;
            }

            total += product;
        }

        return total;
    }

    private static double EvaluateFactor(Queue<XElement> tokens, Dictionary<string, double> values)
    {
        var token = tokens.Dequeue();
        double Child(XElement owner, int index) => Evaluate(Tokenize(owner.Elements().ElementAt(index)), values);

        var value = token.Name.LocalName switch
        {
            "mn" => double.Parse(token.Value, CultureInfo.InvariantCulture),
            "msub" => values[token.ToString()],
            "mfrac" => Child(token, 0) / Child(token, 1),
            "msup" => Math.Pow(Child(token, 0), Child(token, 1)),
            _ => EvaluateSum(tokens, values),
        };
        if (token.Name == "mo")
        {
            Assert.Equal(("(", ")"), (token.Value, tokens.Dequeue().Value));
        }

        var hasExponent = tokens.TryPeek(out var next) && next.Name == "msup" && !next.Elements().First().HasElements;
        return hasExponent ? Math.Pow(value, Child(tokens.Dequeue(), 1)) : value;
    }

    private static string? PeekOperator(Queue<XElement> tokens) =>
        tokens.Peek().Name == "mo" ? tokens.Peek().Value : null;
}
