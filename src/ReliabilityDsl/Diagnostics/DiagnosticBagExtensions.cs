using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl;

/// <summary>Converts the content of a <see cref="DiagnosticBag"/> to the public types of the library.</summary>
internal static class DiagnosticBagExtensions
{
    public static Diagnostic[] ToDiagnostics(this DiagnosticBag bag) =>
        Array.ConvertAll(bag.ToArray(), diagnostic => new Diagnostic(diagnostic));

    /// <exception cref="InvalidModelException">There is an error.</exception>
    /// <exception cref="LimitException">One of the errors is an exceeded limit.</exception>
    public static void ThrowIfErrors(this DiagnosticBag bag)
    {
        if (bag.HasErrors)
        {
            throw InvalidModelException.FromDiagnostics(bag.ToDiagnostics());
        }
    }
}
