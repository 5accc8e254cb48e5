using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace ReliabilityDsl.Cli;

/// <summary>
/// Parses and validates the command line. The values of flags stay text, because their meaning can depend on the time
/// unit of the model, which is not loaded yet.
/// </summary>
internal static class CommandLineSyntax
{
    public static ParseResult Parse(CliCommand[] commands, string[] arguments)
    {
        // The usual command line needs only its own command. Building the rest would slow down every start.
        var root = new Command("rel", "Reliability and component importance of multistate systems.");
        var named = Array.Find(commands, command => arguments is [var first, ..] && first == command.Name);
        if (named is null || Array.Exists(arguments, MayAskForHelp))
        {
            AddHelpAndVersion(root, commands);
        }

        foreach (var command in named is null ? commands : [named])
        {
            root.Subcommands.Add(CreateSubcommand(command));
        }

        // A file name may start with @, and -ofile is more likely a typing error than bundled flags.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        return root.Parse(arguments is ["help", .. var topic] ? [.. topic, "--help"] : arguments, configuration);
    }

    /// <summary>Checks the command line, and returns the command that it names.</summary>
    /// <exception cref="RequestException">The command line has an error.</exception>
    public static CliCommand Validate(CliCommand[] commands, ParseResult parsed)
    {
        var command = Array.Find(commands, candidate => candidate.Name == parsed.CommandResult.Command.Name)
            ?? throw UnknownCommand(commands, parsed);
        var arguments = GetArguments(parsed);
        if (FindUnknownFlag(parsed, arguments) is { } unknown)
        {
            throw UnknownFlag(commands, command, unknown);
        }

        foreach (var flag in command.Flags)
        {
            if (FindFlag(parsed, flag) is { } given && flag.ValueName is not null)
            {
                RequireValue(flag, given);
            }
        }

        if (arguments.Count > 1)
        {
            RejectUnquotedValues(command, [.. parsed.Tokens.Select(token => token.Value)], arguments);
        }

        return FindOtherError(command, parsed, arguments) is { } error
            ? throw new RequestException($"{error}; see rel {command.Name} --help")
            : command;
    }

    /// <summary>Returns the positional arguments.</summary>
    public static List<string> GetArguments(ParseResult parsed) =>
    [
        .. parsed.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(result => result.Tokens)
            .Select(token => token.Value),
    ];

    /// <summary>Returns null if the flag was not given.</summary>
    public static OptionResult? FindFlag(ParseResult parsed, Flag flag) =>
        parsed.CommandResult.Children.OfType<OptionResult>()
            .FirstOrDefault(result => result.Option.Name == flag.Name && !result.Implicit);

    private static bool MayAskForHelp(string argument) =>
        argument.StartsWith("-h", StringComparison.Ordinal) || argument.StartsWith("--help", StringComparison.Ordinal);

    private static void AddHelpAndVersion(Command root, CliCommand[] commands)
    {
        root.Add(new HelpOption("--help", "-h") { Action = new HelpPrinter(commands), Description = "Show help." });
        root.Add(new VersionOption { Description = "Show the version." });
    }

    private static Command CreateSubcommand(CliCommand command)
    {
        var subcommand = new Command(command.Name, command.Description);
        if (command.Argument is { } declared)
        {
            Argument argument = declared.IsRepeatable
                ? new Argument<string[]>(declared.Name) { Arity = ArgumentArity.OneOrMore }
                : new Argument<string>(declared.Name) { Arity = ArgumentArity.ExactlyOne };
            argument.Description = declared.Description;
            subcommand.Arguments.Add(argument);
        }

        foreach (var flag in command.Flags)
        {
            string[] aliases = flag.Alias is null ? [] : [flag.Alias];
            Option option = flag.ValueName is null
                ? new Option<bool>(flag.Name, aliases) { Arity = ArgumentArity.Zero }
                : new Option<string[]>(flag.Name, aliases) { HelpName = flag.ValueName };
            option.Description = flag.Description;
            subcommand.Options.Add(option);
        }

        return subcommand;
    }

