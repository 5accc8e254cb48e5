using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

// These methods are extensions for the same reason as those of DistributionExtensions.

/// <summary>
/// Creates components whose probabilities are formulas in parameters. In C#, write <c>Component.Binary("a", p)</c>. In
/// F#, write <c>ComponentExtensions.Binary("a", p)</c>.
/// </summary>
public static class ComponentExtensions
{
    extension(Component)
    {
        /// <inheritdoc cref="Component.Binary(string, Rational)"/>
        public static Component Binary(string name, ParameterFormula p) =>
            Component.CreateStatic(name, [("up", 1, p), ("down", 0, 1 - p)]);

        /// <inheritdoc cref="Component.WithProbabilities(string, ValueTuple{string, Rational, Rational}[])"/>
        public static Component WithProbabilities(
            string name, params (string Name, Rational Value, ParameterFormula Probability)[] states) =>
            Component.CreateStatic(name, ArgumentChecks.CopyOfItems(states));
    }
}
