namespace ReliabilityDsl.Engine;

/// <summary>
/// The distribution of an uncertain parameter. Its arguments are formulas, which can use other parameters. Unlike a
/// <see cref="Distribution"/>, it need not describe a time, so its values can be negative.
/// </summary>
internal sealed class ParameterDistribution
{
    private ParameterDistribution(ParameterFamily family, Quantity[] arguments, Quantity mean)
    {
        Family = family;
        Arguments = arguments;
        Mean = mean;
    }

    /// <summary>The family, in the form in which the distribution is written.</summary>
    public ParameterFamily Family { get; }

    /// <summary>The arguments, in the order of <see cref="ParameterFamily.ArgumentNames"/>.</summary>
    public Quantity[] Arguments { get; }

    /// <summary>The mean, as a formula in the arguments.</summary>
    public Quantity Mean { get; }

    /// <summary>Creates a distribution from arguments whose names are one form of the family, in any order.</summary>
    /// <exception cref="ModelException">An argument is out of range. The exception's origin is its name.</exception>
    public static ParameterDistribution Create(string familyName, params (string Name, Quantity Value)[] arguments)
    {
        var family = ParameterFamily.Find(familyName, Array.ConvertAll(arguments, argument => argument.Name))
            ?? throw new ArgumentException($"The family {familyName} has no such form.", nameof(arguments));
        var values = new ArgumentValues(arguments);
        return Create(family, Array.ConvertAll(family.ArgumentNames, name => values[name]));
    }

    /// <exception cref="ModelException">An argument is out of range. The exception's origin is its name.</exception>
    public static ParameterDistribution Create(ParameterFamily family, Quantity[] arguments)
    {
        var values = Array.ConvertAll(arguments, argument => argument.Value.ToDouble());
        return family.Check(values) is { } error
            ? throw error
            : new ParameterDistribution(family, arguments, family.GetMean(arguments));
    }

    /// <summary>Returns the distribution as it is written in a model.</summary>
    public override string ToString()
    {
        var arguments = Family.ArgumentNames.Zip(Arguments, (name, argument) =>
            Family.HasUnnamedArgument ? $"{argument.Value}" : $"{name} = {argument.Value}");
        return $"{Family.Name}({string.Join(", ", arguments)})";
    }
}