    // The parser takes an unknown flag for a positional argument. Only after "--" can an argument start with a dash.
    private static string? FindUnknownFlag(ParseResult parsed, List<string> arguments)
    {
        var literals = parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash)
            .Select(token => token.Value);
        return arguments.Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(word => word is ['-', _, ..] && !literals.Contains(word))
            ?.Split('=')[0];
    }

    private static void RequireValue(Flag flag, OptionResult given)
    {
        var isEmptyOrAnotherFlag = given.Tokens.Any(token => token.Value is "" or ['-', '-', >= 'a', ..]);
        if (given.Tokens.Count < given.IdentifierTokenCount || isEmptyOrAnotherFlag)
        {
            throw new RequestException($"{flag.Name} needs a value: {flag.Name} {flag.ValueName}");
        }

        if (given.Tokens.Count > 1 && !flag.IsRepeatable)
        {
            throw new RequestException($"{flag.Name} is given more than once");
        }
    }

    // The shell splits `--at 2 years` into the value "2" and the word "years", which looks like a second file.
    private static void RejectUnquotedValues(CliCommand command, string[] words, List<string> arguments)
    {
        for (var index = 2; index < words.Length; index++)
        {
            var name = words[index - 2];
            var value = words[index - 1];
            var word = words[index];
            if (Array.Exists(command.Flags, flag => flag.Name == name && flag.ValueName is not null)
                && arguments.Contains(word) && word != "-" && !Path.HasExtension(word) && !Path.Exists(word))
            {
                throw new RequestException(
                    $"there is no file '{word}'; a value with a space needs quotes: {name} \"{value} {word}\"");
            }
        }
    }

    private static string? FindOtherError(CliCommand command, ParseResult parsed, List<string> arguments)
    {
        if (parsed.UnmatchedTokens.Count > 0)
        {
            return $"unexpected argument '{parsed.UnmatchedTokens[0]}'";
        }

        if (command.Argument is { } required && (arguments.Count == 0 || arguments.Contains("")))
        {
            return $"{command.Name} needs a {required.Name}";
        }

        return parsed.Errors.Count > 0 ? parsed.Errors[0].Message.TrimEnd('.') : null;
    }

    private static RequestException UnknownCommand(CliCommand[] commands, ParseResult parsed)
    {
        var names = Array.ConvertAll(commands, command => command.Name);
        return parsed.UnmatchedTokens switch
        {
            [] => new($"a command is missing; use one of {string.Join(", ", names)}; see rel --help"),
            [var file, ..] when File.Exists(file) => new($"put a command before the file, as in: rel analyze {file}"),
            [var word, ..] => RequestException.UnknownName("command", word, names),
        };
    }

    private static RequestException UnknownFlag(CliCommand[] commands, CliCommand command, string name)
    {
        static IEnumerable<string> FlagNames(CliCommand owner) =>
            owner.Flags.SelectMany(flag => new[] { flag.Name, flag.Alias }).OfType<string>();

        string[] owners = [.. commands.Where(other => FlagNames(other).Contains(name)).Select(other => other.Name)];
        if (owners.Contains(command.Name))
        {
            return new($"{name} goes after the command, as in: rel {command.Name} MODEL {name}");
        }

        if (owners.Length > 0)
        {
            return new($"{command.Name} does not take {name}; it is a flag of {string.Join(", ", owners)}");
        }

        // An abbreviation needs two letters after its dashes. A short alias such as -o is never suggested.
        bool IsAbbreviated(string known) => name.Length > 3 && known.StartsWith(name, StringComparison.Ordinal);
        var suggestion = FlagNames(command).FirstOrDefault(IsAbbreviated)
            ?? RequestException.FindNearestName(name, FlagNames(command).Where(known => known.Length > 2));
        var hint = suggestion is null ? $"see rel {command.Name} --help" : $"did you mean {suggestion}?";
        return new($"there is no flag {name}; {hint}");
    }
}
