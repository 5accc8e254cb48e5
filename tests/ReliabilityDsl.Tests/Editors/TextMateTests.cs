using ReliabilityDsl.Language;
using ReliabilityDsl.Testing;
using TextMateSharp.Grammars;
using TextMateSharp.Internal.Grammars.Reader;
using TextMateSharp.Internal.Themes;
using TextMateSharp.Internal.Types;
using TextMateSharp.Registry;
using TextMateSharp.Themes;

namespace ReliabilityDsl.Tests.Editors;

/// <summary>Tests the TextMate grammar, which editors use for syntax highlighting.</summary>
public class TextMateTests
{
    private static readonly IGrammar Grammar = new Registry(new GrammarFile()).LoadGrammar("source.rel");

    public static TheoryData<string> Samples =>
    [
        .. Directory.GetFiles(Repository.PathOf("samples"), "*.rel", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path)).Order(),
    ];

    /// <summary>The parser knows what each word is, and the grammar must agree.</summary>
    [Theory]
    [MemberData(nameof(Samples))]
    public void Scopes_SampleModel_AgreeWithParser(string sample)
    {
        var parsed = Compiler.Parse(sample, File.ReadAllText(Repository.PathOf(sample)));
        var text = parsed.Source.Text;
        var syntax = parsed.Bound.Value.Syntax;
        var scopes = InnermostScopes(text);
        Assert.Equal(
            syntax.Comments.SelectMany(span => Enumerable.Range(span.Start, span.End - span.Start)),
            Enumerable.Range(0, text.Length)
                .Where(index => scopes[index].StartsWith("comment", StringComparison.Ordinal)));
        Assert.All(
            syntax.Statements.Lines, line => Assert.Matches("^(storage|keyword.control)", scopes[line.Span.Start]));
        Assert.All(
            Occurrences.findAll(parsed),
            occurrence => Assert.Matches(ExpectedScopePattern(occurrence, text), scopes[occurrence.Name.Span.Start]));
        Assert.DoesNotContain(
            Enumerable.Range(0, text.Length),
            index => scopes[index].StartsWith("invalid", StringComparison.Ordinal)
                || (scopes[index] == "" && char.IsLetterOrDigit(text[index])));
    }

    [Theory]
    [InlineData("|state up = 1", "storage.type")]
    [InlineData("component a { |state 2; start 2 }", "storage.type")]
    [InlineData("state |state = 1", "variable.other.enummember")]
    [InlineData("|state -> start after fixed(1)", "variable.other")]
    [InlineData("a -> |after after fixed(1)", "variable.other")]
    [InlineData("a -> after |after fixed(1)", "keyword.other")]
    [InlineData("state a = 1 |working A", "keyword.other")]
    [InlineData("|state working = 1", "storage.type")]
    [InlineData("state 1 |probability 0.5", "keyword.other")]
    [InlineData("let a = b and |probability", "variable.other")]
    [InlineData("let a = |state + mean", "variable.other")]
    [InlineData("let a = b +\n  |state and c", "variable.other")]
    [InlineData("let a = min(\n  |system for i in 1..2)", "variable.other")]
    [InlineData("let a = |mean * min", "variable.other")]
    [InlineData("let a = mean * |min", "variable.other")]
    [InlineData("let a = |iffy", "variable.other")]
    [InlineData("let a = x1|e5", "variable.other")]
    [InlineData("let a = |hours", "variable.other")]
    [InlineData("let a = 1e-3 |hours", "keyword.other.unit")]
    [InlineData("let a = mincut|-sum({b})", "support.function")]
    [InlineData("let a = line.|for", "variable.other.property")]
    [InlineData("let a = \"b |# c\"", "string.quoted.double")]
    [InlineData("let a = |\"b", "invalid.illegal.unclosed-quote")]
    [InlineData("let a = min(b,\n|let c = 1", "storage.type")]
    [InlineData("component a : binary(up = uniform(|min = 1, max = 2))", "variable.parameter")]
    [InlineData("component a : binary(up = |uniform(min = 1, max = 2))", "support.function.distribution")]
    [InlineData("component a, # two\n  |泵 : Pump", "entity.name.variable")]
    [InlineData("component x[1|..4] : Pump", "keyword.operator.range")]
    [InlineData("component x[1..4] : |Pump", "entity.name.type")]
    [InlineData("|node A : 1", "storage.type")]
    [InlineData("|node -- time : 1", "variable.other")]
    [InlineData("node |-- time : 1", "keyword.operator.arrow")]
    public void Scopes_ContextualKeyword_DependOnContext(string marked, string scope)
    {
        var scopes = InnermostScopes(marked.Replace("|", "", StringComparison.Ordinal));
        Assert.Equal(scope + ".rel", scopes[marked.IndexOf('|', StringComparison.Ordinal)]);
    }

    [Fact]
    public void Scopes_BuiltInWords_AreAllHighlighted()
    {
        var callees = Vocabulary.functions.Select(entry => entry.Item1)
            .Concat(Vocabulary.distributions.Select(entry => entry.Item1));
        Assert.All(callees, callee => Assert.StartsWith(
            "support.function", InnermostScopes($"{callee}(1)")[callee.Length - 1], StringComparison.Ordinal));
        Assert.All(
            Vocabulary.units, unit => Assert.Equal("keyword.other.unit.rel", InnermostScopes($"1 {unit.Plural}")[2]));
    }

    private static string ExpectedScopePattern(Occurrences.Occurrence occurrence, string text) => occurrence switch
    {
        // This word starts a statement. It is also built in, because it takes named arguments.
        { Referent.IsBuiltIn: true, Name.Text: "storage" } => "^storage",
        { Referent.IsBuiltIn: true } => "^support",
        { Name.Text: "system" } => "^storage",
        { Referent.IsState: true } when !char.IsLetter(text[occurrence.Name.Span.Start]) =>
            "^(constant|variable|string)",
        _ => "^(variable|entity|string)",
    };

    /// <summary>Returns the innermost scope of each character, or an empty string where there is none.</summary>
    private static List<string> InnermostScopes(string text)
    {
        List<string> scopes = [];
        IStateStack? state = null;
        foreach (var line in text.Split('\n'))
        {
            var result = Grammar.TokenizeLine(line, state, TimeSpan.MaxValue);
            state = result.RuleStack;
            for (var column = 0; column < line.Length; column++)
            {
                var token = result.Tokens.Last(candidate => candidate.StartIndex <= column);
                scopes.Add(token.Scopes is [_, .., var innermost] ? innermost : "");
            }

            // The line break has no scope.
            scopes.Add("");
        }

        return scopes;
    }

    /// <summary>Gives TextMateSharp the grammar file of this repository.</summary>
    private sealed class GrammarFile : IRegistryOptions
    {
        public IRawGrammar GetGrammar(string scopeName)
        {
            using var reader = new StreamReader(Repository.PathOf("grammar/rel.tmLanguage.json"));
            return GrammarReader.ReadGrammarSync(reader);
        }

        public IRawTheme GetTheme(string scopeName) => GetDefaultTheme();

        public IRawTheme GetDefaultTheme() => new ThemeRaw();

        public ICollection<string>? GetInjections(string scopeName) => null;
    }
}
