namespace ReliabilityDsl.Engine;

/// <summary>The exact arguments of one distribution, with access by name.</summary>
internal readonly struct ArgumentValues((string Name, Quantity Value)[] arguments)
{
    /// <summary>The values in the order in which they are written.</summary>
    public IEnumerable<Rational> Values => arguments.Select(argument => argument.Value.Value);

    public Quantity this[string name] =>
        Find(name) ?? throw new ArgumentException($"There is no argument {name}.", nameof(name));

    /// <summary>Returns the argument with this name, or null if the distribution is written in another form.</summary>
    public Quantity? Find(string name)
    {
        foreach (var argument in arguments)
        {
            if (argument.Name == name)
            {
                return argument.Value;
            }
        }

        return null;
    }

    public double GetDouble(string name) => this[name].Value.ToDouble();

    /// <summary>Returns the error for arguments that are each in range, but give a mean or scale that is not.</summary>
    public ModelException CreateRangeError() =>
        new("these arguments put the mean or scale outside 1e-100 to 1e100", arguments[0].Name);
}
