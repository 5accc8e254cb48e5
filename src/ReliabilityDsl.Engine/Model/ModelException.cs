namespace ReliabilityDsl;

/// <summary>The model or its data is invalid, or the query does not apply to it. The message says why.</summary>
public class ModelException : Exception
{
    internal ModelException(string message, object? origin = null)
        : base(message) => Origin = origin;

    /// <summary>
    /// What caused the error, so that a front end can give its source location: the name of an argument, a
    /// <see cref="Engine.Transition"/>, a <see cref="Component"/>, or a node of the structure's expression tree.
    /// </summary>
    internal object? Origin { get; }

    /// <summary>Whether the origin is a capacity that can be negative.</summary>
    internal bool IsNegativeCapacity { get; init; }
}
