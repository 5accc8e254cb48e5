using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace ReliabilityDsl.Cli;

/// <summary>The grammar of the command line. Values stay text here, because reading them may take the model's time unit.</summary>
internal static class CommandLineSyntax
{
    public static ParseResult Parse(CliCommand[] verbs, string[] arguments)
    {
        var root = new Command("rel", "Reliability and component importance of multistate systems.")
        {
            new HelpOption("--help", "-h") { Action = new HelpPrinter(verbs), Description = "Show help." },
            new VersionOption { Description = "Show the version." },
        };
        foreach (var verb in verbs)
        {
            root.Subcommands.Add(CommandOf(verb));
        }

        // A file's name may start with @, and -ofile is more likely a slip than a bundle.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        return root.Parse(arguments is ["help", .. var topic] ? [.. topic, "--help"] : arguments, configuration);
    }

    /// <summary>The command that was named, if all else is as it should be.</summary>
    /// <exception cref="RequestException">It is not.</exception>
    public static CliCommand Validate(CliCommand[] verbs, ParseResult parsed)
    {
        var verb = Array.Find(verbs, verb => verb.Name == parsed.CommandResult.Command.Name) ?? throw NoCommand(verbs, parsed);
        var operands = GetArguments(parsed);
        var literal = parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Select(token => token.Value);
        if (operands.Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word is ['-', _, ..] && !literal.Contains(word)) is { } stray)
        {
            throw NoFlag(verbs, verb, stray.Split('=')[0]);
        }

        foreach (var flag in verb.Flags)
        {
            if (FindFlag(parsed, flag) is { } given && flag.ValueName is not null)
            {
                RequireValue(flag, given);
            }
        }

        if (operands.Count > 1)
        {
            RequireWholeValues(verb, [.. parsed.Tokens.Select(token => token.Value)], operands);
        }

        var problem = parsed.UnmatchedTokens.Count > 0 ? $"'{parsed.UnmatchedTokens[0]}' is one word too many"
            : verb.Argument is { } operand && (operands.Count == 0 || operands.Contains("")) ? $"{verb.Name} needs a {operand.Name}"
            : parsed.Errors.Count > 0 ? parsed.Errors[0].Message.TrimEnd('.')
            : null;
        return problem is null ? verb : throw new RequestException($"{problem}; see rel {verb.Name} --help");
    }

    public static List<string> GetArguments(ParseResult parsed) =>
        [.. parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens).Select(token => token.Value)];

    public static OptionResult? FindFlag(ParseResult parsed, Flag flag) => parsed.CommandResult.Children.OfType<OptionResult>()
        .FirstOrDefault(result => result.Option.Name == flag.Name && !result.Implicit);

    private static void RequireValue(Flag flag, OptionResult given)
    {
        if (given.Tokens.Count < given.IdentifierTokenCount || given.Tokens.Any(token => token.Value is "" or ['-', '-', >= 'a', ..]))
        {
            throw new RequestException($"{flag.Name} needs a value: {flag.Name} {flag.ValueName}");
        }

        if (given.Tokens.Count > 1 && !flag.IsRepeatable)
        {
            throw new RequestException($"{flag.Name} is given more than once");
        }
    }

    // Of --at 2 years, the shell makes a value and a word that passes for a second file.
    private static void RequireWholeValues(CliCommand verb, string[] words, List<string> operands)
    {
        for (var place = 2; place < words.Length; place++)
        {
            var (name, value, rest) = (words[place - 2], words[place - 1], words[place]);
            if (Array.Exists(verb.Flags, flag => flag.Name == name && flag.ValueName is not null)
                && operands.Contains(rest) && rest != "-" && !Path.HasExtension(rest) && !Path.Exists(rest))
            {
                throw new RequestException($"there is no file '{rest}'; a value with a space needs quotes: {name} \"{value} {rest}\"");
            }
        }
    }

    private static Command CommandOf(CliCommand verb)
    {
        var command = new Command(verb.Name, verb.Description);
        if (verb.Argument is { } operand)
        {
            Argument argument = operand.IsRepeatable ? new Argument<string[]>(operand.Name) : new Argument<string>(operand.Name);
            argument.Description = operand.Description;
            argument.Arity = operand.IsRepeatable ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne;
            command.Arguments.Add(argument);
        }

        foreach (var flag in verb.Flags)
        {
            string[] aliases = flag.Alias is null ? [] : [flag.Alias];
            Option option = flag.ValueName is null
                ? new Option<bool>(flag.Name, aliases) { Arity = ArgumentArity.Zero }
                : new Option<string[]>(flag.Name, aliases) { HelpName = flag.ValueName };
            option.Description = flag.Description;
            command.Options.Add(option);
        }

        return command;
    }

    private static RequestException NoCommand(CliCommand[] verbs, ParseResult parsed)
    {
        var names = Array.ConvertAll(verbs, verb => verb.Name);
        return parsed.UnmatchedTokens switch
        {
            [] => new($"name a command: {string.Join(", ", names)}; see rel --help"),
            [var file, ..] when File.Exists(file) => new($"name a command first, as in: rel analyze {file}"),
            [var word, ..] => RequestException.UnknownName("command", word, names),
        };
    }

    private static RequestException NoFlag(CliCommand[] verbs, CliCommand verb, string name)
    {
        static IEnumerable<string> Names(CliCommand verb) => verb.Flags.SelectMany(flag => new[] { flag.Name, flag.Alias }).OfType<string>();

        string[] takers = [.. verbs.Where(other => Names(other).Contains(name)).Select(other => other.Name)];
        var nearest = Names(verb).FirstOrDefault(known => name.Length > 3 && known.StartsWith(name, StringComparison.Ordinal))
            ?? RequestException.FindNearestName(name, Names(verb).Where(known => known.Length > 2));
        return new(takers.Contains(verb.Name) ? $"{name} goes after the command, as in: rel {verb.Name} MODEL {name}"
            : takers.Length > 0 ? $"{verb.Name} does not take {name}; it is a flag of {string.Join(", ", takers)}"
            : $"there is no flag {name}; {(nearest is null ? $"see rel {verb.Name} --help" : $"did you mean {nearest}?")}");
    }
}
