using ReliabilityDsl.Engine.Diagnostics;
using static ReliabilityDsl.FaultTrees.CommonCauseGroup;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Validates elements against the <see cref="OpenPsaSchema"/>.</summary>
internal static class SchemaValidator
{
    /// <summary>Reports the first error in an element, and returns whether it is valid. It does not recurse.</summary>
    public static bool Validate(this ElementCategory category, OpenPsaElement element, DiagnosticBag diagnostics)
    {
        var error = category.Rules.GetValueOrDefault(element.Tag) is { } rule
            ? CheckContent(rule, element) ?? CheckAttributes(rule, element)
            : RejectTag(category, element.Tag);
        if (error is not null)
        {
            diagnostics.Add(element.Location, error.Code, error.Message, error.Hint);
        }

        return error is null;
    }

    /// <summary>Returns the hint "did you mean …?", or null if no known word is similar.</summary>
    public static string? SuggestSpelling(string word, IEnumerable<string> known)
    {
        var similar = known.FirstOrDefault(other => other.Equals(word, StringComparison.OrdinalIgnoreCase))
            ?? RequestException.FindNearestName(word, known);
        return similar is null ? null : $"did you mean '{similar}'?";
    }

    private static SchemaError? CheckContent(ElementRule rule, OpenPsaElement element)
    {
        var tag = element.Tag;
        if (element.Text is not null)
        {
            return new(
                OpenPsaCode.UnexpectedContent,
                $"<{tag}> cannot contain text",
                rule.Attributes is ["value"] ? $"write <{tag} value=\"…\"/>" : "put a description in a <label>");
        }

        var count = element.Children.Count;
        var isTest = tag == PeriodicTests.Tag;
        if (isTest ? PeriodicTests.AcceptsArgumentCount(count) : count >= rule.MinChildren && count <= rule.MaxChildren)
        {
            return null;
        }

        var expected = rule.MaxChildren switch
        {
            _ when isTest => "4, 5 or 11",
            OpenPsaSchema.Unbounded => $"{rule.MinChildren} or more",
            var max when max == rule.MinChildren => $"{max}",
            var max => $"{rule.MinChildren} or {max}",
        };
        var hint = tag switch
        {
            "exponential" => "the arguments are the rate and the time",
            "GLM" => "the arguments are the probability of failure on demand, the failure rate, "
                + "the repair rate and the time",
            PeriodicTests.Tag => "the four arguments are the failure rate, the time between tests, the time of the "
                + "first test and the time; a fifth, the repair rate, comes second",
            "Weibull" => "the arguments are the scale, the shape, the time shift and the time",
            _ => count < rule.MinChildren ? "add the missing arguments" : "check the position of its end tag",
        };
        var message = $"<{tag}> has {count} argument{(count == 1 ? "" : "s")}, but needs {expected}";
        return new(OpenPsaCode.WrongArgumentCount, message, hint);
    }

    private static SchemaError? CheckAttributes(ElementRule rule, OpenPsaElement element)
    {
        var tag = element.Tag;
        for (var i = 0; i < element.Attributes.Length; i += 2)
        {
            var name = element.Attributes[i];
            var value = element.Attributes[i + 1];
            if (Array.IndexOf(rule.Attributes, name) < 0)
            {
                var hint = SuggestSpelling(name, rule.Attributes) ?? "remove it; put notes in <label> or <attributes>";
                return new(OpenPsaCode.InvalidAttribute, $"<{tag}> has no attribute '{name}'", hint);
            }

            if (CheckAttributeValue(tag, name, value) is { } expected)
            {
                var message = $"the {name} of <{tag}> cannot be '{value}'";
                return new(OpenPsaCode.InvalidAttribute, message, $"write {expected}");
            }
        }

        foreach (var name in rule.Attributes.AsSpan(0, rule.RequiredCount))
        {
            if (element[name] is null)
            {
                return new(OpenPsaCode.InvalidAttribute, $"<{tag}> needs the attribute '{name}'", $"add {name}=\"…\"");
            }
        }

        return null;
    }

    // Returns a description of the valid values, or null if this value is valid.
    private static string? CheckAttributeValue(string tag, string attribute, string value) => attribute switch
    {
        "name" or "event-tree" or "functional-event" or "state" =>
            IsValidName(value) ? null : "a name on one line, without double quotes",
        "value" when tag == "int" => XmlNumber.IsInteger(value) ? null : "a whole number, or use <float>",
        "value" when tag == "float" =>
            XmlNumber.IsDecimal(value) ? null : "a finite number with a decimal point, such as 0.5 or 1.2e-6",
        "value" => OpenPsaSchema.ParseBoolean(value) is null ? "true or false" : null,
        "min" or "max" or "level" => OpenPsaSchema.ParseCount(value) is null ? "a whole number, zero or more" : null,
        "direction" => CheckChoice(value, "forward", "backward", "both"),
        "role" => CheckChoice(value, "public", "private"),
        "type" => CheckChoice(value, "gate", "basic-event", "house-event"),
        "model" => CheckChoice(value, BetaFactor, MultipleGreekLetter, AlphaFactor, PhiFactor),
        _ => CheckChoice(value, "hours", "hours-1", "years", "years-1", "fit", "demands", "bool", "int", "float"),
    };

    private static string? CheckChoice(string value, params string[] choices) =>
        Array.IndexOf(choices, value) >= 0 ? null : "one of " + string.Join(", ", choices);

    // A name is valid if a .rel model can write it in quotes.
    private static bool IsValidName(string text)
    {
        foreach (var character in text)
        {
            if (char.IsControl(character) || character is '"' or '“' or '”' or '„' or '\u2028' or '\u2029')
            {
                return false;
            }
        }

        return text.Length > 0;
    }

    private static SchemaError RejectTag(ElementCategory category, string tag)
    {
        SchemaError Unsupported(string feature, string hint) => new(
            OpenPsaCode.Unsupported,
            $"<{tag}> is rejected: {feature} are not supported, and ignoring it could change the result",
            hint);

        return tag switch
        {
            "define-initiating-event-group" or "define-consequence" or "define-consequence-group" => Unsupported(
                "consequences and groups of initiating events",
                "let the paths with one consequence end in one sequence"),
            "test-initiating-event" or "test-functional-event" => Unsupported(
                "tests outside event trees and rules", "write the test in an <if> or a <collect-expression>"),
            "set-gate" or "set-basic-event" or "set-parameter" => Unsupported(
                "changes of gates, basic events and parameters", "use <set-house-event> to choose between two events"),
            "define-substitution" => Unsupported(
                "substitutions", "write the condition in the gates, and use <not> for mutually exclusive events"),
            "define-alignment" or "define-mission" => Unsupported(
                "mission phases", "analyse each phase separately, with --set for its house events and parameters"),
            "extern-function" or "define-extern-function" or "define-extern-library" =>
                Unsupported("external functions", "give the value as a number"),
            "include" => Unsupported(
                "includes", "put it directly under <opsa-mef>, and give its file as another MODEL argument"),
            _ => new(
                OpenPsaCode.UnexpectedContent,
                $"expected {category.Description}, but found <{tag}>",
                SuggestSpelling(tag, category.Rules.Keys)
                    ?? $"these elements are allowed here: {string.Join(", ", category.Rules.Keys)}"),
        };
    }

    private sealed record SchemaError(OpenPsaCode Code, string Message, string Hint);
}
