namespace ReliabilityDsl;

/// <summary>Adds to an error the point of a sweep, or the draw, at which it occurred.</summary>
internal static class ErrorContext
{
    /// <param name="work">The work that may fail.</param>
    /// <param name="describe">Returns a text such as "the sweep stopped at life = 0".</param>
    /// <param name="explainInvalid">Replaces that text if the model is invalid.</param>
    public static T Run<T>(Func<T> work, Func<string> describe, Func<Diagnostic>? explainInvalid = null)
    {
        try
        {
            return work();
        }
        catch (InvalidModelException error)
        {
            var context = explainInvalid?.Invoke() ?? Diagnostic.Note(describe());
            throw new InvalidModelException([.. error.Diagnostics, context]);
        }
        catch (ModelLimitException error)
        {
            throw new ModelLimitException([.. error.Diagnostics, Diagnostic.Note(describe())]);
        }
        catch (LimitException error)
        {
            throw new LimitException($"{error.Message} ({describe()})");
        }
        catch (RequestException error)
        {
            throw new RequestException($"{error.Message} ({describe()})");
        }
    }
}
