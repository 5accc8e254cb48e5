namespace ReliabilityDsl.FaultTrees;

/// <summary>Holds an element against the <see cref="OpenPsaSchema"/>, and says what is wrong with it.</summary>
internal static class Validation
{
    /// <summary>Whether the element itself is well written for its place. Its children are left to the caller.</summary>
    public static bool Admits(this Sort sort, OpenPsaElement element, Complaints complaints)
    {
        if (sort.Forms.GetValueOrDefault(element.Tag) is not { } form)
        {
            Refuse(sort, element, complaints);
            return false;
        }

        if ((Misshapen(form, element) ?? BadAttribute(form, element)) is not var (trouble, message, remedy))
        {
            return true;
        }

        complaints.Add(element.Place, trouble, message, remedy);
        return false;
    }

    /// <summary>"did you mean …?" if a known word is near, and otherwise the fallback.</summary>
    public static string Remedy(string word, IEnumerable<string> known, string fallback) =>
        known.FirstOrDefault(other => other.Equals(word, StringComparison.OrdinalIgnoreCase)) is { } alike ? $"did you mean '{alike}'?"
        : RequestException.FindNearestName(word, known) is { } nearest ? $"did you mean '{nearest}'?"
        : fallback;

    private static Objection? Misshapen(Form form, OpenPsaElement element)
    {
        var (tag, count) = (element.Tag, element.Children.Count);
        if (element.Text is not null)
        {
            var remedy = form.Attributes is ["value"] ? $"write <{tag} value=\"…\"/>" : "a description goes in a <label>";
            return new(Trouble.Misplaced, $"<{tag}> cannot hold text", remedy);
        }

        if (count >= form.Fewest && count <= form.Most)
        {
            return null;
        }

        var wanted = form.Most == form.Fewest ? $"{form.Fewest}"
            : $"{form.Fewest} or {(form.Most == OpenPsaSchema.Many ? "more" : $"{form.Most}")}";
        return new(Trouble.BadCount, $"<{tag}> has {count} argument{(count == 1 ? "" : "s")}, but takes {wanted}", tag switch
        {
            "exponential" => "they are the rate and the time",
            "GLM" => "they are the probability of failure on demand, the failure rate, the repair rate and the time",
            "Weibull" => "they are the scale, the shape, the time shift and the time",
            _ => count < form.Fewest ? "add what is missing" : "check where its end tag stands",
        });
    }

    private static Objection? BadAttribute(Form form, OpenPsaElement element)
    {
        for (var i = 0; i < element.Attributes.Length; i += 2)
        {
            var (name, value) = (element.Attributes[i], element.Attributes[i + 1]);
            if (Array.IndexOf(form.Attributes, name) < 0)
            {
                var remedy = Remedy(name, form.Attributes, "remove it; notes go in <label> or <attributes>");
                return new(Trouble.BadAttribute, $"<{element.Tag}> has no attribute '{name}'", remedy);
            }

            if (Wanted(element.Tag, name, value) is { } wanted)
            {
                return new(Trouble.BadAttribute, $"the {name} of <{element.Tag}> cannot be '{value}'", $"write {wanted}");
            }
        }

        for (var i = 0; i < form.Required; i++)
        {
            if (element[form.Attributes[i]] is null)
            {
                return new(Trouble.BadAttribute, $"<{element.Tag}> lacks its {form.Attributes[i]}", $"add {form.Attributes[i]}=\"…\"");
            }
        }

        return null;
    }

    // Null if the value will do.
    private static string? Wanted(string tag, string attribute, string value) => attribute switch
    {
        "name" => IsName(value) ? null : "a name on one line, without double quotes",
        "value" when tag is "float" or "int" => XmlNumber.IsDecimal(value) && (tag == "float" || XmlNumber.IsWhole(value)) ? null
            : tag == "int" ? "a whole number, or use <float>" : "a finite number with a decimal point, such as 0.5 or 1.2e-6",
        "value" => OpenPsaSchema.ParseBoolean(value) is null ? "true or false" : null,
        "min" or "max" or "level" => OpenPsaSchema.ParseCount(value) is null ? "a whole number, zero or more" : null,
        "role" => Among(value, "public", "private"),
        "type" => Among(value, "gate", "basic-event", "house-event"),
        "model" => Among(value, "beta-factor", "MGL", "alpha-factor", "phi-factor"),
        _ => Among(value, "hours", "hours-1", "years", "years-1", "fit", "demands", "bool", "int", "float"),
    };

    private static string? Among(string value, params string[] choices) =>
        Array.IndexOf(choices, value) >= 0 ? null : "one of " + string.Join(", ", choices);

    // Whatever a .rel model can quote.
    private static bool IsName(string text)
    {
        foreach (var sign in text)
        {
            if (char.IsControl(sign) || sign is '"' or '“' or '”' or '„' or '\u2028' or '\u2029')
            {
                return false;
            }
        }

        return text.Length > 0;
    }

    private static void Refuse(Sort sort, OpenPsaElement element, Complaints complaints)
    {
        var (what, remedy) = element.Tag switch
        {
            "define-event-tree" or "define-initiating-event" or "define-initiating-event-group" or "define-consequence"
                or "define-consequence-group" or "define-rule" or "test-initiating-event" or "test-functional-event" =>
                ("event trees", "keep the fault trees in files of their own, and write a sequence as a gate"),
            "define-substitution" => ("substitutions", "write the condition into the gates, with <not> where events exclude each other"),
            "define-alignment" or "define-mission" =>
                ("mission phases", "analyse each phase with --set for its house events and parameters"),
            "periodic-test" => ("periodic tests", "give the mean unavailability instead, about rate × interval / 2"),
            "extern-function" or "define-extern-function" or "define-extern-library" =>
                ("external functions", "give the value as a number"),
            "include" => ("includes", "none is ever fetched: put it directly under <opsa-mef>, and name its file too, as another MODEL"),
            _ => (null, Remedy(element.Tag, sort.Forms.Keys, $"here may stand: {string.Join(", ", sort.Forms.Keys)}")),
        };
        var message = what is null
            ? $"expected {sort.Noun}, but found <{element.Tag}>"
            : $"<{element.Tag}> is refused: {what} are not supported, and leaving it out could change the result";
        complaints.Add(element.Place, what is null ? Trouble.Misplaced : Trouble.Refused, message, remedy);
    }

    private sealed record Objection(Trouble Trouble, string Message, string Remedy);
}
