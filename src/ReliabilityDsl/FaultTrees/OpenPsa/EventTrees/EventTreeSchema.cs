using ReliabilityDsl.Engine;
using static ReliabilityDsl.FaultTrees.OpenPsaSchema;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The elements inside the event trees and rules of the Open-PSA format.</summary>
internal static class EventTreeSchema
{
    private static readonly ElementRule Reference = new(0, 0, 1, "name");

    public static ElementCategory TreeParts { get; } = CreateCategory(
        "a part of an event tree",
        ("define-functional-event define-sequence define-branch", new(0, Unbounded, 1, "name")),
        ("initial-state", new(0, Unbounded)));

    public static ElementCategory Instructions { get; } = CreateCategory(
        "an instruction",
        ("collect-formula collect-expression", new(1, 1)),
        ("set-house-event", new(1, 1, 1, "name", "direction")),
        ("if", new(2, 3)),
        ("block", new(0, Unbounded)),
        ("rule event-tree", Reference));

    public static ElementCategory BranchEnds { get; } = CreateCategory(
        "a <fork>, a <sequence> or a <branch> at the end of the branch",
        ("fork", new(1, Unbounded, 1, "functional-event")),
        ("sequence branch", Reference));

    public static ElementCategory Paths { get; } = CreateCategory("a <path>", ("path", new(0, Unbounded, 1, "state")));

    public static ElementCategory Annotations { get; } =
        CreateCategory("a <label>", ("label attributes", new(0, Unbounded)));

    public static ElementCategory Tests { get; } = CreateCategory(
        "a test",
        ("test-initiating-event", Reference),
        ("test-functional-event", new(0, 0, 2, "name", "state")));

    /// <summary>Returns the expression with each test of an event replaced by its truth value.</summary>
    public static OpenPsaElement ReplaceTests(OpenPsaElement expression, Func<OpenPsaElement, bool> holds) =>
        ReplaceLeaves(
            expression,
            leaf => Tests.Rules.ContainsKey(leaf.Tag) ? CreateBoolean("bool", holds(leaf), leaf.Location) : leaf);

    public static OpenPsaElement CreateBoolean(string tag, bool value, XmlLocation location) =>
        new(tag, location, "value", value ? "true" : "false");

    /// <summary>Returns the element with other leaves. Parts that do not change are shared, and not copied.</summary>
    public static OpenPsaElement ReplaceLeaves(OpenPsaElement element, Func<OpenPsaElement, OpenPsaElement> replace)
    {
        if (!DeepRecursion.HasSufficientStack)
        {
            return DeepRecursion.RunOnNewStack(nested => ReplaceLeaves(nested, replace), element);
        }

        if (element.Children.Count == 0)
        {
            return replace(element);
        }

        var children = element.Children.ConvertAll(child => ReplaceLeaves(child, replace));
        return children.SequenceEqual(element.Children)
            ? element
            : new(element.Tag, element.Location, element.Attributes) { Children = children, Text = element.Text };
    }
}
