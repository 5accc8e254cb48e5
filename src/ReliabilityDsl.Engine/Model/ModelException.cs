namespace ReliabilityDsl;

/// <summary>The model or its data is wrong, or what was asked of it has no meaning. The message says why.</summary>
public class ModelException : Exception
{
    internal ModelException(string message, object? culprit = null)
        : base(message) => Origin = culprit;

    /// <summary>
    /// What is at fault, so that a front end can point at its text: an argument's name, a <see cref="Engine.Transition"/>,
    /// a <see cref="Component"/> or a node of the structure's expression tree.
    /// </summary>
    internal object? Origin { get; }

    /// <summary>Whether the culprit is a capacity, and its fault is to fall below zero.</summary>
    internal bool IsNegativeCapacity { get; init; }
}
